"""Samples as records: receiving, scheduling, correcting, and the way back to the client."""

import io

import numpy as np
import pytest
import typst
import zxingcpp
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.image import imread
from pypdf import PdfReader
from serving import WATER, Client, filled, named, upload, with_cell, with_line, with_staff

from khak.core.places import Source
from khak.formats.ags.syntax import groups_in
from khak.labbook import listing, queries, samples
from khak.labbook.receiving import padded_depth
from khak.methods import catalogue

KEYS = ("location", "sample", "depth", "sample type", "sample id")
TINS = {"tin mass": ["10"], "tin and wet soil": ["110"], "tin and dry soil": ["90"]}


def row(*keys, tests=(), exact=False, **more):
    details = dict(zip(KEYS, keys, strict=False)) | {
        k.replace("_", " "): v for k, v in more.items()
    }
    wanted = [test if isinstance(test, dict) else {"test": test} for test in tests]
    return {"details": details, "tests": wanted, "exact": exact}


def weighed(contents):
    table = [{"label": label, "unit": "g", "values": cells} for label, cells in TINS.items()]
    return contents | {"tables": [table]}


def lines(book, id):
    return {line["label"]: line["value"] for line in queries.fetch(book, id).contents["lines"]}


class Job:
    def __init__(self, client):
        self.client = client
        self.id = client.ask("POST", "/projects", name="Job")["id"]
        self.path = f"/projects/{self.id}"

    def receive(self, *rows, **more):
        return self.client.ask("POST", f"{self.path}/samples", samples=rows, **more)

    def typed(self, *keys):
        id = self.client.ask("POST", f"{self.path}/sheets", test="water content")["id"]
        for label, value in zip(KEYS, keys, strict=False):
            self.client.edit(id, with_line, label, value).raise_for_status()
        return id

    def change(self, *sheets, **how):
        return self.client.patch(f"{self.path}/schedule", json={"sheets": sheets, **how})

    def shown(self, path=""):
        while (found := self.client.ask("GET", self.path + path))["pending"]:
            pass
        return found

    def stages(self):
        return [test["stage"] for one in self.shown("/samples")["samples"] for test in one["tests"]]


@pytest.fixture
def job(address):
    with Client(address) as client:
        yield Job(client)


@pytest.fixture
def staffed(book, address):
    with_staff(book)
    with Client(address, "tech") as tech, Client(address, "rev") as rev:
        yield Job(tech), rev


def test_faults_are_named_by_cell_and_nothing_is_received(job, book):
    rows = row("BH1", "1", "deep"), row("", "", "2"), row("A", "1"), row("a", " 1")
    faults = job.receive(*rows, row("B", date_received="31/31/2026"), row("C"))["faults"]
    assert [(fault["row"], fault["label"]) for fault in faults] == [
        *((0, "depth"), (1, "location"), (2, "sample"), (3, "sample"), (4, "date received"))
    ]
    assert samples.of_project(book, job.id) == []


def test_a_clients_second_list_adds_only_what_is_new_and_revives_nothing(job):
    asked = [{"test": "other result", "wording": "pH"}, "sieve"]
    limits = [{"test": "atterberg limits", "wording": words} for words in ("LL", "PL")]
    first = job.receive(row("BH1", "1", "1.5", tests=[*asked, *limits]), job={"client": "Roads"})
    assert len(first["scheduled"]) == 3
    job.change(first["scheduled"][1], cancelled=True, comment="Too little").raise_for_status()
    more = [*asked, *limits, {"test": "other result", "wording": "Redox"}]
    second = job.receive(row("bh1", "1", "1.50", tests=more), row("BH1", "2", "3"))
    assert (second["known"], len(second["received"])) == (first["received"], 1)
    tests = job.shown("/samples")["samples"][0]["tests"]
    assert [(test["name"][:5], test["stage"]) for test in tests] == [
        *(("pH", "scheduled"), ("sieve", "cancelled"), ("LL", "scheduled"), ("Redox", "scheduled"))
    ]


