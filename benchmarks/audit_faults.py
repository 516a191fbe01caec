"""How many planted faults the audit finds, beside its findings on the untouched files.

    python benchmarks/audit_faults.py FOLDER [--half 1|2] [--rounds N] [--seed N] [--list N]

Each round plants in each file at most one fault a hole, and one for every 20 tests. A fault goes
into a reported value whether or not anything else in the file could betray it, and moves that value
by a fifth or more. It is found if a new finding names its line, and mended if that finding's
suggestion is the number that stood there.
"""

import argparse
import random
import re
from collections import Counter, defaultdict
from decimal import Decimal
from pathlib import Path

from khak.audit import findings_in
from khak.core.places import Source
from khak.formats.ags.syntax import groups_in
from khak.formats.decoding import decoded
from khak.reader.ags.reported_tests import read_ags

GROUPS = {"CLSS", "LNMC", "LLPL", "LDEN", "LPDN", "GRAG", "GRAT", "GRAD", "CMPG", "CMPT", "CBRT"}
GROUPS |= {"CONG", "CONS", "SHBG", "SHBT", "TRIG", "TRIT", "TRIX", "TREG", "TRET", "LUCT", "PTST"}
WATERS = {"natural", "MC", "MCI", "IMC", "MCT", "MCBT", "MCOP"}
PERCENTAGES = WATERS | {"LL", "PL", "SATR"}
DENSITIES = {"BDEN", "DDEN", "MAXD"}
STRESSES = {"DEVF", "CU", "PEAK", "UCS"}
VALUES = PERCENTAGES | DENSITIES | STRESSES
VALUES |= {"PI", "PERP", "GRAV", "SAND", "IVR", "INCE", "INMV", "PHI", "TOP", "K"}
PAIRS = [("LL", "PL"), ("PL", "PI"), ("BDEN", "DDEN"), ("GRAV", "SAND"), ("PCOH", "PHI")]
PAIRS += [("COH", "PHI"), ("CELL", "DEVF"), ("NORM", "PEAK"), ("MAXD", "MCOP"), ("natural", "LL")]
SHIFTED_ROWS = 8
NUMBER = re.compile(r"\d+(\.\d+)?([eE][-+]?\d+)?")


def scaled(*factors):
    return lambda text, rng: f"{(Decimal(text) * Decimal(rng.choice(factors))).normalize():f}"


def swapped(text, _rng):
    """The first two significant digits, changed about."""
    return re.sub(r"([1-9])(\.?)(\d)", r"\3\2\1", text, count=1)


def apart(old, new):
    return abs(float(old) - float(new)) > 0.2 * float(old) > 0


def retyped(names, slip):
    def plant(table, n, rng):
        row = table.rows[n][1]
        known = [i for i, name in table.names.items() if name in names and NUMBER.fullmatch(row[i])]
        if known and apart(row[i := rng.choice(known)], new := slip(row[i], rng)):
            return [(n, i, new)]
        return []

    return plant


def swapped_columns(table, n, rng):
    row, places = table.rows[n][1], {name: i for i, name in table.names.items()}
    if pairs := [pair for pair in PAIRS if places.keys() >= set(pair)]:
        i, j = (places[name] for name in rng.choice(pairs))
        if NUMBER.fullmatch(row[i]) and NUMBER.fullmatch(row[j]) and apart(row[i], row[j]):
            return [(n, i, row[j]), (n, j, row[i])]
    return []


def shifted_column(table, n, rng):
    """A stretch of one column, each value a row too high."""
    rows = [row for _line, row in table.rows[n : n + SHIFTED_ROWS + 1]]
    full = [
        i
        for i, name in table.names.items()
        if name in VALUES and all(NUMBER.fullmatch(row[i]) for row in rows)
    ]
    if len(rows) <= SHIFTED_ROWS or not full:
        return []
    i = rng.choice(full)
    moved = any(apart(rows[m][i], rows[m + 1][i]) for m in range(SHIFTED_ROWS))
    return [(n + m, i, rows[m + 1][i]) for m in range(SHIFTED_ROWS)] if moved else []


KINDS = {
    "two digits swapped": retyped(VALUES, swapped),
    "the same, in a natural water content": retyped({"natural"}, swapped),
    "decimal point": retyped(VALUES, scaled("10", "0.1")),
    "fraction for a percentage": retyped(PERCENTAGES, scaled("0.01")),
    "density in kN/m3 or kg/m3": retyped(DENSITIES, scaled("9.81", "1000")),
    "stress in MPa": retyped(STRESSES, scaled("0.001")),
    "permeability 100 times off": retyped({"K"}, scaled("100", "0.01")),
    "two columns swapped": swapped_columns,
    "column shifted by a row": shifted_column,
}


