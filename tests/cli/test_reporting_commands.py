import subprocess
import sys

import pytest

from khak.language.locale import Locale
from khak.report.view import show_project

from support import khak, project_of


@pytest.fixture
def sheet(compaction, tmp_path):
    (path := tmp_path / "a.csv").write_text(compaction)
    return path


def shown(capsys, *sheets, system="si", working=False):
    show_project(project_of(*sheets), Locale("en", system), working)
    return " ".join(capsys.readouterr().out.split())


def test_the_terminal_shows_results_tables_and_checks(compaction, capsys):
    out = shown(capsys, compaction, "test,compactoin")
    for expected in (
        "Max dry density 1.85 Mg/m³",
        "8.0 1.836 1.700",
        "1.csv, cell C12",
        "error: 1",
    ):
        assert expected in out
    assert "oversize" not in out


def test_the_working_is_in_the_equations_own_units(compaction, capsys):
    out = shown(capsys, compaction, system="us", working=True)
    results, _heading, working = out.partition("Working")
    assert "115.5 pcf" in results
    assert "ρ_d = ρ / (1 + w / 100)" in working and "G_s Specific gravity 2.7" in working
    assert "pcf" not in working


def test_a_sheet_cannot_style_or_steer_the_terminal(compaction, capsys):
    out = shown(capsys, compaction.replace("B4", "[/bold]:smile:\x1b[2J"))
    assert "[/bold]:smile:" in out and "\x1b" not in out


def test_a_narrow_terminal_cuts_no_number(compaction, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    assert {"1.836", "1.700", "2.072", "1.850"} <= set(shown(capsys, compaction).split())


def test_reduce_starts_without_the_heavy_libraries(sheet):
    command = [sys.executable, "-X", "importtime", "-m", "khak", "reduce", sheet, "--lang", "fa"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "rich" in loaded
    assert not loaded & {"matplotlib", "typst", "xlsxwriter", "babel", "scipy"}


def test_a_bad_sheet_is_named_and_the_rest_are_reported(sheet, tmp_path, pages):
    (tmp_path / "bad.csv").write_text("test,compaction\nspecific gravity,heavy")
    done = khak("report", tmp_path, "-o", tmp_path / "out.PDF")
    assert done.returncode == 1
    assert "bad.csv, cell B2" in done.stderr
    text = " ".join(pages((tmp_path / "out.PDF").read_bytes()))
    assert "1.85 Mg/m³" in text and "bad.csv, cell B2" in text and str(tmp_path) not in text


def test_one_chart_takes_the_name_and_several_are_named_after_it(sheet, tmp_path):
    khak("report", sheet, "-o", tmp_path / "one.svg")
    (tmp_path / "b.csv").write_text(sheet.read_text().replace("TP7", "TP8"))
    khak("report", sheet, tmp_path / "b.csv", "-o", tmp_path / "x.png")
    assert sorted(path.name for path in tmp_path.glob("*.??g")) == [
        "one.svg",
        "x-compaction-compaction-curve-2.png",
        "x-compaction-compaction-curve.png",
    ]


def test_an_unknown_ending_is_a_wrong_call(sheet, tmp_path):
    assert khak("report", sheet, "-o", tmp_path / "out.doc").returncode == 2


def test_the_written_template_gives_the_same_report_and_is_never_overwritten(sheet, tmp_path):
    own = tmp_path / "own.typ"
    assert khak("report", "--write-template", own).returncode == 0
    khak("report", sheet, "-o", tmp_path / "a.pdf")
    khak("report", sheet, "-o", tmp_path / "b.pdf", "--template", own)
    assert (tmp_path / "a.pdf").read_bytes() == (tmp_path / "b.pdf").read_bytes()
    own.write_text("mine")
    assert khak("report", "--write-template", own).returncode == 1
    assert own.read_text() == "mine"


@pytest.mark.parametrize(
    ("call", "english"),
    [
        ("reduce --help", ["Usage", "Options", "Show this", "default", "required"]),
        ("reduce", ["Usage", "Missing", "Try", "Error"]),
        ("reduce nowhere", ["Invalid", "exist"]),
        ("reduce . --units x", ["Invalid", "one of"]),
        ("reduce . --jsno", ["No such", "Did you"]),
        ("report . --help", ["Positional", "env var", "required"]),
        ("serve --port x", ["Invalid", "integer"]),
        ("user", ["Usage", "No such"]),
    ],
)
def test_help_and_wrong_calls_are_in_persian(call, english):
    done = khak(*call.split(), "--lang", "fa")
    said = done.stdout + done.stderr
    assert "کاربرد" in said
    assert [words for words in english if words in said] == []


@pytest.mark.parametrize("command", ["report", "export"])
def test_nothing_is_written_of_a_folder_with_no_sheets(tmp_path, command):
    assert khak(command, tmp_path, "-o", tmp_path / "out.xlsx").returncode == 1
    assert not list(tmp_path.iterdir())
