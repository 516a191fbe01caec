"""Each fault that the audit looks for, beside the honest file that it must leave alone."""

import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader

from ags_files import audited, group, group3
from support import khak

# D10 = 0.063, D30 = 0.6 and D60 = 6.3 mm; gravel 55, sand 35 and fines 10 %
CURVE = group(
    "GRAT", "SIZE:mm PERP:%", "63|100", "6.3|60", "2|45", "0.6|30", "0.425|27", "0.063|10", "0.02|5"
)
HUMP = group("CMPT", "MC:% DDEN:Mg/m3", "8|1.78", "10|1.87", "12|1.90", "14|1.87", "16|1.78")
BOX = group("SHBT", "NORM:kPa PEAK:kPa", "50|41", "100|70", "200|128")  # c = 12, φ = 30.1
CU = group("TRET", "CELL:kPa DEVF:kPa PWPI:kPa PWPF:kPa", "400|100|300|350", "500|200|300|400")


def grading(headings, row):
    return group("GRAG", headings, row) + CURVE


def increments(mv, end="0.620"):
    # From 100 to 200 kPa, mv = 0.080 / 1.700 / 0.1 = 0.47
    return group("CONS", "INCN INCF:kPa INCE INMV:m2/MN", "1|100|0.700|", f"2|200|{end}|{mv}")


def limits(row):
    return group("LLPL", "LL:% PL:% PI 425:%", row)


def findings(text):
    return [found.finding for found in audited(text).findings]


@pytest.mark.parametrize(
    "text",
    [
        limits("45|20|25|35") + CURVE,
        limits("45|20|26|"),
        limits("163|38|120|"),
        limits("24|NP|0|"),
        group("LDEN", "MC BDEN DDEN", "25|2.00|1.61"),
        grading("GRAV SAND FINE D30 D60 UC", "55.4|34.8|9.8|0.62|6.1|100"),
        group("GRAT", "SIZE PERP", "2|100", "0.063|40", "0.05|43"),
        group("CMPG", "MAXD MCOP", "1.91|13") + HUMP,
        increments("0.47"),
        increments("-0.47"),
        group("CONS", "INCN INCF INCE INMV", "1|25|0.45|", "2|50|0.45|0.17", "3|100|0.43|0.18"),
        group("CONS", "INCN INCF INCE INMV", "1|25|0.900|", "4|400|0.600|0.25"),
        group("SHBG", "PCOH PHI", "10|31") + BOX,
        group("SHBG", "PCOH PHI", "0|33") + BOX,
        group("TREG", "TYPE COH PHI", "CU|0|30") + CU,
        group("TRIT", "CELL DEVF CU", "45|242|120"),
        group3("TRIG", "TYPE CU", "UUM|64") + group3("TRIX", "CELL DEVF", "50|128", "100|181"),
        group("CONG", "MCI DDEN PDEN SATR", "26|1.60|#2.65|105"),
    ],
)
def test_rounding_and_honest_judgement_are_no_finding(text):
    assert [finding.check.message for finding in findings(text)] == []


