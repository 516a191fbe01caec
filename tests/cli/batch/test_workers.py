"""Other processes, however they are started and however they end."""

import multiprocessing
import os
import signal
import subprocess
import sys

import pytest

from khak.cli.batch.workers import workers
from khak.demo import demo_files

from support import khak

every_start = pytest.mark.parametrize("start", multiprocessing.get_all_start_methods())
SCRIPT = """
import multiprocessing, os, signal, sys, time
from pathlib import Path
from khak.cli.batch.workers import workers

def meet(folder):
    (folder / str(os.getpid())).touch()
    while len(os.listdir(folder)) < 3:
        time.sleep(0.01)
    return multiprocessing.parent_process() is not None

def doubled(folder, task):
    if meet(folder):
        if task == "dies":
            os._exit(1)
        if task == "raises":
            raise ValueError
    if task == "waits":
        os.write(1, b"ready\\n")
        time.sleep(60)
    return task * 2

if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job ignores it
    multiprocessing.set_start_method(sys.argv[1])
    try:
        with workers(3, Path(sys.argv[2])) as shared:
            print(*shared.map(doubled, sys.argv[3:]))
    except KeyboardInterrupt:
        sys.exit(130)
"""
COMMAND = """
import multiprocessing, sys
from khak.cli.app import main
from khak.cli.batch import document, parts, size

if __name__ == "__main__":
    multiprocessing.set_start_method(sys.argv.pop(1))
    size._cores, size.FILES_EACH, parts.PART, document.RUN = lambda: 2, 1, 1, 2
    sys.modules["khak.cli.projects"].load = None  # one process must not be fallen back on
    main()
"""


def started(tmp_path, start, *tasks):
    """Three processes, none of which ends a task before each has begun one."""
    (script := tmp_path / "script.py").write_text(SCRIPT)
    (folder := tmp_path / "met").mkdir()
    command = [sys.executable, script, start, folder, *tasks]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, text=True, start_new_session=True, **pipes)


@every_start
def test_answers_come_in_order(tmp_path, start):
    assert started(tmp_path, start, *"abcdefg").communicate() == ("aa bb cc dd ee ff gg\n", "")


@every_start
def test_the_task_of_a_process_that_fails_is_done_by_the_first(tmp_path, start):
    found = started(tmp_path, start, "a", "dies", "raises").communicate()
    assert found == ("aa diesdies raisesraises\n", "")


@every_start
@pytest.mark.skipif(sys.platform == "win32", reason="it has no groups of processes")
def test_ctrl_c_leaves_no_process(tmp_path, start):
    process = started(tmp_path, start, "waits", "waits", "waits")
    assert [process.stdout.readline() for _each in range(3)] == ["ready\n"] * 3
    os.killpg(process.pid, signal.SIGINT)
    assert process.communicate(timeout=30) == ("", "")  # any that was left would hold the pipes
    assert process.returncode == 130


def test_with_no_other_process_the_first_does_all(monkeypatch):
    def refuse(_process):
        raise BlockingIOError

    monkeypatch.setattr(multiprocessing.Process, "start", refuse)
    counted = []

    def progress(steps):
        return (counted.append(step) or step for step in steps)

    with workers(4, 10) as shared:
        assert shared.map(pow, [1, 2, 3], progress) == [10, 100, 1000]
    assert len(counted) == 3


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    for name, text in demo_files():
        (folder / name).write_bytes(text)
    return folder, khak("reduce", folder, "--json").stdout


@every_start
def test_the_command_gives_the_bytes_of_one_process(tmp_path, demo, start):
    (script := tmp_path / "script.py").write_text(COMMAND)
    command = [sys.executable, script, start, "reduce", demo[0], "--json"]
    found = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    assert (found.stdout, found.stderr) == (demo[1], "")
