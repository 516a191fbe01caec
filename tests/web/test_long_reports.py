"""A report that takes long: its progress, in the routes and in a real browser."""

import re
import threading
from pathlib import Path

import pytest
from playwright.sync_api import expect
from serving import WATER, filled, with_line

from khak.labbook import reports
from khak.report import piece_sizes, pieces
from khak.web import tasks


@pytest.fixture
def job(book, staff):
    """Three approved tests, and one that is not."""
    _project, ids = filled(book, *(WATER.replace("U1", f"U{n}") for n in range(1, 5)))
    for id in ids[:3]:
        assert staff[0].step(id, "submit").is_success
        assert staff[1].step(id, "approve").is_success
    return ids


@pytest.fixture
def gate(job, monkeypatch):
    """Each certificate is a piece, and typst waits at the first until the gate is set."""
    gate, typeset = threading.Event(), pieces.typeset_report
    monkeypatch.setattr(piece_sizes, "_CERTIFICATE_MB", piece_sizes.PIECE_MB)
    monkeypatch.setattr(pieces, "typeset_report", lambda *both: gate.wait(120) and typeset(*both))
    monkeypatch.setattr(tasks, "PATIENCE", 0.05)
    yield gate
    gate.set()


def held(client, response):
    """The path of a task, once it waits at the gate."""
    assert response.status_code == 202
    path = f"/tasks/{response.json()['task']}"
    while client.get(path).json()["done"] < 1:
        pass
    return path


def finished(client, path):
    while (response := client.get(path)).status_code == 202:
        pass
    return response


def issuing(client, **typed):
    seen = client.ask("GET", "/projects/1/issues")["next"]["fingerprint"]
    return client.post("/projects/1/issues", json={"fingerprint": seen, "task": 1, **typed})


def test_a_draft_gives_its_progress_and_then_the_file_of_the_plain_route(staff, gate):
    tech, rev, _boss = staff
    path = held(tech, tech.get("/projects/1/report.pdf?task=1"))
    assert tech.get(path).json()["count"] == 4
    assert [rev.refused(method, path)[0] for method in ("GET", "DELETE")] == [404, 404]
    gate.set()
    found, plain = finished(tech, path), tech.get("/projects/1/report.pdf")
    assert found.content == plain.content and found.content.startswith(b"%PDF")
    assert found.headers["content-disposition"] == plain.headers["content-disposition"]
    assert tech.refused("GET", path)[0] == 404


def test_others_save_while_a_report_is_issued_as_one_pdf(staff, job, gate, pages):
    tech, rev, _boss = staff
    path = held(rev, issuing(rev, number="7"))
    assert tech.edit(job[3], with_line, "remarks", "Late").is_success
    gate.set()
    files = finished(rev, path).json()["files"]
    assert [one["name"] for one in files] == ["7-1.pdf", "7-1.ags", "7-1.xlsx"]
    found = pages(tech.get(f"/issued-files/{files[0]['id']}").content)
    assert f"Page {len(found)} of {len(found)}" in found[-1] and "U3" in found[-1]


def test_a_cancelled_report_is_not_issued(book, staff, gate):
    rev = staff[1]
    path = held(rev, issuing(rev))
    rev.ask("DELETE", path)
    gate.set()
    assert finished(rev, path).json()["id"] == "cancelled"
    assert reports.of_project(book, 1) == []


def test_when_nobody_asks_a_draft_stops_but_an_issue_goes_on(staff, gate, monkeypatch):
    rev = staff[1]
    paths = held(rev, rev.get("/projects/1/report.pdf?task=1")), held(rev, issuing(rev))
    monkeypatch.setattr(tasks, "KEPT_FOR", -1)
    gate.set()
    assert [finished(rev, path).status_code for path in paths] == [400, 200]


def test_a_task_is_refused_as_its_route_is(staff, job):
    rev = staff[1]
    response = issuing(rev, fingerprint="another")
    if response.status_code == 202:
        response = finished(rev, f"/tasks/{response.json()['task']}")
    assert (response.status_code, response.json()["id"]) == (409, "conflict")


def test_the_page_shows_a_drafts_progress_on_any_screen(visit, job, gate, pages):
    bench = visit("projects/1")
    bench.sign_in("tech")
    bench.choose("Download", "Report (PDF)")
    expect(bench.page.locator(".task")).to_contain_text(re.compile(r"Test \W2\W of \W4"))
    expect(bench.page.locator(".task progress")).to_have_attribute("value", "0.25")
    bench.page.evaluate(f"location.hash = '#/sheets/{job[3]}'")
    bench.page.locator(".headline .value").first.wait_for()
    with bench.page.expect_download() as download:
        gate.set()
    found = pages(Path(download.value.path()).read_bytes())
    assert f"Page {len(found)} of {len(found)}" in found[-1] and "U4" in found[-1]
    expect(bench.page.locator(".task")).to_have_count(0)


def test_the_page_cancels_an_issue_and_then_makes_one(visit, book, gate):
    bench = visit("projects/1/issues", "fa")
    bench.sign_in("rev")

    def begin():
        bench.press("Issue the report")
        bench.press("Issue the report", "dialog")
        expect(bench.page.locator(".task progress[value]")).to_be_visible()

    begin()
    with bench.page.expect_response(lambda response: response.request.method == "DELETE"):
        bench.press("Cancel", ".task")
    gate.set()
    expect(bench.page.locator(".toast")).to_have_count(0)
    assert reports.of_project(book, 1) == []
    gate.clear()
    begin()
    gate.set()
    with bench.page.expect_download() as download:
        bench.page.get_by_role("button", name=".pdf").click()
    assert Path(download.value.path()).read_bytes() == reports.file(book, 1)[1]