@pytest.mark.parametrize(
    ("text", "heading", "recomputed", "cause"),
    [
        (limits("45|20|15|"), "LLPL_PI", 25, "miscopied"),
        (limits("24|NP|24|"), "LLPL_PI", 0, "non-plastic"),
        (group("LDEN", "MC BDEN DDEN", "25|2.00|1.40"), "LDEN_DDEN", 1.6, "miscopied"),
        (group("LDEN", "MC BDEN DDEN", "25|1.50|1.50"), "LDEN_DDEN", 1.2, "entered as the dry"),
        (group("CONG", "DDEN PDEN IVR", "1.50|2.70|0.600"), "CONG_IVR", 0.8, "miscopied"),
        (group("CONG", "MCI DDEN PDEN SATR", "20|1.50|2.70|98"), "CONG_SATR", 67.5, "miscopied"),
        (grading("D30:mm", "0.063"), "GRAG_D30", 0.6, "hold D10"),
        (grading("UC", "20"), "GRAG_UC", 100, "miscopied"),
        (grading("CC", "5"), "GRAG_CC", 0.907, "miscopied"),
        (grading("GRAV SAND FINE", "55|25|20"), "GRAG_FINE", 10, "another curve"),
        (group("GRAG", "SILT CLAY FINE", "30|20|30"), "GRAG_FINE", 50, "miscopied"),
        (group("CMPG", "MAXD MCOP", "1.99|12") + HUMP, "CMPG_MAXD", 1.9, "another curve"),
        (group("CMPG", "MAXD MCOP", "1.90|16") + HUMP, "CMPG_MCOP", 12, "another curve"),
        (increments("0.047"), "CONS_INMV", 0.4706, "decimal"),
        (
            group("CONS", "INCN IVR INCF INCE INMV", "1|1.000|50|0.900|0.20"),
            "CONS_INMV",
            1,
            "miscopied",
        ),
        (group("SHBG", "PCOH PHI", "12|36") + BOX, "SHBG_PHI", 30.11, "other points"),
        (group("SHBG", "PCOH PHI", "30|12") + BOX, "SHBG_PHI", 30.11, "swapped"),
        (group("TREG", "TYPE COH PHI", "CU|0|22") + CU, "TREG_PHI", 30, "other points"),
        (group("TREG", "TYPE", "CD") + CU, "TRET_PWPF", 300, "not drained"),
        (group("TRIT", "CELL DEVF CU", "45|242|240"), "TRIT_CU", 121, "not halved"),
    ],
)
def test_a_result_that_its_points_do_not_give(text, heading, recomputed, cause):
    (finding,) = findings(text)
    assert (finding.check.id, finding.stated.heading) == ("differs_from_stated", heading)
    assert finding.recomputed.value == pytest.approx(recomputed, rel=1e-3)
    assert cause in finding.cause


def test_a_negative_intercept_set_to_zero_overstates_the_strength():
    points = group("SHBT", "NORM PEAK", "100|40", "150|75", "200|110")  # τ = 0.7 σ − 30
    (finding,) = findings(group("SHBG", "PCOH PHI", "0|35") + points)
    assert "negative cohesion" in finding.cause


@pytest.mark.parametrize(
    ("text", "heading", "line"),
    [
        (group("GRAT", "SIZE PERP", "2|150", "0.063|40"), "GRAT_PERP", "4"),
        (group("GRAT", "SIZE PERP", "2|100", "0.6|40", "0.3|55"), "GRAT_PERP", "6"),
        (group("GRAG", "GRAV SAND FINE", "50|40|30"), "GRAG_GRAV", "4"),
        (limits("20|45||"), "LLPL_PL", "4"),
        (group("LNMC", "MC", "-4"), "LNMC_MC", "4"),
        (group("LDEN", "MC BDEN DDEN", "25|1.60|2.00"), "LDEN_DDEN", "4"),
        (group("LDEN", "MC BDEN DDEN", "30|2.34|1.80"), "LDEN_DDEN", "4"),
        (group("LDEN", "BDEN:Mg/m3", "1950"), "LDEN_BDEN", "4"),
        (group("RELD", "DMAX DMIN", "1.40|1.80"), "RELD_DMIN", "4"),
        (group("SHBT", "NORM PEAK RES", "100|50|70"), "SHBT_RES", "4"),
        (increments("", end="0.790"), "CONS_INCE", "5"),
        (group3("TRIX", "CELL DEVF PWPF", "120|239|400"), "TRIX_PWPF", "4"),
    ],
)
def test_what_no_soil_can_do(text, heading, line):
    (finding,) = findings(text)
    assert (finding.check.id, finding.check.level) == ("impossible_result", "repeat")
    assert (finding.stated.heading, finding.check.cell.address) == (heading, line)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (limits("45|20|25|73") + CURVE, "percentage retained"),
        (
            limits("45|20|25|") + group("GRAT", "SIZE PERP", "2|100", "0.425|80", "0.063|2"),
            "another",
        ),
        (limits("|NP||") + group("GRAT", "SIZE PERP", "0.425|100", "0.002|50"), "another"),
        (group("LPDN", "PDEN", "2.31") + group("CMPG", "PDEN", "#2.65") + HUMP, "not used"),
        (group("LNMC", "MC", "14") + group("TRIT", "IMC CELL DEVF", "45|50|80"), "another"),
    ],
)
def test_tests_of_one_sample_that_cannot_both_be_right(text, cause):
    (finding,) = findings(text)
    assert finding.check.id == "contradicts_other_test"
    assert cause in finding.cause
    assert findings(text.replace('"BH1"', '"BH2"', 1)) == []


