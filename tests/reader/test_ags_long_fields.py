"""Fields of a million characters, which would take hours if their time grew with the square.

The files are model-written.
"""

import pytest

from khak.reader.ags.reported_tests import read_ags

from ags_files import group, only
from support import ids

LONG = 1_000_000


def row_of(text):
    (test,) = read_ags("a.ags", text.encode()).tests
    return test.general


def test_a_number_far_from_its_remark():
    row = row_of(group("LNMC", "MC:%", "20" + " " * LONG + "wet"))
    assert row.number("MC") == 20
    assert [check.id for check in row.checks] == ["remark_in_number"]


def test_a_depth_that_is_no_range():
    row = row_of(group("LNMC", "SAMP_TOP:m MC:%", "1to" * (LONG // 3) + "-~|20"))
    assert (row.number("SAMP_TOP"), row.number("MC")) == (None, 20)
    assert [check.id for check in row.checks] == ["not_a_number"]


@pytest.mark.parametrize(
    "remarks",
    ["[Sheet entries: a = " * (LONG // 20), "[a" + " " * LONG + "b]"],
    ids=["never closed", "spaces"],
)
def test_remarks_that_hold_no_entries(remarks):
    test = only(group("LNMC", "MC:% REM", f"20|{remarks}"))
    assert test.result.water_content == 20
    assert "unknown_label" not in ids(test)


def test_a_remark_of_many_lines():
    row = row_of(group("LNMC", "MC:% REM", "20|" + "wet\n" * (LONG // 4) + "clay"))
    assert row.words["REM"] == "wet " * (LONG // 4) + "clay"
