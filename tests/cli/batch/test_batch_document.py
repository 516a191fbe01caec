"""A batch that is reduced in parts gives the bytes that it gives when reduced whole."""

import json
import random
from graphlib import TopologicalSorter

import pytest

from khak.cli.batch import document, parts, size
from khak.cli.batch.document import batch_document
from khak.cli.projects import json_text, levels_in
from khak.core.readings import fields_of, tables_of
from khak.demo import demo_files
from khak.language.locale import Locale
from khak.methods import catalogue
from khak.reader.read import read_project
from khak.report.document import project_json

from support import khak

WATER = "test,water content\n{}\nwater content (%),{}\n"
LOGGED = "test,unconfined compression\ndiameter (mm),38\nheight (mm),76\nreadings file,{}\n"
LOG = "displacement (mm),load (N)\n0,0\n1,50\n2,80\n3,95\n4,90\n5,80\n"


@pytest.fixture(autouse=True)
def small_parts(monkeypatch):
    monkeypatch.setattr(parts, "PART", 1)
    monkeypatch.setattr(document, "RUN", 3)


def write(folder, files):
    for name, content in files.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def same_in_parts(*paths, language="en"):
    """The document, once it is found to be the same both ways."""
    locale, project = Locale(language), read_project(paths)
    found = batch_document(paths, locale, 1)
    assert found.text == json_text(project_json(project, locale))
    assert found.levels == levels_in([project, *project.tests, *project.samples])
    return json.loads(found.text)


def ids_in(*owners):
    return {check["id"] for owner in owners for check in owner["checks"]}


@pytest.mark.parametrize(("seed", "lists"), [(1, True), (2, False)])
def test_the_demo_with_its_files_in_any_order(tmp_path, seed, lists):
    files = [(name, text) for name, text in demo_files() if lists or b"\nsample," in text]
    random.Random(seed).shuffle(files)
    write(tmp_path, {f"{n:02}-{name}": text for n, (name, text) in enumerate(files)})
    found = same_in_parts(tmp_path, language="fa" if lists else "en")
    assert "borrowed" in ids_in(*found["tests"])
    assert any(sample["specifications"] for sample in found["samples"]) == lists


def test_a_named_test_brings_what_it_takes_from_its_own_sample(tmp_path):
    demo = dict(demo_files())
    kept = ("embankment-l1", "equipment", "tp1-b1-co", "tp1-b1-specific")
    write(tmp_path, {name: text for name, text in demo.items() if name.startswith(kept)})
    cone, _coarse, compaction, _gravity = same_in_parts(tmp_path)["tests"]
    assert "borrowed" in ids_in(cone) & ids_in(compaction)
    write(tmp_path, {"z.csv": demo["tp1-b1-compaction.csv"].replace(b",TP1", b",Z")})
    assert "unknown_test_name" in ids_in(same_in_parts(tmp_path)["tests"][0])


def test_what_is_said_of_files_and_of_the_whole(tmp_path):
    files = {
        "a.csv": WATER.format("location,A\nsample,1\nsample id,X", 20),
        "b.csv": WATER.format("location,B\nsample,1", 21),
        "c.csv": WATER.format("location,A\nsample,1\nsample id,Y", 22),
        "d.csv": WATER.format("location,B\nsample,1", 21),
        "e.csv": WATER.format("location,A\nsample,1\nsample id,X", 20),
        "alone.csv": WATER.format("", 23),
        "bad.csv": WATER.format("", "wet"),
        "broken.xlsx": "no workbook",
        "logged.csv": LOGGED.format("log.csv"),
        "log.csv": LOG,
        "logged-too.csv": LOGGED.format("log.dat"),
        "log.dat": LOG,
        "notes.csv": "nothing,here",
        "photo.jpg": "",
        "project.csv": "test,project\nproject,P\nstandard,No such",
        "project2.csv": "test,project\nproject,Q",
        "spec.csv": "test,specification\n\nresult,greatest\nwater content,21",
        "spec-slip.csv": "test,specification\n\nresult,greatest\nwater contnet x,21",
        "unknown.csv": "test,no such test\na,1",
    }
    found = same_in_parts(write(tmp_path, files), tmp_path / "b.csv")
    assert ids_in(found) >= {"skipped", "read_twice", "several_project_sheets", "unknown_standard"}
    assert ids_in(*found["samples"]) >= {"kept_apart", "fails_specification"}


def test_a_specification_knows_the_other_results_of_every_part(tmp_path):
    files = {f"{n:02}.csv": WATER.format(f"location,{n}", 20) for n in range(30)}
    files["other.csv"] = "test,other result\nlocation,Z\n\nresult,value,unit\nglitter,3,mg/l"
    files["spec.csv"] = "test,specification\n\nresult,greatest\nglitter,5\nwater content,19"
    assert len(same_in_parts(write(tmp_path, files))["tests"]) == 31


@pytest.mark.parametrize(
    "files",
    [
        {"notes.csv": "nothing,here"},
        {"a.csv": WATER.format("", 20), "b.ags": ""},
        {"a.csv": WATER.format("", 20), "b.gds": ""},
        {"a.csv": LOGGED.format("b.csv"), "b.csv": LOGGED.format("c.csv"), "c.csv": LOG},
    ],
)
def test_files_that_cannot_be_read_apart_are_left_to_one_process(tmp_path, files):
    assert batch_document([write(tmp_path, files)], Locale(), 1) is None


def test_so_is_a_batch_in_which_a_file_is_saved_meanwhile(tmp_path, monkeypatch):
    def saving(*arguments):
        write(tmp_path, {"a.csv": WATER.format("", 20.5)})
        return parts.Plan(*arguments)

    monkeypatch.setattr(document, "Plan", saving)
    assert batch_document([write(tmp_path, {"a.csv": WATER.format("", 20)})], Locale(), 1) is None


def test_links_run_in_no_circle_so_the_order_of_reducing_cannot_matter():
    def linked(record):
        for declared in (*fields_of(record).values(), *tables_of(record).values()):
            yield from (link.test for link in declared.links)
        for table in tables_of(record).values():
            yield from linked(table.record)

    graph = {method.name: set(linked(method.readings)) for method in catalogue.methods()}
    order = list(TopologicalSorter(graph).static_order())
    assert order.index("specific gravity") < order.index("compaction") < order.index("sand cone")


@pytest.mark.parametrize(
    ("files", "cores", "jobs", "expected"),
    [(3, 4, None, 1), (6, 4, None, 3), (20, 4, None, 4), (20, 64, None, 8), (20, 64, 9, 9)],
)
def test_how_many_processes(tmp_path, monkeypatch, files, cores, jobs, expected):
    monkeypatch.setattr(size, "FILES_EACH", 2)
    monkeypatch.setattr(size, "_cores", lambda: cores)
    write(tmp_path, {f"{n}.csv": "" for n in range(files)})
    assert size.processes_for([tmp_path], jobs) == expected
    assert size.processes_for([tmp_path], jobs=1) == 1
    assert size.processes_for([tmp_path, tmp_path / "lab.khak"], jobs) == 1


def test_the_command_prints_the_same_and_ends_alike(tmp_path):
    files = {f"{n}.csv": WATER.format(f"location,{n}", 20) for n in range(2 * size.FILES_EACH)}
    write(tmp_path, files | {"99.csv": WATER.format("", "wet")})
    one, several = (khak("reduce", tmp_path, "--json", "--jobs", jobs) for jobs in (1, 2))
    assert (several.returncode, several.stdout, several.stderr) == (1, one.stdout, "")
