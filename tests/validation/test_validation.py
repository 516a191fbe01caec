import json

import pytest
from pypdf import PdfReader

from khak.methods import catalogue
from khak.validation.reference import FOLDER, expectations, run_case

from support import khak

KNOWN = expectations()


@pytest.mark.parametrize("name", KNOWN)
def test_reference_case(name):
    assert [answer for answer in run_case(name, KNOWN[name]).answers if not answer.right] == []


def test_every_test_has_a_case_and_every_sheet_its_answers():
    sheets = {
        item.name.removesuffix(".csv") for item in FOLDER.iterdir() if item.name.endswith(".csv")
    }
    assert sheets <= KNOWN.keys()
    assert {run_case(name, KNOWN[name]).test.name for name in sheets} == catalogue.TESTS.keys()


@pytest.mark.parametrize(
    "changed",
    [
        {"results": {"water_content": {"from": 16.3, "to": 16.4, "unit": "%"}}},
        {"results": {"water_content": {"from": 16, "to": 17, "unit": ""}}},
        {"results": {"trials.9.water_content": None}},
        {"status": ["warning"]},
        {"checks": ["trials_disagree"]},
    ],
)
def test_another_answer_fails(changed):
    assert not run_case("water-content", KNOWN["water-content"] | changed).right


def test_the_command_writes_a_record(tmp_path):
    done = khak("validate", "--json", cwd=tmp_path)
    record = json.loads(done.stdout)
    assert (done.returncode, record["right"], len(record["cases"])) == (0, True, len(KNOWN))
    first_page = PdfReader(tmp_path / "khak-validation.pdf").pages[0].extract_text()
    assert record["installation"]["code"] in first_page
