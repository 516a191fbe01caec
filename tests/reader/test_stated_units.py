"""A file's own unit is held against the one that a mapping or a sheet gives for it."""

import pytest

import khak

from saving import saved_in
from support import alarms

READINGS = "0,0\n1,40\n2,60\n3,70\n4,66\n5,60\n"
SIZE = "diameter (mm),38\nheight (mm),76\n"
MAPPING = """
[[part]]
test = "unconfined compression"
[part.cells]
"diameter (mm)" = "B1"
"height (mm)" = "B2"
"shortening (mm)" = "A4:A"
"load (N)" = "B4:B"
"""


@pytest.mark.parametrize(("unit", "cells"), [("lbf", ["B1"]), ("N", []), ("V", [])])
def test_a_loggers_line_of_units(tmp_path, unit, cells):
    sheet = "readings file,log.txt\nlogger columns,shortening (mm) = D; load (N) = L\n"
    files = {
        "s.csv": "test,unconfined compression\n" + SIZE + sheet,
        "log.txt": f"D,L\nmm,{unit}\n{READINGS}",
    }
    saved_in(tmp_path, files)
    (test,) = khak.read(tmp_path / "s.csv").tests
    assert alarms(test) == [("unit_differs", cell) for cell in cells]


@pytest.mark.parametrize(
    ("size", "load", "cells"), [("mm", "lbf", ["B3"]), ("cm", "N", ["A2"]), ("mm", "N", [])]
)
def test_a_forms_own_labels(tmp_path, size, load, cells):
    form = f"Diameter,38\nLength ({size}),76\nTravel (mm),Load ({load})\n{READINGS}"
    saved_in(tmp_path, {"f.csv": form, "m.toml": MAPPING})
    (test,) = khak.read(tmp_path / "f.csv", form=tmp_path / "m.toml").tests
    assert alarms(test) == [("unit_differs", cell) for cell in cells]


def test_rows_that_spell_the_wanted_word_with_points(tmp_path):
    mapping = '[[part]]\ntest = "water content"\nwhere = { Type = "MC" }\n[part.columns]\n'
    files = {
        "f.csv": "Type,Wet,Dry\nMC,120,100\nM.C.,121,100\nM.C.,122,100\nLL,150,100\nLL,151,100",
        "m.toml": mapping + '"wet soil (g)" = "Wet"\n"dry soil (g)" = "Dry"',
    }
    saved_in(tmp_path, files)
    (test,) = khak.read(tmp_path / "f.csv", form=tmp_path / "m.toml").tests
    assert alarms(test) == [("unmapped_readings", "B3"), ("unmapped_readings", "B4")]
