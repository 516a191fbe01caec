"""Time and memory to read many small sheets, long ones, and files past the limits.

python benchmarks/reading.py
"""

import io
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import xlsxwriter

import khak
from khak.reader.discover.paths import find_sheets
from khak.reader.read import entry_of, read_project

CASES = Path(khak.__file__).parent / "validation" / "cases"
EVERYDAY = ("water-content", "atterberg-limits", "sieve", "compaction", "sand-cone")
HEAD = [["test", "unconfined compression"], ["time (s)", "shortening (mm)", "load (N)"]]


def small(folder):
    for number in range(2000):
        sheet = (CASES / f"{EVERYDAY[number % len(EVERYDAY)]}.csv").read_bytes()
        (folder / f"{number}.csv").write_bytes(sheet + b"location,BH%d\n" % number)


def rows(count):
    return ([n, round(n / 1e5, 5), round(n % 997 / 7, 2)] for n in range(count))


def text(count, separator=",", mark="."):
    def write(folder):
        with (folder / "a.csv").open("w") as file:
            for row in (*HEAD, *rows(count)):
                file.write(separator.join(map(str, row)).replace(".", mark) + "\n")

    return write


def workbook(folder):
    with xlsxwriter.Workbook(folder / "a.xlsx", {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate((*HEAD, *rows(100_000))):
            sheet.write_row(number, 0, row)


def widest(folder):
    with (folder / "a.csv").open("w") as file:
        file.write("test,unconfined compression\ntime (s),shortening (mm),load (N),a,b,c\n")
        file.writelines(f"{n},{n}.25,{n}.5,{n}.1,{n}.2,{n}.3\n" for n in range(1_999_000))


def bomb(folder):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(500_000_000))
    (folder / "a.xlsx").write_bytes(packed.getvalue())


FILES = {
    "2,000 everyday sheets, read and reduced": small,
    "CSV, 100,000 rows": text(100_000),
    "CSV, 1,000,000 rows": text(1_000_000),
    "CSV, 1,000,000 rows with decimal commas": text(1_000_000, ";", ","),
    "xlsx, 100,000 rows": workbook,
    "CSV at the limit of cells": widest,
    "CSV past the limit of rows": text(2_100_000),
    "xlsx that unpacks to 500 MB": bomb,
}


def measure(folder):
    read_project([CASES / f"{name}.csv" for name in EVERYDAY])  # the imports
    start = time.process_time()
    if (folder / "1.csv").exists():
        refused = sum(test.result is None for test in read_project([folder]).tests)
    else:
        refused = sum(entry_of(sheet).readings is None for sheet in find_sheets([folder]))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(f"{time.process_time() - start:6.2f} s {megabytes:6.0f} MB", "refused" if refused else "")


if __name__ == "__main__":
    if sys.argv[1:2] == ["measure"]:
        measure(Path(sys.argv[2]))
    elif sys.argv[1:2] == ["write"]:
        FILES[sys.argv[3]](Path(sys.argv[2]))
    else:
        for name in FILES:
            with tempfile.TemporaryDirectory() as folder:
                print(f"{name:42}", end="", flush=True)
                for step in ("write", "measure"):  # each in a process of its own, for its memory
                    subprocess.run([sys.executable, __file__, step, folder, name], check=True)
