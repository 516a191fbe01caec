"""Slips that the audit must trace, and habits and real ground that it must leave alone.

The files are model-written.
"""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from khak.audit import findings_in, slip_search

from ags_files import audited, group, group3
from support import khak

PLACE = "SAMP_TOP:m SPEC_DPTH:m"
SAND = group("GRAT", "SIZE PERP", "2|100", "0.6|80", "0.3|35", "0.2|10", "0.063|1")  # Hazen: 4e-4
HUMP = ["8|1.78", "10|1.87", "12|1.90", "14|1.87", "16|1.78"]


def findings(text):
    return findings_in("a.ags", text.encode())


def hole(name, headings, *rows):
    """One sample a metre, from 1 m down."""
    placed = [f"{depth}|{depth}|{row}" for depth, row in enumerate(rows, 1)]
    return group(name, f"{PLACE} {headings}", *placed)


def waters(*values):
    return hole("LNMC", "MC:%", *values)


def log(*strata):
    return group("GEOL", "TOP BASE DESC", *strata, keys={"LOCA_ID": "BH1"})


def limits(row):
    return group("LLPL", "LL:% PL:% PI", row)


def water(value):
    return group("LNMC", "MC:%", str(value))


def strengths(*values):
    rows = [f"{n}|{50 * n}|{104 + 18 * n}|{cu}" for n, cu in enumerate(values, 1)]  # 61, 70, 79
    return group("TRIT", "TESN CELL DEVF CU", *rows)


def permeability(value, unit="m/s"):
    return group("PTST", f"K:{unit}", value)


@pytest.mark.parametrize(
    "text",
    [
        strengths(70, 70, 70),
        strengths(61, 61, 61),
        strengths(70, "", ""),
        group("TRIT", "SPEC_REF CELL DEVF CU", "1|50|122|70", "2|100|140|70", "3|200|158|70"),
        group("TRIT", "CELL DEVF CU", "50|60|26"),  # 8 kPa of membrane
        limits("110|38|76"),  # 114 to two figures
        hole(
            "LDEN", "MC BDEN DDEN", "20|2.00|1.60", "21|2.00|1.70", "30|1.90|1.50", "25|1.90|1.60"
        ),
        # The set's water content beside each specimen's densities, at 26, 30 and 35 %
        group("SHBT", "TESN MCI BDEN DDEN", "1|30|1.89|1.50", "2|30|1.86|1.43", "3|30|1.82|1.35"),
        group("LPDN", "SAMP_REF PDEN", "9|3.40") + group("LDEN", "MC BDEN DDEN", "15|2.53|2.20"),
        # 1.90 and 12 % with a quarter of stones put back
        group("CMPG", "200 MAXD MCOP", "25|2.04|9") + group("CMPT", "MC DDEN", *HUMP),
        group("CMPT", "MC DDEN", "0.3|1.70", "4|1.64", "8|1.68", "12|1.72", "15|1.69"),
        group("GRAG", "GRAV SAND FINE", "30|50|20")
        + group("GRAT", "SIZE PERP", "20|100", "4.75|70", "2|55", "0.075|20", "0.063|18"),
        group("GRAG", "GRAV SAND FINE", "50|37.5|12.5")
        + group("GRAT", "SIZE PERP", "125|100", "63|80", "2|40", "0.063|10"),
    ],
)
def test_a_laboratorys_convention_is_no_fault(text):
    assert [finding.check.message for finding in findings(text)] == []


@pytest.mark.parametrize(
    "text",
    [
        waters(25, 27, 260, 26, 28),  # peat, for all that the file says
        waters(25, 27, 2.6, 26, 28),  # or gravel
        waters(25, 27, 26, 72, 75, 70),
        waters(25, 27, 26, 28, 72),
        waters(25, 27, 72, 26, 28) + log("0|2.5|Firm CLAY", "2.5|3.5|Soft SILT", "3.5|9|Firm CLAY"),
        waters(25, 27, 72, 26, 28) + log("0|9|Firm CLAY with pockets of peat"),
        waters(25, 27, 72, 26, 28) + log("0|9|MADE GROUND: clay and brick"),
        waters(25, 27, 72, 26, 28) + log("0|9|Structureless CHALK"),
        waters(25, 27, 72, 26, 28) + hole("LLPL", "LL PL", "50|22", "52|23", "105|48"),
        waters(0.3, 6, 8, 9, 12, 14, 15, 18, 20, 21) + log("0|1.5|Dune SAND", "1.5|12|Silty SAND"),
        waters(52, 54, 51) + hole("LLPL", "LL PL", "32|20", "33|21", "31|20"),  # quick clay
        water(620) + limits("480|290|190"),
        water(3.5) + limits("40|20|20"),  # air dry
        permeability("2E-4") + SAND,
        permeability("4E-8") + limits("45|20|25"),  # compacted dry
        hole("PTST", "K:m/s", "2E-10", "3E-10", "3E-8", "1E-10", "4E-10")
        + log("0|2.5|Stiff CLAY", "2.5|3.5|Sandy SILT", "3.5|9|Stiff CLAY"),
    ],
)
def test_unusual_ground_is_no_fault(text):
    assert [finding.check.message for finding in findings(text)] == []