class Table:
    """A group's rows, less those that run over several lines."""

    def __init__(self, group, lines, edition):
        self.first = ["DATA"] if edition == 4 else []
        self.rows = [(n, row) for n, row in group.rows if lines[n].strip() == self.line(row)]
        self.names = {
            i: "natural" if heading in ("LNMC_MC", "CLSS_NMC") else heading[5:]
            for i, heading in enumerate(group.headings)
            if heading.startswith(group.name)
        }

    def line(self, row):
        return ",".join(f'"{field}"' for field in (*self.first, *row))


def planted(tables, lines, most, rng):
    """The file with faults in it, and for each its kind and what stood on its lines."""
    lines, faults, holes = list(lines), [], set()
    for kind in rng.choices(list(KINDS), k=3 * most):
        for _attempt in range(30):
            table = rng.choice(tables)
            edits = KINDS[kind](table, rng.randrange(len(table.rows)), rng)
            touched = {table.rows[n][1][0] for n, _i, _new in edits}
            if edits and not touched & holes and len(faults) < most:
                holes |= touched
                rows = {n: list(table.rows[n][1]) for n, _i, _new in edits}
                for n, i, new in edits:
                    rows[n][i] = new
                    lines[table.rows[n][0]] = table.line(rows[n])
                before = defaultdict(list)
                for n, i, _new in edits:
                    before[table.rows[n][0]].append(float(table.rows[n][1][i]))
                faults.append((kind, before))
                break
    return "\n".join(lines).encode(), faults


def measure(path, rounds, rng, counts):
    """Add one file to the counts. Returns its findings when untouched."""
    content = path.read_bytes()
    tests = len(read_ags(path.name, content).tests)
    untouched = findings_in(path.name, content)
    known = {(row, f.stated.heading) for f in untouched for row in rows_of(f)}
    counts["untouched"].update(files=1, tests=tests, findings=len(untouched), lines=len(known))
    lines = re.split(r"\r\n|\r|\n", decoded(content)[0])
    edition, groups, *_rest = groups_in(Source(path.name), content, GROUPS)
    tables = [table for group in groups if (table := Table(group, lines, edition)).rows]
    for _round in range(rounds if tables else 0):
        faulty, faults = planted(tables, lines, 1 + tests // 20, rng)
        new = defaultdict(list)
        for finding in findings_in(path.name, faulty):
            for row in rows_of(finding):
                if (row, finding.stated.heading) not in known:
                    new[row].append(finding)
        for kind, before in faults:
            hits = [(finding, row) for row in before for finding in new[row]]
            right = [
                any(
                    abs(float(f.check.suggestion.strip("#")) / (old or 1) - 1) < 0.005
                    for old in before[row]
                )
                for f, row in hits
                if f.check.suggestion and f.stated.cell.row == row
            ]
            counts[kind].update(
                planted=1, found=bool(hits), mended=any(right), wrong=bool(right) and not any(right)
            )
    return untouched


def rows_of(finding):
    return [cell.row for cell in (finding.stated.cell, *finding.also)]


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--half", type=int, choices=(1, 2), help="a fixed random half of the files")
    parser.add_argument("--rounds", type=int, default=4)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--list", type=int, default=0, help="print so many findings, at random")
    options = parser.parse_args()
    paths = sorted(path for path in options.folder.iterdir() if path.suffix.lower() == ".ags")
    if options.half:
        random.Random(1).shuffle(paths)
        paths = sorted(paths[options.half - 1 :: 2])
    rng, counts = random.Random(options.seed), defaultdict(Counter)
    findings = [f for path in paths for f in measure(path, options.rounds, rng, counts)]
    print(
        "| fault | planted | found | mended | wrong suggestion |\n| --- | --- | --- | --- | --- |"
    )
    counts["all"] = sum((counts[kind] for kind in KINDS), Counter())
    for kind in (*KINDS, "all"):
        total = counts[kind]["planted"]
        shares = [
            f"{counts[kind][n] / total:.0%}" if total else "" for n in ("found", "mended", "wrong")
        ]
        print(f"| {kind} | {total} | {' | '.join(shares)} |")
    plain = counts["untouched"]
    rate = 1000 * plain["findings"] / max(plain["tests"], 1)
    print(
        f"\nUntouched: {plain['files']} files, {plain['tests']} tests, "
        f"{plain['findings']} findings on {plain['lines']} lines, {rate:.1f} for each "
        "thousand tests."
    )
    for finding in rng.sample(findings, min(options.list, len(findings))):
        cell = finding.stated.cell
        print(f"{cell.source.file}, line {cell.address}: {finding.check.message}")


if __name__ == "__main__":
    main()
