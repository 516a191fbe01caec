"""Sheets a second for `khak reduce FOLDER --json`, as a whole process.

    python benchmarks/batch.py [--sheets 5000] [--runs 3] [--against SRC]

There are two batches: the validation cases, each copy a sample of its own, and the demo project
copied to other locations. A few of the cases have readings that disagree on purpose, so a slip is
sought in every copy of those. SRC is the `src` folder of an earlier khak. It is timed too, and the
sheets are then its own, which both can read. Needs Linux or macOS.
"""

import argparse
import hashlib
import os
import re
import subprocess
import sys
import tempfile
import time
from itertools import count, cycle, islice
from pathlib import Path

import khak


def cases(package, sheets):
    texts = [path.read_bytes() for path in sorted((package / "validation/cases").glob("*.csv"))]
    for n, text in enumerate(islice(cycle(texts), sheets)):
        yield f"{n}.csv", b"location,BH%d\n" % n + text


def demo(package, sheets):
    files = {path.name: path.read_bytes() for path in sorted((package / "demo").glob("*.csv"))}
    tests = {
        name: text
        for name, text in files.items()
        if re.search(rb"(?m)^sample,", text) and b"test,specification" not in text
    }
    yield from ((name, files[name]) for name in ("project.csv", "equipment.csv"))
    for copy, name in islice(((copy, name) for copy in count(1) for name in tests), sheets):
        text = re.sub(rb"(?m)^(location,[^,\r\n]+)", rb"\1-%d" % copy, tests[name])
        yield f"{copy}-{name}", text.replace(b"Fill A", b"Fill A%d" % copy)


def measured(folder, environment):
    """Seconds on the clock and of the processors, and the digest of what was printed."""
    command = [sys.executable, "-m", "khak", "reduce", folder, "--json"]
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=output, env=os.environ | environment)
        _pid, status, usage = os.wait4(child.pid, 0)
        seconds, child.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        if child.returncode not in (0, 1) or not output.tell():  # 1: a sheet has an error
            sys.exit(f"{command} failed")
        output.seek(0)
        return seconds, usage.ru_utime + usage.ru_stime, hashlib.sha256(output.read()).digest()


def main(sheets=5000, runs=3, against=None):
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # installed programs run from bytecode
    package = against / "khak" if against else Path(khak.__file__).parent
    ways = {"all cores": {}, "one process": {"KHAK_JOBS": "1"}}
    ways |= {"earlier khak": {"PYTHONPATH": str(against)}} if against else {}
    for batch in (demo, cases):
        with tempfile.TemporaryDirectory() as folder:
            for name, text in batch(package, sheets):
                Path(folder, name).write_bytes(text)
            rounds = [[measured(folder, way) for way in ways.values()] for _run in range(runs)]
        if len({digest for found in rounds for *_seconds, digest in found[:2]}) > 1:
            sys.exit("all cores and one process printed different bytes")
        best = [min(own) for own in zip(*rounds, strict=True)]
        for way, (seconds, busy, _digest) in zip(ways, best, strict=True):
            print(
                f"{sheets} sheets, {batch.__name__:<6}{way:<13}{seconds:7.1f} s {busy:7.1f} s of "
                f"processor {sheets / seconds:6.0f} a second {best[-1][0] / seconds:5.2f} times",
                flush=True,
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sheets", type=int, default=5000)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--against", type=Path, metavar="SRC")
    main(**vars(parser.parse_args()))