def test_a_test_goes_through_the_stages_and_is_never_an_error_while_unfinished(staffed, book):
    job, rev = staffed
    tech, (sample,) = job.client, job.receive(row("BH1", "U1", "2"))["received"]
    order = {"sample": sample, "test": "water content", "due": "1405/01/15", "assigned_to": "tech"}
    (id,) = rev.ask("POST", f"{job.path}/schedule", tests=[order, order])["scheduled"]
    assert listing.listed(book, [id])[0].due == "2026-04-04"
    seen = job.stages()
    tech.edit(id, lambda contents: with_cell(weighed(contents), "tin and dry soil", 0, None))
    seen += job.stages()
    shown = job.shown()
    assert shown["counts"]["attention"] == 0 and shown["samples"][0]["tests"][0]["unfinished"]
    tech.edit(id, with_cell, "tin and dry soil", 0, "ninety")
    assert job.shown()["counts"]["attention"] == 1
    tech.edit(id, weighed)
    seen += job.stages()
    # Scheduling is no part in a test, so whoever scheduled it may approve it.
    for who, step in ((tech, "submit"), (rev, "return"), (tech, "submit"), (rev, "approve")):
        who.step(id, step, "Look again").raise_for_status()
        seen += job.stages()
    assert seen == [
        *("scheduled", "in_progress", "ready", "in_review", "returned", "in_review", "approved")
    ]
    assert listing.listed(book, [id])[0].recorded_by == "tech"


def test_the_schedule_changes_all_the_tests_or_none_and_keeps_a_trail(staffed):
    job, _rev = staffed
    ids = job.receive(row("BH1", "U1", tests=["sieve", "cbr"]))["scheduled"]
    for how, refusal in (
        ({"due": "2026-05-01", "assigned_to": "nobody"}, "unknown_account"),
        ({"due": "03/04/2026"}, "not_a_date"),
        ({"cancelled": True}, "reason_needed"),
    ):
        assert job.change(*ids, **how).json()["id"] == refusal
    assert job.change(*ids, 999, due="2026-05-02").status_code == 404
    job.change(*ids, due="2026-05-03", assigned_to="rev").raise_for_status()
    job.change(ids[0], due="", cancelled=True, comment="No soil left").raise_for_status()
    events = job.client.ask("GET", f"/sheets/{ids[0]}/history")["events"]
    kinds = [event["kind"] for event in events]
    assert kinds == ["withdrawn", "not_due", "assigned", "due", "scheduled"]
    assert (events[0]["comment"], job.stages()) == ("No soil left", ["cancelled", "scheduled"])


@pytest.mark.parametrize("depth", ["2.1", None, "two"])
def test_the_pages_save_cannot_take_a_test_away_from_its_samples_depth(job, book, depth):
    received = job.receive(row("BH1", "U1", "2", tests=["water content"]))["scheduled"][0]
    sheet = WATER.replace("BH1", "BH2\n    depth (m),2")
    _project, (imported, _other) = filled(book, sheet, sheet, name="Imported")
    _first, typed = job.typed("BH3", "U1", "2"), job.typed("BH3", "U1", "2")
    job.client.edit(typed, weighed).raise_for_status()
    for id in (received, imported, typed):
        refused = job.client.edit(id, with_line, "depth", depth, merge=True)
        assert refused.json()["id"] == "splits_sample"
        assert float(lines(book, id)["depth"]) == 2


def test_a_program_may_correct_a_samples_depth_test_by_test(job, book):
    sheet = WATER.replace("BH1", "BH2\n    depth (m),2")
    project, ids = filled(book, sheet, sheet, name="Imported")
    warned = []
    for id in ids:
        job.client.edit(id, with_line, "depth", "2.5").raise_for_status()
        warned.append(len(job.client.ask("GET", f"/projects/{project}")["splits"]))
    assert warned == [1, 0]
    assert [lines(book, id)["depth"] for id in ids] == ["2.5", "2.5"]
    assert samples.of_sheet(book, ids[0]).id == samples.of_sheet(book, ids[1]).id


def test_a_lone_typed_test_has_no_record_and_changes_freely(job, book):
    id = job.typed("BH1", "U1", "2")
    for change in ((weighed,), (with_line, "depth", "3"), (with_line, "depth", None)):
        job.client.edit(id, *change).raise_for_status()
    assert samples.of_sheet(book, id) is None and not job.shown()["splits"]


def test_a_namesake_at_another_depth_is_pointed_out_on_every_way_in(job, book):
    (record,) = job.receive(row("BH1", "U1", "2"))["received"]
    asked = job.receive(row("BH1", "U1", "2.5"))
    assert "2.00 m, 2.50 m" in asked["splits"][0] and not asked["received"]
    assert job.receive(row("BH1", "U1", "2.5", exact=True))["splits"]
    imported = job.client.ask("POST", f"{job.path}/files", **upload(named(WATER)))
    assert any("2.00 m, no depth" in check["message"] for check in imported["checks"])
    job.typed("BH1", "U1", "20")
    (split,) = job.shown()["splits"]
    assert [part["depth"] for part in split["parts"]] == ["2.00 m", "no depth", "20.00 m"]

    stray = f"/samples/{split['parts'][1]['record']}"
    assert job.client.refused("PATCH", stray, details={"depth": "2"})[1] == "joins_sample"
    assert job.client.ask("PATCH", stray, details={"depth": "2"}, join=True) == {"id": record}
    assert job.client.ask("GET", stray)["id"] == record  # its label still opens the sample
    assert lines(book, imported["added"][0])["depth"] == "2.00"
    job.client.ask("POST", f"{job.path}/samples/confirm", key=split["key"])
    assert not job.shown()["splits"]


