"""What `make bench` measures: khak's speed and accuracy beside its peers, as ratios in one run.

    python benchmarks/run.py PEERS_BIN [FILE.ags...]

The audit is timed on these files, and on one of nothing but tests that khak writes. EARLIER in the
environment is the `src` folder of an earlier khak, against which a large batch is timed.
Needs Linux or macOS.
"""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import cycle, islice
from pathlib import Path

import batch
import logger
import report
import rows

import khak

HERE = Path(__file__).parent
CASES = Path(khak.__file__).parent / "validation" / "cases"
KHAK = [sys.executable, "-m", "khak"]


def measured(*command):
    """Seconds on the clock and peak megabytes of a whole process."""
    start = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _pid, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode not in (0, 1):  # 1: the file has findings
        sys.exit(f"{command} failed")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def quickest(runs, *commands):
    """Each command's best of several runs, taken in turns."""
    rounds = [[measured(*command) for command in commands] for _run in range(runs)]
    return [min(own) for own in zip(*rounds, strict=True)]


def ratio(title, ours, theirs, aim, unit="s"):
    verdict = "met" if ours / theirs <= aim else "MISSED"
    figures = f"{ours:8.2f} /{theirs:8.2f} {unit:<2} = {ours / theirs:5.2f}"
    print(f"{title:<46}{figures}  (at most {aim}: {verdict})", flush=True)


def start(peers):
    ours, theirs = quickest(
        10, [*KHAK, "reduce", CASES / "water-content.csv"], [peers / "python", "-c", "import geoeq"]
    )
    ratio("one sheet / import geoeq", ours[0], theirs[0], 0.3)


def audit(peers, files, folder):
    for name, text in islice(report.copies(), 3000):
        (folder / name).write_bytes(text)
    measured(*KHAK, "export", folder, "-o", folder / "exported.ags")
    for file in (*files, folder / "exported.ags"):
        check = [peers / "ags4_cli", "check", file, "-o", folder / "check.log"]
        ours, theirs = quickest(3, [*KHAK, "audit", file], check)
        size = f"{file.name[:14]}, {file.stat().st_size / 1e6:.1f} MB"
        ratio(f"audit / ags4_cli check: {size}", ours[0], theirs[0], 0.5 if file in files else 1)


def sheets(folder):
    """The validation cases of every test in turn, each as a sample of its own."""
    texts = [path.read_bytes() for path in sorted(CASES.glob("*.csv"))]
    for count in (500, 5000):
        (folder / str(count)).mkdir()
        for n, text in enumerate(islice(cycle(texts), count)):
            (folder / str(count) / f"{n}.csv").write_bytes(b"location,BH%d\n" % n + text)
    few, many = quickest(3, *([*KHAK, "reduce", folder / n, "--json"] for n in ("500", "5000")))
    growth("5,000 / 500 sheets", many, few)


def logs(folder):
    for kind, write in (("CSV", logger.write_csv), ("GDS", logger.write_gds)):
        found = []
        for count in (1_000_000, 100_000):
            # Written by another process: a child's peak memory starts from its parent's.
            with ProcessPoolExecutor(1) as writer:
                path, _log = writer.submit(write, folder, count).result()
            found += quickest(2, [*KHAK, "reduce", path, "--json"])
        growth(f"{kind} log of 1,000,000 / 100,000 rows", *found)


def growth(title, large, small):
    ratio(f"{title}: time", large[0], small[0], 10)
    ratio(f"{title}: memory", large[1], small[1], 10, "MB")


def main(peers, *files):
    peers, earlier = Path(peers), os.environ.get("EARLIER")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # installed programs run from bytecode
    start(peers)
    for work in (lambda folder: audit(peers, [*map(Path, files)], folder), sheets, logs):
        with tempfile.TemporaryDirectory() as folder:
            work(Path(folder))
    ratio("200-test PDF / matplotlib's charts", *report.seconds(), 1)
    batch.main(runs=1, against=earlier and Path(earlier))
    rows.main()
    subprocess.run([sys.executable, HERE / "accuracy.py", peers / "python"], check=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
