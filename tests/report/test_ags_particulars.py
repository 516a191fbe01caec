"""What an AGS file says of a test's standard, specimen and sampling."""

import pytest

from khak.report.ags.export import ags_of
from khak.report.rule_summary import standard_of

from ags_files import particular_sheets, read, rows_of
from support import project_of


def row_of(name, *sheets):
    return rows_of(ags_of(project_of(*sheets))[0], name)[0]


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("BS 1377-2:1990, 3.2", "BS 1377-2:1990, 3.2"),
        ("NF P94-050", "NF P94-050 (khak assumed ASTM D2216)"),
        ("", "Not stated (khak assumed ASTM D2216)"),
    ],
)
def test_an_assumed_standard_never_becomes_a_claim(typed, written):
    project = project_of(f'test,water content\nstandard,"{typed}"\nwater content (%),20')
    content = ags_of(project)[0]
    assert rows_of(content, "LNMC")[0]["LNMC_METH"] == written
    back = read(content)
    assert back.tests[0].standard == project.tests[0].standard
    assert standard_of(back.tests[0]) == standard_of(project.tests[0])
    assert rows_of(ags_of(back)[0], "LNMC")[0]["LNMC_METH"] == written


def test_the_particulars_have_their_headings():
    content = ags_of(project_of(*particular_sheets()))[0]
    for name, expected in {
        "PROJ": {"PROJ_MEMO": "Report number: R-17; Client address: 2 Mill Street"},
        "TRAN": {"TRAN_DATE": "2026-04-01"},
        "SAMP": {"SAMP_DTIM": "2026-02-27", "SAMP_WHO": "AB"},
        "LNMC": {"LNMC_LAB": "Valley Lab", "LNMC_CRED": "Body No. 0000"},
        "LLPL": {"LLPL_PREP": "wet sieved", "LLPL_TYPE": "FALL CONE", "LLPL_PL": "21"},
        "SHBG": {"SHBG_TYPE": "SMALL SBOX", "SHBG_COND": "UNDISTURBED", "SPEC_PREP": "trimmed"},
        "IDEN": {"IDEN_DATE": "2026-03-21"},
    }.items():
        assert rows_of(content, name)[0].items() >= expected.items()
    assert rows_of(content, "LLPL")[0]["LLPL_425"] == "62"
    assert [row["TRIT_MODE"] for row in rows_of(content, "TRIT")] == ["", "Brittle"]
    assert rows_of(content, "LUCT")[0]["LUCT_MODE"] == "Bulging + shear"
    assert "oven temperature is 130" in rows_of(content, "LNMC")[0]["LNMC_DEV"]


def test_what_has_no_heading_reads_back_from_the_remarks():
    back = read(ags_of(project_of(*particular_sheets()))[0])
    header = next(test.header for test in back.tests if test.name == "direct shear")
    assert (header.apparatus, header.specimen_condition) == ("Box 2; 60 mm", "intact")
    assert (str(header.date_received), header.remarks) == ("2026-03-02", None)


@pytest.mark.parametrize(("typed", "code"), [("Remolded", "REMOULDED"), ("not intact", None)])
def test_a_condition_gets_a_code_only_if_it_is_plain(typed, code):
    sheet = f"test,direct shear\nspecimen condition,{typed}\n\n"
    sheet += "normal stress (kPa),peak shear stress (kPa)\n50,40\n100,70\n200,130"
    assert row_of("SHBG", sheet).get("SHBG_COND") == code


@pytest.mark.parametrize(("cone", "code"), [("80 g", "80g/30deg"), ("CP-07", None), ("", None)])
def test_a_cone_is_written_only_if_the_sheet_names_its_kind(cone, code):
    sheet = f"test,atterberg limits\ncone,{cone}\nPL (%),20\n\n"
    sheet += "penetration (mm),water content (%)\n16,41\n18,43\n22,47\n24,49"
    assert (row_of("LLPL", sheet).get("LLPL_CONE") or None) == code
