"""How the time of each test grows with its rows: the demo's sheets at 10 and 100 times as many.

    python benchmarks/rows.py [TIMES...]

New rows lie evenly between a table's own. The last column is the growth of the time over that of
the rows, from the one size to the other: up to 1 is linear. Slips are not sought, since that search
is bounded by a count of tries.
"""

import csv
import io
import re
import sys
import time
from itertools import groupby, pairwise

from khak.core.sheet import Sheet
from khak.demo import demo_files
from khak.methods import catalogue
from khak.project.assembly import assemble
from khak.reader.discover.paths import sheets_in
from khak.reader.read import entry_of

NUMBER = re.compile(r"-?\d+(\.\d+)?")
NAMES = ("specimen", "increment", "stage", "position", "point", "trial")  # that start a group
SHARED_OUT = "retained (g)"  # more sieves hold no more soil
LINEAR = 1.5  # with room for the noise of short times


def between(head, row, following, share):
    """A row on the way from one to the next. Its name is left empty, so its group goes on."""
    cells = []
    for label, one, other in zip(head, row, following, strict=True):
        if label in NAMES:
            cells.append("")
        elif NUMBER.fullmatch(one) and NUMBER.fullmatch(other):
            cells.append(f"{float(one) + share * (float(other) - float(one)):.6f}")
        else:
            cells.append(one if other else "")
    return cells


def longer(block, times):
    head, *rows = ([*row, *[""] * (len(block[0]) - len(row))] for row in block)
    is_curve = any(not row[0] for row in rows)  # then a row that is named starts another
    table = [rows[0]]
    for row, following in pairwise(rows):
        is_word = row[0].isalpha() or following[0].isalpha()  # the pan, or the kind of trial
        if not (is_curve and following[0]) and not (is_word and row[0] != following[0]):
            table += (between(head, row, following, n / times) for n in range(1, times))
        table.append(following)
    if SHARED_OUT in head:
        at = head.index(SHARED_OUT)
        scale = sum(float(row[at]) for row in rows) / sum(float(row[at]) for row in table)
        table = [[*row[:at], f"{float(row[at]) * scale:.6f}", *row[at + 1 :]] for row in table]
    return [head, *table]


def stretched(content, times):
    """The sheet with its longest table longer; None if it has no table of numbers."""
    rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    blocks = [list(block) for filled, block in groupby(rows, key=any) if filled]
    tables = [one for one in blocks if one[1:] and any("(" in label for label in one[0][1:])]
    if not tables:
        return None
    longest, text = max(tables, key=len), io.StringIO()
    for block in blocks:
        csv.writer(text).writerows([*(longer(block, times) if block is longest else block), []])
    return text.getvalue().encode()


def entry_in(name, content):
    return entry_of(next(one for one in sheets_in([(name, content)]) if isinstance(one, Sheet)))


def needed(test):
    return {entry for one in test.linked_tests for entry in (one.entry, *needed(one))}


def timed(content, others):
    """Processor seconds to read and reduce a sheet, the best of three; None if it is refused."""
    seconds = []
    for _run in range(3):
        start = time.process_time()
        entry = entry_in("long.csv", content)
        tests = assemble([entry, *others], slips_in=()).tests
        seconds.append(time.process_time() - start)
    return min(seconds) if next(test for test in tests if test.entry is entry).result else None


def figures(content, others, times):
    sheets = [stretched(content, n) for n in times]
    seconds = [timed(sheet, others) for sheet in sheets if sheet]
    if not seconds or None in seconds:
        return "refused" if seconds else "no table"
    rows = [sheet.count(b"\n") for sheet in sheets]
    growth = seconds[-1] / seconds[-2] / (rows[-1] / rows[-2])
    cells = (f"{n:6} rows {1000 * s:7.1f} ms" for n, s in zip(rows, seconds, strict=True))
    return f"{' '.join(cells)} {growth:5.2f}{'  NOT LINEAR' if growth > LINEAR else ''}"


def main(*times):
    files = dict(demo_files())
    demo = assemble([entry_in(*file) for file in files.items()])
    lists = [entry for entry in demo.lists if entry.sheet.test == "equipment"]
    for name in catalogue.TESTS:
        for test in (test for test in demo.tests if test.name == name):
            others = [*needed(test), *lists]
            found = figures(files[test.source.file], others, [1, *map(int, times or (10, 100))])
            if "rows" in found:
                break
        print(f"{name:28}{found}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