@pytest.mark.parametrize(
    ("text", "heading", "line", "suggestion", "cause"),
    [
        (water("0.31") + limits("68|27|41"), "LNMC_MC", 4, "31", "fraction"),
        (water(72) + limits("45|20|25"), "LNMC_MC", 4, "27", "digits"),
        (waters(25, 28, 72, 26, 29), "LNMC_MC", 6, "27", "digits"),
        (waters(25, 28, "0.27", 26, 29), "LNMC_MC", 6, "27", "fraction"),
        (waters(25, 28, 270, 26) + log("0|9|Firm CLAY"), "LNMC_MC", 6, "27", "decimal"),
        (water(51) + group("LDEN", "MC BDEN DDEN", "16|2.09|1.80"), "LNMC_MC", 4, "15", "digits"),
        (limits("72|15|12"), "LLPL_LL", 4, "27", "digits"),
        (limits("45|25|2"), "LLPL_PI", 4, "20", "decimal"),
        (limits("20|45|25"), "LLPL_PL", 4, "20", "columns"),
        (
            hole("LLPL", "LL PL", "35|17", "36|18", "340|17", "33|16"),
            "LLPL_LL",
            6,
            "34",
            "decimal",
        ),
        (group3("CLSS", "NMC LL PL", "48|21|20"), "CLSS_NMC", 4, "21", "columns"),
        (group("LDEN", "MC BDEN DDEN", "0.25|2.00|1.60"), "LDEN_MC", 4, "25", "fraction"),
        (group("LDEN", "MC BDEN DDEN", "25|1.59|1.56"), "LDEN_BDEN", 4, "1.95", "digits"),
        (group("LDEN", "MC BDEN DDEN", "25|1950|1.56"), "LDEN_BDEN", 4, "1.95", "unit"),
        (group("LDEN", "MC BDEN:kg/m3 DDEN", "25|1590|1.56"), "LDEN_BDEN", 4, "1950", "digits"),
        (group("LDEN", "MC BDEN", "30|2.91"), "LDEN_BDEN", 4, None, "is wrong"),
        (
            group("GRAT", "SIZE PERP", "2|85", "1|27", "0.6|60", "0.3|45"),
            "GRAT_PERP",
            5,
            "72",
            "digits",
        ),
        (
            group("GRAT", "SIZE PERP", "2|1.00", "1|0.72", "0.6|0.60"),
            "GRAT_PERP",
            4,
            "100",
            "fraction",
        ),
        (group("CMPT", "MC DDEN", *HUMP).replace('"12"', '"0.12"'), "CMPT_MC", 6, "12", "fraction"),
        (
            group("CMPG", "MAXD MCOP", "1.75|71") + limits("45|20|25"),
            "CMPG_MCOP",
            4,
            None,  # 17 or 7.1
            "miscopied",
        ),
        (group("CBRT", "MCT MCBT", "17|18", "16|17", "61|17"), "CBRT_MCT", 6, "16", "digits"),
        (strengths(61, 70, 97), "TRIT_CU", 6, "79", "digits"),
        (strengths(170, 170, 170), "TRIT_CU", 4, None, "miscopied"),
        (
            group("TRIT", "TESN DEVF", "1|120", "2|1350", "3|140"),
            "TRIT_DEVF",
            5,
            "135",
            "decimal",
        ),
        (group("LUCT", "IWC UCS", "48|600") + limits("50|22|28"), "LUCT_UCS", 4, None, "decimal"),
        (
            group("SHBT", "NORM PEAK", "50|41", "100|700", "200|128")
            + group("SHBG", "PCOH PHI", "12|30"),
            "SHBT_PEAK",
            5,
            "70",
            "decimal",
        ),
        (permeability("3E-2") + SAND, "PTST_K", 4, "3E-4", "unit"),
        (permeability("3E-6") + SAND, "PTST_K", 4, "3E-4", "unit"),
        (permeability("3", "cm/s") + SAND, "PTST_K", 4, "0.03", "unit"),
        (permeability("4E-7") + limits("45|20|25"), "PTST_K", 4, None, "unit"),
        (
            # k = 1.6 m2/yr × 0.4 m2/MN × 9.81 kN/m3 = 2e-10 m/s
            permeability("2.0E-8") + group("CONS", "INCN INMV CVRT", "1|0.4|1.6"),
            "PTST_K",
            4,
            "2.0E-10",
            "unit",
        ),
        (
            hole("PTST", "K:m/s", "2E-10", "3E-10", "3E-8", "1E-10") + log("0|9|Stiff CLAY"),
            "PTST_K",
            6,
            "3E-10",
            "unit",
        ),
    ],
)
def test_a_slip_is_traced_to_its_number(text, heading, line, suggestion, cause):
    (finding,) = findings(text)
    assert (finding.stated.heading, finding.check.cell.address) == (heading, str(line))
    assert finding.check.suggestion == suggestion
    assert cause in finding.cause


