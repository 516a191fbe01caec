"""serve, user and backup as processes, and what a killed server leaves behind."""

import json
import re
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from serving import PASSWORD, WATER, Client, filled, serving, with_line, with_staff

from khak.cli.commands.serve import serve
from khak.core.checks import Refusal
from khak.labbook import accounts, queries
from khak.labbook.store import LabBook

from support import khak

CLIENTS, KILLS = 20, 3
PATIENCE = 180  # s: far more than is needed, so that nothing hangs


class Server:
    def __init__(self, path):
        command = [sys.executable, "-m", "khak", "serve", str(path), "--port", "0"]
        self.process = subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8")
        self.address = re.search(r"http://127\.0\.0\.1:\d+/", self.process.stderr.readline())[0]

    def kill(self):
        self.process.kill()
        return self.process.communicate(timeout=PATIENCE)[1]


def remarks(contents):
    return next((line["value"] for line in contents["lines"] if line["label"] == "remarks"), None)


def test_twenty_clients_lose_no_acknowledged_save_to_a_killed_server(book, tmp_path):
    # Pairs of clients share a test, so that they also run into conflicts.
    _project, tests = filled(book, *(WATER.replace("U1", f"U{n}") for n in range(CLIENTS // 2)))
    servers, acknowledged, done = [Server(book.path)], [], threading.Event()
    deadline = time.monotonic() + PATIENCE

    def work(number):
        id = tests[number // 2]
        with Client(servers[-1].address) as client:
            for count in range(100_000):
                if done.is_set() or time.monotonic() > deadline:
                    return
                client.base_url = f"{servers[-1].address}api"
                try:
                    response = client.edit(id, with_line, "remarks", words := f"{number}:{count}")
                except httpx.TransportError:
                    done.wait(0.2)
                    continue
                assert response.status_code in (200, 409), response.text
                if response.is_success:
                    acknowledged.append((id, response.json()["revision"], words))

    def wait_for_saves():
        enough = len(acknowledged) + 3 * CLIENTS
        while len(acknowledged) < enough:
            assert time.monotonic() < deadline
            time.sleep(0.01)

    with ThreadPoolExecutor(CLIENTS) as pool:
        working = [pool.submit(work, number) for number in range(CLIENTS)]
        try:
            for _kill in range(KILLS):
                wait_for_saves()
                assert servers[-1].kill() == ""
                servers.append(Server(book.path))
            wait_for_saves()
            before_backup = list(acknowledged)
            with LabBook(book.path, read_only=True) as reader:
                reader.back_up(tmp_path / "copy.khak")
        finally:
            servers[-1].kill()
            done.set()
        for client in working:
            client.result()

    assert len({(id, revision) for id, revision, _words in acknowledged}) == len(acknowledged)
    for path, saves in ((book.path, acknowledged), (tmp_path / "copy.khak", before_backup)):
        with LabBook(path, read_only=True) as after:
            assert after.value("PRAGMA integrity_check") == "ok"
            assert after.rows("PRAGMA foreign_key_check") == []
            assert [s for s in saves if remarks(queries.contents_at(after, *s[:2])) != s[2]] == []
            assert (
                after.value("SELECT sum(revision) FROM sheet")
                == after.value("SELECT count(*) FROM revision")
                == after.value("SELECT count(*) FROM event WHERE sheet IS NOT NULL")
            )


def take_a_sample_through(tech, rev, project, name, acknowledged):
    """Every other kind of save. Each leaves a query that must find it ever after."""
    path, blank = f"/projects/{project}", {"label": "tin and dry soil", "unit": "g"}

    def kept(kind, query, *values):
        acknowledged.append((kind, f"SELECT 1 FROM {query}", *values))

    row = {"details": {"sample": name}, "tests": [{"test": "water content"}]}
    receipt = tech.ask("POST", f"{path}/samples", samples=[row])
    (sample,), (id,) = receipt["received"], receipt["scheduled"]
    kept("received", "sheet WHERE id = ? AND sample_id = ?", id, sample)
    tech.ask("PATCH", f"{path}/schedule", sheets=[id], due="2026-05-03")
    kept("due", "sheet WHERE id = ? AND due = '2026-05-03'", id)
    tech.ask("PATCH", f"/samples/{sample}", details={"location": "BH9"})
    kept("corrected", "listing WHERE sheet = ? AND location = 'BH9'", id)
    cells = {"tin": name, "tin mass": "10", "tin and wet soil": "110"}
    table = [{"label": label, "unit": None, "values": [cell]} for label, cell in cells.items()]
    sheet = tech.ask("GET", f"/sheets/{id}")
    contents = sheet["contents"] | {"tables": [[*table, blank | {"values": [None]}]]}
    tech.ask("PUT", f"/sheets/{id}", revision=1, contents=contents, merge=True)
    kept("merged", "sheet WHERE id = ? AND NOT scheduled", id)
    tech.ask("POST", f"/sheets/{id}/clocks", step="start", table=0)
    kept("clock", "clock WHERE sheet = ?", id)
    tech.ask("PUT", "/oven", sheet=id, name=name, wet="110", place=[0, 3, 0], mass="90.07")
    kept("oven", "revision WHERE sheet = ? AND instr(contents, '90.07')", id)
    tech.step(id, "submit").raise_for_status()
    rev.step(id, "approve").raise_for_status()
    kept("approved", "issue WHERE sheet = ?", id)
    seen = rev.ask("GET", f"{path}/issues")["next"]["fingerprint"]
    issued = rev.ask("POST", f"{path}/issues", fingerprint=seen, number=path, comment="More")
    kept("issued", "report_file WHERE id = ?", issued["files"][-1]["id"])


def test_no_step_from_receiving_to_issuing_is_lost_or_left_half_done(book):
    with_staff(book)
    jobs = [filled(book, name=f"Job {n}")[0] for n in range(2)]
    servers, acknowledged, done = [Server(book.path)], [], threading.Event()
    deadline = time.monotonic() + PATIENCE

    def work(project):
        with Client(servers[0].address, "tech") as tech, Client(servers[0].address, "rev") as rev:
            signed_in.wait()
            for count in range(100_000):
                if done.is_set() or time.monotonic() > deadline:
                    return
                tech.base_url = rev.base_url = f"{servers[-1].address}api"
                try:
                    take_a_sample_through(tech, rev, project, f"S{project}-{count}", acknowledged)
                except httpx.TransportError:
                    done.wait(0.2)

    def wait_for(kind):
        start = len(acknowledged)
        while not any(one[0] == kind for one in acknowledged[start:]):
            assert time.monotonic() < deadline and not any(one.done() for one in working)
            time.sleep(0.01)

    signed_in = threading.Barrier(len(jobs))
    with ThreadPoolExecutor(len(jobs)) as pool:
        working = [pool.submit(work, project) for project in jobs]
        try:
            for kind in ("issued", "due", "clock", "approved"):
                wait_for(kind)
                assert servers[-1].kill() == ""
                servers.append(Server(book.path))
        finally:
            servers[-1].kill()
            done.set()
            for client in working:
                client.result()

    assert book.value("PRAGMA integrity_check") == "ok"
    assert book.rows("PRAGMA foreign_key_check") == []
    assert [one for one in acknowledged if not book.value(*one[1:])] == []
    half_done = (
        "report WHERE (SELECT count(*) FROM report_file WHERE report = report.id) != 3",
        "sample WHERE id NOT IN (SELECT sample_id FROM sheet WHERE sample_id)",
        "sample r JOIN sheet s ON sample_id = r.id JOIN listing l ON l.sheet = s.id "
        "WHERE l.sample_key != r.key",
    )
    assert [query for query in half_done if book.rows(f"SELECT 1 FROM {query}")] == []


def test_a_backup_taken_while_serving_restores_tests_accounts_and_issued_reports(
    book, staff, tmp_path
):
    tech, rev, boss = staff
    _project, (id,) = filled(book, WATER)
    tech.step(id, "submit")
    rev.step(id, "approve")
    issued = tech.get(f"/sheets/{id}/report.pdf").content
    taken = khak("backup", book.path, "-o", tmp_path / "night.khak")
    (tmp_path / "downloaded.khak").write_bytes(boss.get("/backup").content)
    tech.step(id, "amend", "After the backup")
    again = khak("backup", book.path, "-o", tmp_path / "night.khak")
    assert (taken.returncode, again.returncode) == (0, 1)
    assert "already exists" in again.stderr
    for name in ("night.khak", "downloaded.khak"):
        with (
            LabBook(tmp_path / name) as copy,
            serving(copy) as address,
            Client(address, "rev") as new,
        ):
            assert new.ask("GET", f"/sheets/{id}")["state"] == "approved"
            assert new.get(f"/sheets/{id}/report.pdf").content == issued
            assert new.step(id, "amend", "In the restored book").is_success
            assert accounts.signed_in(copy, tech.cookies["khak"]) is None


def test_the_other_commands_read_a_book_and_leave_it_as_it_was(book, tmp_path):
    filled(book, WATER + "    depth (m),2")
    before = book.path.read_bytes()
    (test,) = json.loads(khak("reduce", book.path, "--json").stdout)["tests"]
    assert test["results"]["water_content"]["value"] == 25
    assert khak("export", book.path, "-o", tmp_path / "job.ags").returncode == 0
    assert '"LNMC"' in (tmp_path / "job.ags").read_text()
    assert book.path.read_bytes() == before


def test_accounts_from_the_command_line(tmp_path):
    def user(*words):
        return khak("user", *words, input=f"{PASSWORD}\n", cwd=tmp_path)

    assert "needs a manager" in user("add", "first").stderr
    assert user("add", "مدیر", "--role", "manager").returncode == 0
    assert user("add", "second").returncode == 0
    assert user("change", "Second", "--role", "reviewer", "--disable").returncode == 0
    assert user("list").stdout.splitlines() == ["second\treviewer\tdisabled", "مدیر\tmanager"]
    with LabBook(tmp_path / "lab.khak") as book:
        assert accounts.signed_in(book, accounts.sign_in(book, "مدیر", PASSWORD)).role == "manager"


@pytest.mark.parametrize("option", [["--host", "0.0.0.0"], ["--name", "lab.example"]])
def test_a_book_with_no_accounts_is_not_offered_to_the_network(tmp_path, monkeypatch, option):
    monkeypatch.setattr("khak.web.server.listen", lambda *where: pytest.fail("it would listen"))
    with pytest.raises(Refusal, match="needs accounts"):
        serve.main([str(tmp_path / "lab.khak"), *option], standalone_mode=False)


def test_a_port_in_use_is_said_in_words(address, tmp_path):
    run = khak(
        "serve", tmp_path / "other.khak", "--port", httpx.URL(address).port, timeout=PATIENCE
    )
    assert (run.returncode, "Try another --port" in run.stderr) == (1, True)