def test_samples_that_are_told_apart_otherwise_raise_no_doubt(job):
    rows = row("A", "1", "1", "B"), row("A", "1", "2", "D"), row("A", "", "3"), row("A", "", "4")
    assert len(job.receive(*rows, row("B", "1", "1"))["received"]) == 5
    assert not job.shown()["splits"]


def test_a_correction_reaches_every_test_and_reopens_an_approved_one_only_if_asked(staffed, book):
    job, rev = staffed
    tech = job.client
    receipt = job.receive(row("BH1", "U1", "2", description="Clay", tests=["water content"] * 2))
    path, (approved, waiting) = f"/samples/{receipt['received'][0]}", receipt["scheduled"]
    tech.edit(approved, lambda contents: with_line(weighed(contents), "description", "Silt lens"))
    tech.step(approved, "submit").raise_for_status()
    rev.step(approved, "approve").raise_for_status()
    issued = tech.get(f"/sheets/{approved}/report.pdf").content
    change = {"details": {"depth": "2.5", "description": "Stiff clay"}}
    assert tech.refused("PATCH", path, **change)[1] == "reopens_tests"
    assert tech.refused("PATCH", path, **change, reopen=True)[1] == "reason_needed"
    assert tech.ask("GET", path)["details"]["depth"] == lines(book, waiting)["depth"] == "2.00"

    tech.ask("PATCH", path, **change, reopen=True, comment="The log was misread")
    assert job.stages() == ["ready", "scheduled"]
    told = [
        (lines(book, id)["depth"], lines(book, id)["description"]) for id in (approved, waiting)
    ]
    assert told == [("2.50", "Silt lens"), ("2.50", "Stiff clay")]
    assert tech.get(f"/sheets/{approved}/report.pdf?revision=2").content == issued
    for trail in (path, f"/sheets/{approved}"):
        last = tech.ask("GET", f"{trail}/history")["events"][0]
        assert (last["author"], last["comment"]) == ("tech", "The log was misread")
        assert last["changes"][0]["new"].startswith("2.50")
    revision = queries.fetch(book, approved).revision
    tech.ask("POST", f"/sheets/{approved}/restore", revision=revision, earlier=2)
    assert lines(book, approved)["depth"] == "2.50"


def test_an_imported_test_takes_the_references_of_its_received_sample(job, book):
    (id,) = job.receive(row("bh 1", "u1", "", "", "C-9", date_received="2026-05-04"))["received"]
    sheet = WATER.replace("U1", "U1\n    sample type,tube")
    (test,) = job.client.ask("POST", f"{job.path}/files", **upload(named(sheet)))["added"]
    assert lines(book, test) == samples.fetch(book, id).details
    changed, imported = job.client.ask("GET", f"/sheets/{test}/history")["events"]
    assert (changed["kind"], imported["kind"]) == ("corrected", "imported")
    assert not job.client.ask("POST", f"{job.path}/files", **upload(named(sheet)))["added"]


def test_the_demo_has_a_record_for_each_sample_and_no_split(job):
    job.path = f"/projects/{job.client.ask('POST', '/projects', demo=True)['id']}"
    shown = job.shown()
    assert not shown["splits"] and all(one["record"] for one in shown["samples"] if one["name"])


def test_a_test_moves_to_another_sample_and_an_empty_sample_can_be_withdrawn(job, book):
    wrong = row("BH1", "1", "1", "B", condition_on_receipt="Torn", tests=["sieve"])
    receipt = job.receive(wrong, row("BH1", "2", "2"))
    (first, second), (id,) = receipt["received"], receipt["scheduled"]
    gone = {"withdrawn": True, "comment": "Never came"}
    assert job.client.refused("PATCH", f"/samples/{first}", **gone)[1] == "locked"
    job.change(id, sample=second).raise_for_status()
    assert lines(book, id) == samples.fetch(book, second).details
    job.client.ask("PATCH", f"/samples/{first}", **gone)
    assert [sample["id"] for sample in job.shown("/samples")["samples"]] == [second]


