"""The time that a PDF of many tests takes, against plain matplotlib drawing only their charts.

    python benchmarks/report.py [TESTS]
    python benchmarks/report.py --command TESTS FILE.pdf

The second gives the time and the peak memory of `khak report` instead, and needs Linux or macOS.

The tests are the demo project's sheets, copied to other locations until there are enough. Each
chart for matplotlib has the same lines and labels, default styling and a fixed layout.
"""

import io
import re
import subprocess
import sys
import tempfile
import time
from itertools import count, islice
from pathlib import Path

from matplotlib.figure import Figure
from pypdf import PdfReader

from khak.demo import demo_files
from khak.language.locale import Locale
from khak.project.assembly import assemble
from khak.reader.discover.paths import sheets_in
from khak.reader.read import entry_of
from khak.report.pdf import project_pdf


def copies():
    sheets = [(name, text) for name, text in demo_files() if re.search(rb"(?m)^sample,", text)]
    sheets = [(name, text) for name, text in sheets if b"test,specification" not in text]
    for copy in count(1):
        for name, text in sheets:
            text = re.sub(rb"(?m)^(location,[^,\r\n]+)", rb"\1-%d" % copy, text)
            yield f"{copy}-{name}", text.replace(b"Fill A", b"Fill A%d" % copy)


def job(tests):
    lists = [file for file in demo_files() if file[0] in ("project.csv", "equipment.csv")]
    return [*lists, *islice(copies(), int(tests))]


def plainly(chart):
    figure = Figure((5, 3.6))
    axes = figure.add_subplot(title=chart.title, xlabel=chart.x.label, ylabel=chart.y.label)
    axes.set(**{f"{n}scale": "log" for n in "xy" if getattr(chart, n).scale == "log"})
    for trace in chart.traces:
        axes.plot(trace.x, trace.y, "o" if trace.style == "points" else "-", label=trace.label)
    if any(trace.label for trace in chart.traces):
        axes.legend(loc="upper right")
    figure.savefig(io.BytesIO(), format="svg")


def timed(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def seconds(tests=200):
    """For khak's whole report, and for matplotlib's charts alone."""
    project = assemble(map(entry_of, sheets_in(job(tests))))
    charts = [chart for test in project.tests for chart in test.charts()]
    assert all(test.result for test in project.tests)
    return timed(lambda: project_pdf(project, Locale())), timed(lambda: [*map(plainly, charts)])


def command(tests, output):
    """khak starts no other process for a report, so its own peak is the whole."""
    import resource

    with tempfile.TemporaryDirectory() as folder:
        for name, text in job(tests):
            Path(folder, name).write_bytes(text)
        words = [sys.executable, "-m", "khak", "report", folder, "-o", output]
        took = timed(lambda: subprocess.run(words, check=True))
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(
        f"{took:.0f} s, {used.ru_utime + used.ru_stime:.0f} s of CPU, {peak / 1e6:.0f} MB at most; "
        f"{len(PdfReader(output).pages)} pages in {Path(output).stat().st_size / 1e6:.1f} MB"
    )


if __name__ == "__main__":
    if sys.argv[1:2] == ["--command"]:
        command(*sys.argv[2:])
    else:
        print("khak {:.1f} s, matplotlib {:.1f} s".format(*seconds(*sys.argv[1:])))
