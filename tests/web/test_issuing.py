"""Reviewing tests together, issuing a job's report, and the first account."""

import datetime as dt
import io
import sqlite3

import openpyxl
import pytest
from serving import COMPACTION, GRAVITY, PASSWORD, WATER, filled, with_cell, with_line

from khak.labbook import accounts
from khak.web.routes import issues

PROJECT = "test,project\nproject,Dam\nclient,Acme\njob number,J7"
LIMITS = "test,atterberg limits\nlocation,BH1\nsample,U1\nliquid limit (%),47\nplastic limit (%),21"


def water(sample):
    return WATER.replace("U1", sample)


def approved(staff, *ids):
    for id in ids:
        assert staff[0].step(id, "submit").is_success
        assert staff[1].step(id, "approve").is_success


def coming(client, project=1):
    return client.ask("GET", f"/projects/{project}/issues")["next"]


def issue(client, project=1, query="", **typed):
    seen = coming(client, project)["fingerprint"]
    return client.post(f"/projects/{project}/issues{query}", json={"fingerprint": seen, **typed})


def files(client, issued):
    return {
        one["name"]: client.get(f"/issued-files/{one['id']}").content for one in issued["files"]
    }


def rows(blocks):
    return [[cell["text"] for cell in row] for block in blocks for row in block["rows"]]


def test_a_report_holds_approved_tests_and_lists_the_rest(book, staff, pages):
    tech, rev, _boss = staff
    sheets = (PROJECT, WATER, LIMITS, *map(water, ("U2", "U3", "U4")))
    _project, (_details, first, _limits, waiting, cancelled, scheduled) = filled(book, *sheets)
    assert issue(rev).json()["id"] == "none_approved"
    approved(staff, first)
    tech.step(waiting, "submit")
    tech.step(cancelled, "withdraw", "Tube was empty")
    book.run("UPDATE sheet SET scheduled = 1, due = '2031-05-06' WHERE id = ?", scheduled)
    assert issue(tech).status_code == 403
    issued = issue(rev).json()
    assert rows(issued["outstanding"]) == [
        ["BH1 · U1", "Atterberg limits", "Unfinished", "–", "–"],
        ["BH1 · U2", "Water content", "In review", "–", "–"],
        ["BH1 · U3", "Water content", "Cancelled", "–", "Tube was empty"],
        ["BH1 · U4", "Water content", "Scheduled", "2031-05-06", "–"],
    ]
    report, ags, workbook = (kept := files(tech, issued)).values()
    assert list(kept) == ["J7-1.pdf", "J7-1.ags", "J7-1.xlsx"]
    text = " ".join(found := pages(report))
    assert all("Report J7/1" in page for page in found)
    for words in ("Signatory rev", f"Date of issue {dt.date.today()}", "Tube was empty"):
        assert words in text
    assert text.count("of this certificate, approved") == 1
    assert not any(words in text.lower() for words in ("draft", "liquid limit", "plasticity"))
    assert b'"Final"' in ags and b"J7/1" in ags
    assert not any(name in ags for name in (b"U2", b"U3", b"U4", b"LLPL"))
    cells = list(openpyxl.load_workbook(io.BytesIO(workbook))["Outstanding"].values)
    assert any("Tube was empty" in row for row in cells)
    event = tech.ask("GET", "/projects/1/history")["events"][0]
    assert (event["author"], event["what"]) == ("rev", "Issued report J7/1")


