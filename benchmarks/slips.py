"""How many slips in the demo's sheets khak catches, finds and mends, and how often it is wrong.

    python benchmarks/slips.py [SEED] [SLIPS OF EACH KIND FOR A SHEET]

One slip is made at a time. It is harmful if a main result is lost or moves by more than 5 %.
"""

import csv
import io
import random
import re
import sys
from collections import Counter, defaultdict
from decimal import Decimal

from khak.core.readings import fields_of, walk
from khak.core.results import outputs_of
from khak.core.units import convert
from khak.demo import demo_files
from khak.project.assembly import assemble
from khak.reader.discover.paths import sheets_in
from khak.reader.read import entry_of

NUMBER = re.compile(r"-?\d+(\.\d+)?")
UNIT = re.compile(r"(?<=\()[^()]+(?=\)$)")
MISTAKEN = {"g": "kg", "mm": "cm", "N": "kN", "s": "min"}
MISTAKEN |= {other: unit for unit, other in MISTAKEN.items()}
# Below these, 5 % of a result is no difference to anyone.
LEAST_CHANGE = {"kPa": 2, "%": 0.5}


def entry(name, rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    (sheet,) = sheets_in([(name, text.getvalue().encode())])
    return entry_of(sheet)


def readings(test, rows):
    """The (row, column) of each number that was read off an instrument, and its heading's."""
    records = {type(record) for record in walk(test.entry.readings)}
    labels = {
        field.label
        for record in records
        for field in fields_of(record).values()
        if field.kind == "number" and not field.fact and not field.label.startswith("required")
    }
    for column in test.entry.sheet.columns():
        for n in range(len(column.values)) if column.label in labels else ():
            cell = column.cells.at(n)
            if NUMBER.fullmatch("".join(rows[cell.row][cell.column : cell.column + 1])):
                yield (cell.row, cell.column), (column.head.row, column.head.column)


def mistyped(text):
    for places in (1, -1):
        yield "decimal point", f"{Decimal(text).scaleb(places):f}"
    for n in range(len(text)):
        yield "digits swapped", text[:n] + text[n : n + 2][::-1] + text[n + 2 :]
        yield "digit dropped", re.sub(r"^\.", "0.", text[:n] + text[n + 1 :])


def slips(test, rows):
    """For each kind, the slips that could be made, as the new text of each cell."""
    cells, found = dict(readings(test, rows)), defaultdict(list)
    for row, column in cells:
        text = rows[row][column]
        for kind, new in mistyped(text):
            point_moved = kind != "decimal point" and (
                ("." in text) != ("." in new)
                or (kind == "digits swapped" and text.find(".") != new.find("."))
            )
            if NUMBER.fullmatch(new) and float(new) != float(text) and not point_moved:
                found[kind].append({(row, column): new})
        if (row, column + 1) in cells and (beside := rows[row][column + 1]) != text:
            found["cells swapped"].append({(row, column): beside, (row, column + 1): text})
    for row, column in sorted(set(cells.values())):
        if (unit := UNIT.search(rows[row][column])) and unit[0] in MISTAKEN:
            new = UNIT.sub(MISTAKEN[unit[0]], rows[row][column])
            found["wrong unit"].append({(row, column): new})
    return found, cells


def is_harmful(sound, slipped):
    for name, output in outputs_of(type(sound)).items():
        if output.headline and isinstance(right := getattr(sound, name), float):
            found = getattr(slipped, name, None)
            allowed = max(0.05 * abs(right), LEAST_CHANGE.get(output.unit, 0))
            if not isinstance(found, float) or abs(found - right) > allowed:
                return True
    return False


def outcome(sound, rows, slip, heads, others):
    changed = [[slip.get((r, c), x) for c, x in enumerate(row)] for r, row in enumerate(rows)]
    project = assemble([entry(sound.entry.sheet.source.file, changed), *others])
    test = project.tests[0]
    checks = [*test.checks, *project.sample_of[test].checks]
    alarms = [check for check in checks if check.level != "note"]
    named = {(check.cell.row, check.cell.column) for check in alarms if check.cell}
    faulty = {*slip, *(cell for cell, head in heads.items() if head in slip)}
    offered = {(c.cell.row, c.cell.column): c.suggestion for c in alarms if c.suggestion}
    mended = bool(offered) and all(
        cell in faulty and _same(text, _meant(cell, heads, rows, changed))
        for cell, text in offered.items()
    )
    found = Counter(suggested=bool(offered), wrong=bool(offered) and not mended)
    if is_harmful(sound.result, test.result):
        located = len(named) <= 3 and bool(named & faulty)
        found.update(harmful=1, caught=bool(alarms), located=located, mended=mended)
    return found


def _meant(cell, heads, rows, changed):
    """What a cell held. Under a slipped unit, the same amount in that unit is as right."""
    row, column = heads.get(cell, cell)
    if cell not in heads or rows[row][column] == changed[row][column]:
        return rows[cell[0]][cell[1]]
    units = (UNIT.search(sheet[row][column])[0] for sheet in (rows, changed))
    return f"{convert(float(rows[cell[0]][cell[1]]), *units):.9f}"


def _same(one, other):
    if NUMBER.fullmatch(one) and NUMBER.fullmatch(other):
        return float(one) == float(other)
    return UNIT.findall(one) == UNIT.findall(other) != []


def main(seed=1, each=5):
    chance, counts = random.Random(int(seed)), defaultdict(Counter)
    texts = {name: data.decode("utf-8-sig") for name, data in demo_files() if ".csv" in name}
    sheets = {name: list(csv.reader(io.StringIO(text))) for name, text in texts.items()}
    project = assemble(entry(name, rows) for name, rows in sheets.items())
    for test in project.tests:
        rows = sheets[test.entry.sheet.source.file]
        # The sample's quick tests, and whatever this one may take a value from.
        others = [t.entry for t in project.tests if t is not test and _is_near(t, test)]
        others += [e for e in project.lists if e.sheet_type.name == "equipment"]
        found, heads = slips(test, rows)
        for kind, possible in found.items():
            for slip in chance.sample(possible, min(int(each), len(possible))):
                counted = outcome(test, rows, slip, heads, others)
                counts[kind] += counted
                counts["all"] += counted
    print(f"{'':16}harmful  caught located  mended   suggestions  wrong")
    for kind, own in sorted(counts.items(), reverse=True):
        shares = (100 * own[key] / own["harmful"] for key in ("caught", "located", "mended"))
        figures = "".join(f"{share:7.1f}%" for share in shares)
        print(f"{kind:16}{own['harmful']:7}{figures}{own['suggested']:14}{own['wrong']:7}")


def _is_near(other, test):
    name, same_sample = other.method.name, other.header.sample_key == test.header.sample_key
    return name == "compaction" or (same_sample and len(list(walk(other.readings))) < 30)


if __name__ == "__main__":
    main(*sys.argv[1:])