@pytest.mark.parametrize(
    ("depths", "kind"),
    [(("1.500", "0.260"), "3DP"), (("1.5", "2.0"), "1DP"), (("1.2", "3"), "XN")],
)
def test_the_clients_keys_go_back_letter_for_letter(job, depths, kind):
    keys = [
        ("bh 1", "007", depths[0], "D", ""),
        ("bh 1", "007", depths[0], "D", "C-9"),
        ("TP/2", "", depths[1], "", ""),
        ("TP/2", "1.10", depths[1], "B+D", "x"),
    ]
    rows = [row(*key, tests=["water content"], exact=True) for key in keys[:3]]
    ids = job.receive(*rows, row(*keys[3], exact=True))["scheduled"]
    for id in (*ids, job.typed("tp/2", "1.10", f"{float(depths[1])}")):
        job.client.edit(id, weighed).raise_for_status()
    sent = job.client.ask("GET", f"{job.path}/ags")["text"].encode()
    for group in groups_in(Source("a"), sent, ("SAMP", "LNMC"))[1]:
        assert [(f[0], f[2], f[1], f[3], f[4]) for _line, f in group.rows] == keys
    assert sent.count(f'"TYPE","ID","{kind}","X","PA"'.encode()) == 2


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(0, 30), st.sampled_from(".,/-"), st.integers(0, 500), st.booleans())
def test_padding_a_depth_never_moves_it(first, mark, second, in_feet):
    typed = f"{first}{mark}{second}{' ft' * in_feet}"
    before, after = (samples.read({"depth": text})[0] for text in (typed, padded_depth(typed)))
    assert before.depth == after.depth


def codes_in(pdf, pages):
    """What a scanner reads off each page, printed at 200 dots to the inch."""
    source = "".join(
        f'#page(width: auto, height: auto, margin: 0pt, image(pdf, format: "pdf", page: {n + 1}))'
        for n in range(pages)
    )
    source = f"#let pdf = bytes({tuple(pdf)})\n{source}"
    pictures = typst.compile(source.encode(), format="png", ppi=200)
    for png in pictures if isinstance(pictures, list) else [pictures]:
        grey = (imread(io.BytesIO(png))[..., 0] * 255).astype(np.uint8)
        yield sorted(code.text for code in zxingcpp.read_barcodes(grey))


def test_a_labels_code_opens_its_sample(job, address):
    ids = job.receive(row("BH1", "U1", "2"), row("گمانه ۲", "#a $b " * 9, "", "B"))["received"]
    links = [f"{address}#/samples/{id}" for id in ids]
    sheet = job.client.post(f"{job.path}/labels.pdf?lang=fa", json={"samples": ids}).content
    assert list(codes_in(sheet, 1)) == [links]
    roll = job.client.post(f"{job.path}/labels.pdf", json={"samples": ids, "roll": True}).content
    assert list(codes_in(roll, 2)) == [links[:1], links[1:]]
    assert "2.00 m" in PdfReader(io.BytesIO(roll)).pages[0].extract_text()


def test_every_test_has_a_bench_sheet_with_its_sample_filled_in(job):
    tests = [
        {"test": test, "due": "2026-05-04", "wording": "Their words"} for test in catalogue.TESTS
    ]
    ids = job.receive(row("BH7", "U3", "2", condition_on_receipt="Waxed", tests=tests))["scheduled"]
    pdf = job.client.post(f"{job.path}/bench-sheets.pdf", json={"sheets": ids}).content
    pages = [page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages]
    assert all("BH7" in page and "U3" in page for page in pages)
    firsts = [page for page in pages if "Waxed" in page]
    assert len(firsts) == len(catalogue.TESTS)
    assert all(words in page for page in firsts for words in ("2.00", "2026-05-04", "Their words"))


@pytest.mark.parametrize(
    "sent", [None, [1], [{}], [{"details": {"receipt number": "1"}}], [row("A", tests=["project"])]]
)
def test_a_malformed_list_is_refused(job, sent):
    assert job.client.refused("POST", f"{job.path}/samples", samples=sent) == (400, "bad_request")


def test_two_rows_that_differ_only_in_a_missing_type_are_asked_about(job):
    receipt = job.receive(row("BH1", "1", "2.5m"), row("BH1", "1", "2.5", "D"))
    assert (receipt["received"], [fault["row"] for fault in receipt["faults"]]) == ([], [0, 1])
    assert padded_depth("2.5m") == "2.50"


def test_a_scheduled_test_shows_the_clients_words_and_will_be_submitted(book, staff):
    wanted = {"test": "water content", "wording": "MC", "note": "Retain offcuts"}
    (id,) = Job(staff[0]).receive(row("BH1", "1", tests=[wanted]))["scheduled"]
    sheet = staff[0].ask("GET", f"/sheets/{id}")
    assert (sheet["asked"], "submit" in sheet["steps"]) == ("MC: Retain offcuts", True)
    assert staff[0].refused("POST", f"/sheets/{id}/submit", revision=1) == (400, "has_errors")