def test_a_later_issue_names_the_one_it_replaces_and_what_changed(book, staff, pages):
    tech, rev, boss = staff
    _project, (_details, *ids) = filled(book, PROJECT, *map(water, ("U1", "U2", "U3", "U4")))
    amended, dropped, _same, added = ids
    approved(staff, *ids[:3])
    first = issue(rev, number=" R  9 ").json()
    kept = files(tech, first)
    tech.step(amended, "amend", "Misread balance")
    for row, wet in enumerate(("114", "124")):  # 24 g of water in 80 g
        tech.edit(amended, with_cell, "tin and wet soil", row, wet)
    rev.step(dropped, "withdraw", "Wrong bag")
    approved(staff, amended, added)
    assert issue(boss).json()["id"] == "reason_needed"
    second = issue(boss, comment="Corrected U1", number="ignored").json()
    assert rows(second["changes"]) == [
        ["Water content · BH1 · U1", "Amended: Misread balance", "", ""],
        ["", "Water content", "25.0 %", "30.0 %"],
        ["Water content · BH1 · U2", "Taken out: Wrong bag", "", ""],
        ["Water content · BH1 · U4", "Added", "", ""],
    ]
    report, ags, _workbook = files(tech, second).values()
    said = f"This issue replaces report R 9/1 of {dt.date.today()}. Reason: Corrected U1"
    assert said in " ".join(pages(report))
    assert b'"DATA","2",' in ags.partition(b'"TRAN"')[2].partition(b'"GROUP"')[0]
    assert [one["name"] for one in tech.ask("GET", "/projects/1/issues")["issues"]] == [
        *("R 9/2", "R 9/1")
    ]
    assert files(tech, first) == kept
    for table, column in (("report", "number"), ("report_file", "name")):
        for statement in (f"DELETE FROM {table}", f"UPDATE {table} SET {column} = ''"):
            with pytest.raises(sqlite3.IntegrityError, match="the record is kept"):
                book.run(statement)


def take(client, tests, **typed):
    offers = {test["id"]: test["offer"] for test in tests if test["offer"]}
    return [
        client.post(f"/sheets/{id}/{offer['step']}", json=offer | typed).status_code
        for id, offer in offers.items()
    ]


def test_a_corrected_client_is_approved_again_and_the_next_issue_says_so(book, staff):
    tech, rev, _boss = staff
    _project, (details, *ids) = filled(book, PROJECT, WATER, water("U2"))
    approved(staff, *ids)
    issue(rev)
    tech.edit(details, with_line, "client", "Acme Ltd")
    assert {row[2] for row in rows(coming(rev)["outstanding"])} == {"To be approved again"}
    assert issue(rev, comment="Name").json()["id"] == "none_approved"
    for who, comment in ((tech, "Client's name"), (tech, ""), (rev, "")):
        tests = who.ask("GET", "/projects/1/issues")["tests"]
        assert take(who, tests, comment=comment) == [200, 200]
    changes = rows(issue(rev, comment="Name").json()["changes"])
    assert changes[0] == ["The whole report", "Client", "Acme", "Acme Ltd"]
    assert [row[1] for row in changes[1:]] == ["Amended: Client's name"] * 2


def test_only_clean_tests_of_other_people_are_offered_together(book, staff):
    tech, rev, boss = staff
    _project, ids = filled(book, *map(water, ("U1", "U2", "U3", "U4")), author="tech")
    clean, own, doubtful, late = ids
    rev.edit(own, with_line, "remarks", "Mine")
    tech.edit(doubtful, with_cell, "tin and dry soil", 0, "80")
    assert take(tech, tech.ask("GET", "/projects/1/issues")["tests"]) == [200] * 3
    tech.step(doubtful, "submit", "Layered")
    queue = rev.ask("GET", "/queue?offers=25")["tests"]
    assert [test["id"] for test in queue if test["offer"]] == [clean, late]
    for query, offered in (("", []), ("?offers=1", [clean])):
        tests = rev.ask("GET", f"/queue{query}")["tests"]
        assert [test["id"] for test in tests if test["offer"]] == offered
    after = [rev.ask("GET", f"/queue/next?after={id}")["id"] for id in (clean, late, doubtful)]
    assert after == [late, doubtful, clean]
    boss.step(late, "return", "Name the oven")
    assert take(rev, queue) == [200, 409]
    events = tech.ask("GET", f"/sheets/{clean}/history")["events"]
    assert [(e["kind"], e["author"]) for e in events[:2]] == [
        *(("approved", "rev"), ("submitted", "tech"))
    ]
    assert take(tech, tech.ask("GET", "/projects/1/issues")["tests"]) == []  # it was sent back


