"""How quickly a large lab book opens its lists, and answers while someone types.

    python benchmarks/book.py [TESTS [BOOK]]

The book holds the demo project's tests over and over at new locations: half of them in one
project, the rest in small ones. Times are those of a request to `khak serve` on loopback.
Filling it takes some minutes; a BOOK that is named is kept for the next run.
"""

import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import httpx

from khak.core.places import Source
from khak.demo import demo_files
from khak.labbook import listing, projects, revisions
from khak.labbook.contents import contents_of
from khak.labbook.store import LabBook
from khak.methods import catalogue
from khak.reader.discover.paths import sheets_in
from khak.reader.read import entry_of

RUNS = 7


def moved(contents, copy):
    """The same sheet at another location, its test names apart from other copies'."""
    own = ("location", "test name", "compaction test")
    lines = [
        line | {"value": f"{line['value']}-{copy}"} if line["label"] in own else line
        for line in contents["lines"]
    ]
    return contents | {"lines": lines}


def fill(book, count):
    demo = [entry_of(sheet).sheet for sheet in sheets_in(demo_files())]
    sheets = [(sheet.test, contents_of(sheet, {}), sheet.source.short[:-4]) for sheet in demo]
    tests = [sheet for sheet in sheets if sheet[0] in catalogue.TESTS]
    with book.transaction():
        for number in range(count):
            copy, at = divmod(number, len(tests))
            if at == 0 and (copy == 0 or (number >= count / 2 and copy % 2 == 0)):
                project = projects.add(book, f"Project {copy}", None)
                for test, contents, _name in (sheet for sheet in sheets if sheet not in tests):
                    revisions.add(book, project, test, contents, None)
            test, contents, name = tests[at]
            source = Source(f"{name}-{copy}.csv")
            revisions.add(book, project, test, moved(contents, copy), None, source)
        book.run("UPDATE sheet SET state = 'submitted' WHERE id % 100 = 99")


def timed(client, method, path, body=lambda: None):
    seconds = []
    for _run in range(RUNS):
        sent, start = body(), time.perf_counter()
        client.request(method, path, json=sent).raise_for_status()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), max(seconds)


def show(name, times):
    print(f"{name:52} {times[0] * 1000:6.0f} {times[1] * 1000:6.0f}")


def edited(client, id):
    sheet = client.get(f"/sheets/{id}").json()
    lines = [line for line in sheet["contents"]["lines"] if line["label"] != "remarks"]
    lines.append({"label": "remarks", "unit": None, "value": str(sheet["revision"])})
    return {"revision": sheet["revision"], "contents": sheet["contents"] | {"lines": lines}}


def measure(client, book):
    print(f"{'ms':52} median  worst")
    for name, path in {
        "all projects": "/projects",
        "the large project": "/projects/1",
        "its tenth page": "/projects/1?page=9",
        "a search in it": "/projects/1?search=bh1-7 oedometer",
        "what needs attention in it": "/projects/1?show=attention",
        "the reviewer's queue": "/queue",
    }.items():
        show(name, timed(client, "GET", path))
    first = dict(book.rows("SELECT test, min(id) FROM sheet WHERE project = 1 GROUP BY test"))
    typing = {
        test: timed(client, "POST", f"/sheets/{id}/preview", lambda id=id: edited(client, id))
        for test, id in first.items()
        if test in catalogue.TESTS
    }
    ranked = sorted(typing, key=typing.get)
    show("results after a key: the median test", typing[ranked[len(ranked) // 2]])
    show(f"results after a key: the slowest ({ranked[-1]})", typing[ranked[-1]])
    id = first["oedometer"]
    show("a save", timed(client, "PUT", f"/sheets/{id}", lambda: edited(client, id)))
    id = first["equipment"]
    client.put(f"/sheets/{id}", json=edited(client, id)).raise_for_status()
    show("the large project, while all of it is out of date", timed(client, "GET", "/projects/1"))


def main(count, path):
    with LabBook(path, create=True) as book:
        if not projects.every(book):
            fill(book, count)
        for _round in range(count):
            if not listing.catch_up(book):
                break
        tests = sum(counts["all"] for counts in listing.counts(book).values())
        print(f"{tests} tests, {path.stat().st_size / 1e6:.0f} MB", flush=True)
        command = [sys.executable, "-m", "khak", "serve", str(path), "--port", "0"]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
            try:
                address = re.search(r"http://\S+", server.stderr.readline())[0]
                options = {"headers": {"x-khak": "1"}, "timeout": 60, "trust_env": False}
                with httpx.Client(base_url=f"{address}api", **options) as client:
                    client.get("/forms").raise_for_status()  # the page's first call loads the tests
                    measure(client, book)
            finally:
                server.terminate()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        kept = Path(sys.argv[2]) if len(sys.argv) > 2 else Path(folder, "lab.khak")
        main(int(sys.argv[1]) if len(sys.argv) > 1 else 20_000, kept)
