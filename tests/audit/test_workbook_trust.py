"""A mapping that misreads a sound form gives a doubt and no finding, and hides no odd formula."""

import pytest
from drawn_forms import Drawn

from khak.audit.files import audit_files
from khak.language.locale import Locale
from khak.report.blocks import Heading, Paragraph
from khak.report.workbook_audit import audits_blocks, audits_json

TINS = """== Page
Tin | 20
Wet | 80
Dry | 70
Water content | =(B2-B3)/(B3-B1)*100
Ring | 14.29
Load | =B5*2
Water content | =B6*0.6
"""
SINGLE = """[[part]]
test = "water content"
{}
[part.cells]
"tin mass (g)" = "B1"
"tin and wet soil (g)" = "B2"
"tin and dry soil (g)" = "B3"
[part.stated]
"water content (%)" = "{}"
"""
GRADING = """== Page
Dry | 1000
4.75 | 100 | =B2/$B$1*100 | =C2 | =100-D2
2 | 200 | v | =D2+C3 | v
0.425 | 300 | v | v | v
"""
EACH_ROW = """[[part]]
test = "sieve"
each = "sample"
[part.cells]
"dry soil (g)" = "B1"
"sieve (mm)" = "A2, A3, A4"
"retained (g)" = "B2, B3, B4"
[part.stated]
"cumulative percent retained (%)" = "D2, D3, D4"
"percent retained (%)" = "C2, C3, C4"
"passing (%)" = "E2, E3, E4"
"""
NUMBERED = "== Page\n11 | 12 | 13\n"  # the row that numbers a table's columns
DENSITY = """[[part]]
test = "density"
unproved = ["bulk density"]
[part.cells]
"water content (%)" = "A1"
"bulk density (g/cm3)" = "B1"
[part.stated]
"dry density (g/cm3)" = "C1"
"""
SIDEWAYS = """== In
Tin | 20 | 21 | 22
Wet | 80 | 84 | 89
Dry | 70 | 73 | 77
== Out
x
=(In!B2-In!B3)/(In!B2-In!B1)*100
=(In!C2-In!C3)/(In!C2-In!C1)*100
=(In!D2-In!D3)/(In!D2-In!D1)*100
"""
ROWS = """[[part]]
test = "water content"
worksheets = "In"
[part.cells]
"tin mass (g)" = "B1:1"
"tin and wet soil (g)" = "B2:2"
"tin and dry soil (g)" = "B3:3"
"""


def audited(text, mapping=None):
    mappings = mapping and {"form.toml": f"format = 2\n{mapping}".encode()}
    return audit_files([("a.xlsx", Drawn(text).xlsx())], mappings)


@pytest.mark.parametrize(
    ("text", "mapping", "cell"),
    [
        (TINS.replace("=B6*0.6", "=(B2-B3)/B1*30"), SINGLE.format("", "B7"), None),
        (TINS.replace("=B6*0.6", "=B2-B3+B5"), SINGLE.format("", "B7"), "B7"),
        (TINS.replace("=B6*0.6", "=B6/2"), SINGLE.format("", "B7"), "B7"),
        (GRADING, EACH_ROW, "D3"),
        (NUMBERED, DENSITY, "C1"),
    ],
    ids=[
        "from its readings",
        "from one more",
        "from other cells",
        "rows taken for samples",
        "column numbers",
    ],
)
def test_a_cell_is_not_blamed_for_a_misreading(text, mapping, cell):
    audits = audited(text, mapping)
    assert bool(audits.workbooks.findings) == (cell is None)
    checks = (check for test in audits.project.tests for check in test.checks)
    doubted = [check.cell.address for check in checks if check.id == "differs_from_form"]
    assert doubted[:1] == [cell] * bool(cell)
    said = " ".join(b.text for b in audits_blocks(audits) if isinstance(b, Paragraph))
    assert ("No fault was proved" in said, "No number" in said) == (bool(cell), False)


def test_a_line_on_another_worksheet_is_found_by_its_formulas():
    assert not audited(
        SIDEWAYS.replace("/(In!B2", "/(In!B3")
        .replace("/(In!C2", "/(In!C3")
        .replace("/(In!D2", "/(In!D3"),
        ROWS,
    ).workbooks.findings
    ((fault, _test),) = audited(SIDEWAYS, ROWS).workbooks.findings
    assert (fault.cell.address, fault.recomputed) == ("A2", pytest.approx(20))
    assert "wet mass" in fault.cause


@pytest.mark.parametrize("mapping", [None, SINGLE.format("", "B4")])
def test_a_fault_outside_any_test_is_reported(mapping):
    text = "== Sums\nq | 7.6\nz | =PI()*B1^2/2\n"
    audits = audited(TINS + text if mapping else text, mapping)
    (finding,) = audits_json(audits, Locale())["findings"]
    assert (finding["sheet"], finding["cell"], finding["test_index"]) == ("Sums", "B2", None)
    assert "Sums" in next(b.text for b in audits_blocks(audits) if isinstance(b, Heading))
    assert "differs_from_stated" in [check.id for check in audits.project.checks]


STRENGTHS = """== Sums
100 | 120 | =B1/2
200 | 126 | v
400 | 132 | v

Mean | =AVERAGE(C1:C3)
== Report
Undrained shear strength | =ROUND(Sums!B5,0)
"""
SPECIMENS = """[[part]]
test = "triaxial uu"
worksheets = "Sums"
[part.cells]
"cell pressure (kPa)" = "A1:A3"
"deviator stress (kPa)" = "B1:B3"
[part.stated]
"undrained shear strength (kPa)" = "'Report'!B1"
"""


def test_a_wrong_result_is_traced_back_through_a_report_and_a_mean():
    assert not audited(STRENGTHS, SPECIMENS).workbooks.findings
    ((fault, _test),) = audited(STRENGTHS.replace("B1/2", "B1/3"), SPECIMENS).workbooks.findings
    assert (fault.cell.address, fault.stated, fault.recomputed) == ("C1", 40, pytest.approx(60))