@pytest.mark.parametrize(("label", "status"), [("client", 409), ("remarks", 200)])
def test_a_save_while_the_files_are_written_stops_only_a_report_that_it_changes(
    book, staff, monkeypatch, label, status
):
    tech, rev, _boss = staff
    _project, (details, id, draft) = filled(book, PROJECT, WATER, water("U2"))
    approved(staff, id)

    def slowly(*_given, **_options):
        tech.edit(details if label == "client" else draft, with_line, label, "Late")
        return [("a.pdf", b"%PDF")], []

    monkeypatch.setattr(issues, "issued_files", slowly)
    assert issue(rev).status_code == status
    assert book.value("SELECT count(*) FROM report") == (status == 200)


def test_a_number_is_one_projects_and_a_second_click_issues_nothing(book, staff):
    rev = staff[1]
    for name in ("A", "B"):
        approved(staff, *filled(book, WATER, name=name)[1])
    seen, year = coming(rev)["fingerprint"], dt.date.today().year
    assert issue(rev).json()["name"] == f"{year}-001/1"
    assert rev.refused("POST", "/projects/1/issues", fingerprint=seen, comment="x")[0] == 409
    assert issue(rev, 2, number=f"{year}-001").json()["id"] == "name_taken"
    assert coming(rev, 2)["number"] == f"{year}-002"


def test_a_report_that_was_issued_in_parts_still_opens(book, staff, monkeypatch):
    names = ["7-1.pdf", "7-1-part-1.pdf", "7-1-part-2.pdf", "7-1.ags", "7-1.xlsx"]
    kept = [(name, name.encode()) for name in names]
    approved(staff, *filled(book, GRAVITY, COMPACTION)[1])
    with monkeypatch.context() as earlier:
        earlier.setattr(issues, "issued_files", lambda *_given, **_options: (kept, []))
        assert issue(staff[1], number="7").is_success
    (issued,) = staff[0].ask("GET", "/projects/1/issues")["issues"]
    assert list(files(staff[0], issued).items()) == kept


def test_the_first_account_is_a_manager_who_is_signed_in(book, client):
    assert client.refused("POST", "/first-account", name="Mina", password="x")[1] == "weak_password"
    client.ask("POST", "/first-account", name="Mina", password=PASSWORD)
    assert client.ask("GET", "/session")["user"] == {"name": "Mina", "role": "manager"}
    assert client.refused("POST", "/first-account", name="Other", password=PASSWORD)[0] == 409
    client.cookies.clear()
    assert client.refused("POST", "/first-account", name="Other", password=PASSWORD)[0] == 401


@pytest.mark.parametrize(
    "headers",
    [
        {"host": "lab.example"},
        {"host": "localhost", "origin": "https://localhost"},
        {"forwarded": "for=127.0.0.1"},
        {"x-forwarded-for": "127.0.0.1"},
        {"x-forwarded-proto": "http"},
        {"via": "1.1 proxy"},
    ],
)
def test_the_first_account_is_never_made_through_a_proxy(book, client, headers):
    sent = {"name": "Mina", "password": PASSWORD}
    assert client.post("/first-account", json=sent, headers=headers).status_code == 403
    assert not accounts.in_use(book)


def test_a_test_that_was_sent_back_is_approved_only_by_itself(book, staff):
    (tech, rev, _boss), (_project, (id,)) = staff, filled(book, WATER, author="tech")
    for who, step in ((tech, "submit"), (rev, "return"), (tech, "submit")):
        assert who.step(id, step, "Weigh it again").is_success
    assert [test["offer"] for test in rev.ask("GET", "/queue?offers=25")["tests"]] == [None]
