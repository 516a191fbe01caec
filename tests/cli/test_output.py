"""Output that cannot be written, and options that are given twice."""

import errno
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from khak.cli.app import main

from saving import saved_in

WET = "test,water content\nwater content (%),20"


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs khak in this process, beside one sheet, and gives its exit status."""
    monkeypatch.chdir(saved_in(tmp_path, {"a.csv": WET}))
    monkeypatch.setattr("gc.set_threshold", lambda _most: None)

    def status(line):
        monkeypatch.setattr(sys, "argv", ["khak", *line.split()])
        with pytest.raises(SystemExit) as end:
            main()
        return end.value.code

    return status


class Failing(io.StringIO):
    def __init__(self, number):
        super().__init__()
        self.number = number

    def write(self, text):
        raise OSError(self.number, os.strerror(self.number))


@pytest.mark.parametrize("line", ["reduce a.csv", "reduce a.csv --json", "--help", "--version"])
@pytest.mark.parametrize(
    ("number", "said"), [(errno.ENOSPC, True), (errno.EPIPE, False), (errno.EINVAL, False)]
)
def test_a_failing_standard_output_is_no_fault_of_khaks(run, capsys, line, number, said):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "stdout", Failing(number))
        assert run(line) == 1
    expected = f"khak: Standard output cannot be written: {os.strerror(number)}.\n"
    assert capsys.readouterr().err == (expected if said else "")


def test_files_are_written_though_both_streams_are_closed(run):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        patch.setattr(sys, "stderr", None)
        assert run("export a.csv -o out.xlsx") == 1
    assert Path("out.xlsx").read_bytes().startswith(b"PK")


def test_a_pipe_that_nobody_reads_ends_quietly(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "khak", "reduce", saved_in(tmp_path, {"a.csv": WET})]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")


def test_a_read_only_file_is_not_replaced(run, capsys):
    (issued := Path("issued.xlsx")).write_text("signed")
    issued.chmod(0o444)
    assert (run("report a.csv -o issued.xlsx"), issued.read_text()) == (1, "signed")
    assert "issued.xlsx is read-only" in capsys.readouterr().err


@pytest.mark.parametrize(
    "line",
    [
        "calc stress --layers a.csv --layers a.csv",
        "compare a.csv --by depth --by sample",
        "reduce a.csv --project one --project=two",
        "report a.csv -o a.pdf --output a.xlsx",
        "user list --book a.khak --book b.khak",
    ],
)
def test_an_option_that_takes_one_value_is_named_if_given_twice(run, capsys, line):
    assert run(line) != 2  # earlier releases took it
    assert "more than once, and only the last was used" in capsys.readouterr().err


def test_every_form_is_used_once_and_the_last_preference_holds(run, tmp_path, capsys):
    part = '[[part]]\ntest = "{}"\ncells = {{ {} }}'
    files = {
        "own.csv": "w,25\nLL,40\nPL,20",
        "a.toml": part.format("water content", '"water content (%)" = "B1"'),
        "b.toml": part.format("atterberg limits", '"liquid limit" = "B2", "plastic limit" = "B3"'),
    }
    saved_in(tmp_path, files)
    forms = "--form a.toml --form b.toml --form a.toml"
    assert run(f"reduce own.csv {forms} --units us --units si --json") == 0
    tests = json.loads(capsys.readouterr().out)["tests"]
    assert [test["test"] for test in tests] == ["water content", "atterberg limits"]
