"""What Windows does differently, simulated."""

import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest

from khak.core.checks import Refusal
from khak.formats import output
from khak.labbook import accounts
from khak.labbook.store import LabBook, sqlite_uri
from khak.web.calls import download

from support import khak

SHEET = "test,water content\nlocation,گمانه ۱\nwater content (%),20\n"
LEGACY = os.environ | {"PYTHONIOENCODING": "cp1252", "PYTHONUTF8": "0"}


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (r"C:\Lab work\a#1.khak", "file:///C:/Lab%20work/a%231.khak"),
        (r"\\server\share\lab.khak", "file:////server/share/lab.khak"),
        (r"\\?\C:\lab.khak", "file:///C:/lab.khak"),
        (r"\\?\UNC\server\share\lab.khak", "file:////server/share/lab.khak"),
    ],
)
def test_a_path_is_never_a_host_to_sqlite(path, uri):
    assert sqlite_uri(PureWindowsPath(path)) == uri


def test_sqlite_opens_a_path_that_starts_like_a_share(tmp_path):
    path = tmp_path / "دفتر 100%?.khak"
    LabBook(path, create=True).close()
    uri = sqlite_uri(PurePosixPath(f"/{path}"))
    assert uri.startswith("file:////")
    with closing(sqlite3.connect(f"{uri}?mode=rw", uri=True)) as connection:
        assert connection.execute("SELECT count(*) FROM sheet").fetchone() == (0,)


def held_open(monkeypatch, times):
    """Makes replacing a file fail so many times, as it does while another program has it."""
    replace, tries = Path.replace, iter(range(times))

    def refusing(draft, path):
        if next(tries, None) is None:
            return replace(draft, path)
        error = PermissionError(13, "Access is denied")
        error.winerror = 5
        raise error

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(output.time, "sleep", lambda seconds: None)


def test_a_report_that_is_open_in_a_viewer_is_kept(tmp_path, monkeypatch):
    (report := tmp_path / "report.pdf").write_bytes(b"old")
    held_open(monkeypatch, 100)
    with pytest.raises(Refusal, match="open in another program"):
        output.write_whole(report, b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_a_file_that_a_scanner_holds_for_a_moment_is_written(tmp_path, monkeypatch):
    held_open(monkeypatch, 2)
    output.write_whole(tmp_path / "report.pdf", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"new"]


def test_a_socket_error_keeps_its_words():
    assert output.reason_of(OSError(10048, "Only one usage")) == "Only one usage"


def test_output_is_utf8_whatever_the_code_page(tmp_path):
    (tmp_path / "نمونه.csv").write_text(SHEET, encoding="utf-8")
    printed = json.loads(khak("reduce", ".", "--json", cwd=tmp_path, env=LEGACY).stdout)
    assert printed["tests"][0]["source"]["file"] == "نمونه.csv"
    assert "گمانه" in khak("reduce", ".", "--lang", "fa", cwd=tmp_path, env=LEGACY).stdout


@pytest.mark.parametrize("mark", [b"", b"\xef\xbb\xbf"])
def test_a_piped_password_is_the_one_that_a_browser_sends(tmp_path, mark):
    password = "گذرواژه بلند من"
    LabBook(tmp_path / "lab.khak", create=True).close()
    command = [sys.executable, "-m", "khak", "user", "add", "boss", "--role", "manager"]
    piped = mark + f"{password}\r\n".encode()
    subprocess.run(command, input=piped, cwd=tmp_path, env=LEGACY, check=True)
    with LabBook(tmp_path / "lab.khak") as book:
        assert accounts.signed_in(book, accounts.sign_in(book, "boss", password)).name == "boss"


def test_a_logger_file_is_found_by_a_windows_path_in_any_case(tmp_path):
    (tmp_path / "Logs").mkdir()
    (tmp_path / "Logs" / "Run.TXT").write_text(
        "strain (%),axial stress (kPa)\n0,0\n2,50\n4,80\n6,70\n"
    )
    (tmp_path / "a.csv").write_text("test,unconfined compression\nreadings file,logs\\run.txt\n")
    (test,) = json.loads(khak("reduce", "a.csv", "--json", cwd=tmp_path).stdout)["tests"]
    assert test["results"]["compressive_strength"]["value"] == 80


def test_a_download_has_a_name_that_windows_allows():
    disposition = download('A/B: "C"?.pdf', b"").headers["content-disposition"]
    assert disposition.endswith("A-B-%20-C-.pdf")