def test_a_shifted_column_is_one_finding():
    liquid, plastic = [45, 62, 38, 55, 70, 41], [20, 27, 17, 24, 30, 19]
    rows = [
        f"{ll}|{late}|{ll - pl}"
        for ll, pl, late in zip(liquid, plastic, [20, *plastic], strict=False)
    ]
    (finding,) = findings(hole("LLPL", "LL PL PI", *rows))
    assert "LLPL_PL probably stands one row too low" in finding.cause
    assert len(finding.also) >= 3


def test_a_column_shifted_against_another_group():
    true = [18, 31, 22, 40, 16, 27, 36, 20]
    specimens = hole("TRIT", "IMC", *true)
    assert findings(waters(*true) + specimens) == []
    (finding,) = findings(waters(*true[1:]) + specimens)
    assert "LNMC_MC probably stands one row too high" in finding.cause


def test_a_column_shifted_within_one_test():
    # 100, 90, 70, 45, 25 and 10 % pass.
    rows = "63|100", "20|100", "6.3|90", "2|70", "0.6|45", "0.063|25", "0.02|10"
    text = group("GRAG", "GRAV SAND FINE", "55|35|10") + group("GRAT", "SIZE PERP", *rows)
    (finding,) = findings(text)
    assert "GRAT_PERP probably stands one row too low" in finding.cause


def test_a_column_of_fractions_is_told_once_and_marks_each_test(tmp_path):
    path = tmp_path / "theirs.ags"
    path.write_bytes((waters(0.25, 0.27, 0.31, 0.26, 0.28) + limits("45|20|25")).encode())
    document = json.loads(khak("audit", path, "--json").stdout)
    (finding,) = document["findings"]
    assert sorted([finding["cell"], *finding["also"]]) == list("45678")
    first = [test["checks"][0] for test in document["tests"] if test["test"] == "water content"]
    assert [check["suggestion"] for check in first] == ["25", "27", "31", "26", "28"]


def test_separate_faults_under_one_heading_are_not_merged():
    rows = ["45|20|25"] * 12 + ["45|20|15", "50|20|41", "60|25|22", "38|18|9"]
    assert len(findings(hole("LLPL", "LL PL PI", *rows))) == 4


def test_the_search_for_slips_is_bounded(monkeypatch):
    trials = []
    original = slip_search.changed
    monkeypatch.setattr(slip_search, "changed", lambda *args: trials.append(1) or original(*args))
    rows = [f"{40 + n % 31}|{15 + n % 7}|{3 + n % 5}" for n in range(1000)]
    found = findings(hole("LLPL", "LL PL PI", *rows))
    assert sum(1 + len(finding.also) for finding in found) == 1000
    assert len(trials) <= 2 * (slip_search.TRIALS + 1000)


@given(st.lists(st.floats(-0.2, 0.2), min_size=3, max_size=12), st.floats(8, 300))
def test_natural_scatter_in_one_stratum_is_no_fault(scatter, middle):
    assert findings(waters(*(f"{middle * (1 + off):.2g}" for off in scatter))) == []


@settings(max_examples=25)
@given(
    st.lists(
        st.sampled_from(["", "0", "-3", "0.2", "1", "27", "72", "1e9", "#2", "x"]),
        min_size=24,
        max_size=24,
    )
)
def test_any_numbers_are_audited_without_a_fault_of_khaks(cells):
    def rows(width):
        return ["|".join(cells[n : n + width]) for n in range(0, 5 * width, width)]

    text = hole("LNMC", "MC", *rows(1)) + hole("LLPL", "LL PL", *rows(2))
    text += hole("LDEN", "MC BDEN", *rows(2)) + hole("PTST", "K", *rows(1))
    text += group("CMPT", "MC DDEN", *rows(2)) + group("TRIT", "IMC CELL DEVF CU", *rows(4))
    text += hole("CMPG", "200 MAXD MCOP", *rows(3)) + group("GRAT", "SIZE PERP", *rows(2))
    lines = text.count("\n")
    assert all(found.finding.check.cell.row < lines for found in audited(text).findings)


def test_a_density_too_large_to_round_is_a_finding():
    (finding,) = findings(group("LDEN", "BDEN:Mg/m3", "2e30"))
    assert (finding.check.id, finding.stated.heading) == ("impossible_result", "LDEN_BDEN")
    assert finding.check.suggestion is None