@given(st.floats(0.4, 3), st.floats(0.0005, 0.12), st.integers(5, 800), st.integers(2, 4))
def test_a_true_mv_passes_however_its_void_ratios_were_rounded(before, strain, stress, places):
    after = before - strain * (1 + before)
    rows = f"1|{stress}|{before:.{places}f}|", f"2|{2 * stress}|{after:.{places}f}|"
    mv = f"{1000 * strain / stress:.1e}"
    assert findings(group("CONS", "INCN INCF INCE INMV", rows[0], rows[1] + mv)) == []


@given(st.floats(0, 30), st.floats(15, 42), st.integers(20, 200))
def test_a_true_envelope_passes_and_one_ten_degrees_steeper_does_not(cohesion, angle, least):
    slope = math.tan(math.radians(angle))
    rows = [f"{normal}|{cohesion + normal * slope:.0f}" for normal in (least, 2 * least, 4 * least)]
    points = group("SHBT", "NORM PEAK", *rows)
    assert not findings(group("SHBG", "PCOH PHI", f"{cohesion:.0f}|{angle:.0f}") + points)
    assert findings(group("SHBG", "PCOH PHI", f"{cohesion:.0f}|{angle + 10:.1f}") + points)


@pytest.fixture
def faulty(tmp_path):
    path = tmp_path / "theirs.ags"
    parts = limits("45|20|21|"), increments("0.047"), group("RELD", "DMAX DMIN", "1.40|1.48")
    path.write_bytes("".join([*parts, group("CMPG", "MAXD", "1.99"), HUMP]).encode())
    return path


def test_json_has_the_stated_values_and_the_worst_finding_first(faulty):
    document = json.loads(khak("audit", faulty, "--json").stdout)
    order = [finding["heading"] for finding in document["findings"]]
    assert order[0] == "RELD_DMIN"
    assert sorted(order[1:]) == ["CMPG_MAXD", "CONS_INMV", "LLPL_PI"]
    index = document["findings"][order.index("LLPL_PI")]
    assert (index["cell"], index["stated"], index["recomputed"]) == ("4", 21, 25)
    test = document["tests"][index["test_index"]]
    assert test["results"]["plasticity_index"].items() >= {"value": 25, "stated": 21}.items()
    assert (test["status"], test["checks"][0]["id"]) == ("warning", "differs_from_stated")
    (oedometer,) = (test for test in document["tests"] if test["test"] == "oedometer")
    assert oedometer["tables"]["increments"]["rows"][1]["stated"]["mv"] == 0.047


def test_the_terminal_and_the_exit_status(tmp_path):
    path = tmp_path / "theirs.ags"
    rows = [f"{n}|45|242|242" for n in range(5)]
    path.write_bytes(group("TRIT", "SAMP_REF CELL:kPa DEVF:kPa CU:kPa", *rows).encode())
    done = khak("audit", tmp_path)
    assert done.returncode == 0
    assert "line 4: TRIT_CU is 242 kPa, but 121 kPa follows from TRIT_DEVF" in done.stdout
    assert "4 more tests, on lines 5-8" in done.stdout
    assert khak("audit", path, "--strict").returncode == 1


def test_the_pdf_shows_the_finding_with_its_chart(faulty):
    pdf = faulty.with_suffix(".pdf")
    khak("audit", faulty, "-o", pdf)
    text = " ".join(page.extract_text() for page in PdfReader(pdf).pages)
    assert "CMPG_MAXD" in text
    assert "Compaction curve" in text
