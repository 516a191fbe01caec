"""How columns find their table, on a form shaped like a shear test."""

import csv

import numpy as np
import pytest

from khak.core.method import SheetType
from khak.core.places import Source
from khak.core.readings import Readings, Row, Series, quantity, table, text
from khak.core.text import Text
from khak.formats.grid import Grid
from khak.reader.layout.grid_layout import sheet_of
from khak.reader.read import entry_of

from support import check_of, ids

HELP = Text("")


class Shear(Series):
    shortening: object = quantity(Text("shortening"), "mm", HELP)
    load: object = quantity(Text("load"), "N", HELP)


class Step(Row):
    b: object = quantity(Text("b value"), "", HELP)


class Specimen(Row):
    specimen: object = text(Text("specimen"), HELP, key=True)
    pressure: object = quantity(Text("pressure"), "kPa", HELP, starts_group=True)
    height: object = quantity(Text("height"), "mm", HELP)
    shear: object = table(Text("Shear"), Shear)
    steps: object = table(Text("Steps"), Step)


class Strength(Readings):
    rate: object = quantity(Text("rate"), "mm/min", HELP)
    specimens: object = table(Text("Specimens"), Specimen)


SHEET_TYPE = SheetType(name=Text("strength"), title=Text("Strength"), readings=Strength)


def bound(*lines):
    rows = [[cell or None for cell in row] for row in csv.reader(lines)]
    return entry_of(sheet_of(Grid(Source("a.csv"), rows), SHEET_TYPE), SHEET_TYPE)


def test_single_values_make_one_specimen():
    entry = bound("height (cm),7.6", "rate (mm/min),1", "shortening (mm),load (kN)", "0,0", "1,2")
    (specimen,) = entry.readings.specimens
    assert (entry.readings.rate, specimen.specimen, specimen.height) == (1, "1", 76)
    assert specimen.shear.load.tolist() == [0, 2000]
    assert specimen.shear.cell("load", index=1).address == "B5"
    assert specimen.steps == ()


def test_an_empty_key_means_as_above_and_a_second_table_adds_to_each_specimen():
    first, second = bound(
        "specimen,pressure (kPa),shortening (mm),load (N)",
        *("A,50,0,0", ",,1,10", "B,100,0,0", ",,1,20", ",,2,"),
        *("specimen,height (mm)", "B,77", "A,76"),
        *("specimen,b value", "A,0.5", ",0.97"),
    ).readings.specimens
    assert (first.pressure, first.height, second.pressure, second.height) == (50, 76, 100, 77)
    np.testing.assert_equal(second.shear.load, [0, 20, np.nan])
    assert [step.b for step in first.steps] == [0.5, 0.97]


def test_without_a_key_a_new_pressure_starts_a_specimen_even_one_seen_before():
    entry = bound("pressure (kPa),load (N)", "50,1", "50,2", "100,3", ",4", "50,5")
    found = [(s.pressure, s.shear.load.tolist()) for s in entry.readings.specimens]
    assert found == [(50, [1, 2]), (100, [3, 4]), (50, [5])]


def test_a_second_table_may_name_unnamed_specimens_by_their_place():
    entry = bound(
        "pressure (kPa),load (N)", "50,1", "100,2", "200,3", "specimen,height (mm)", "2,77"
    )
    found = [(s.pressure, s.height) for s in entry.readings.specimens]
    assert found == [(50, None), (100, 77), (200, None)]


@pytest.mark.parametrize("heading", ["specimen", "pressure (kPa)"])
def test_a_row_of_dashes_under_the_heading_is_no_specimen(heading):
    entry = bound(f"{heading},load (N)", "-,-", "1,10", "2,20")
    assert [specimen.specimen for specimen in entry.readings.specimens] == ["1", "2"]


def test_without_readings_each_row_is_a_specimen():
    entry = bound("height (mm),76", "pressure (kPa),50,50,100")
    assert [(s.pressure, s.height) for s in entry.readings.specimens] == [
        (50, 76),
        (50, 76),
        (100, 76),
    ]


def test_excluding_a_first_reading_keeps_its_specimen_and_hides_its_fault():
    entry = bound("pressure (kPa),load (N),exclude", "50,oops,yes", ",2,", "100,3,yes")
    (specimen,) = entry.readings.specimens
    assert (specimen.pressure, specimen.shear.load.tolist()) == (50, [2])
    assert ids(entry) == {"excluded"}


def test_excluding_a_specimen_drops_its_readings():
    entry = bound(
        *("specimen,pressure (kPa),exclude", "A,50,yes", "B,100,"),
        *("specimen,load (N)", "A,1", "B,2"),
    )
    assert [specimen.specimen for specimen in entry.readings.specimens] == ["B"]


def test_excluding_a_whole_stage_keeps_the_specimen():
    entry = bound(
        *("specimen,b value,exclude", "A,0.5,yes"),
        *("specimen,load (N)", "A,1"),
    )
    (specimen,) = entry.readings.specimens
    assert (specimen.steps, len(specimen.shear)) == ((), 1)


@pytest.mark.parametrize(
    ("lines", "fault", "cell"),
    [
        (["specimen,height (mm),load (N)", "A,76,0", ",77,1"], "several_values", "B3"),
        (["rate (mm/min),1,2"], "several_values", "C1"),
        (["height (mm),76", "height (mm),77"], "repeated_label", "A2"),
        (["shortening (mm),load (N)", "0,nan"], "not_a_number", "B2"),
        (["shortening (mm),load (N)", "0,1_0"], "not_a_number", "B2"),
        (["shortening (mm),load (kPa)", "0,1"], "wrong_unit", "B1"),
        (["specimen,load (N)", ",1", "A,2"], "missing_key", "A2"),
        (
            ["specimen,height (mm)", "A,76", "B,76", "shortening (mm),load (N)", "0,0"],
            "missing_key",
            "A4",
        ),
    ],
)
def test_a_fault_names_its_cell(lines, fault, cell):
    entry = bound(*lines)
    assert entry.readings is None
    assert check_of(entry, fault).cell.address == cell


def test_a_specimen_knows_the_cell_in_which_a_value_is_missing():
    entry = bound("specimen,height (mm),load (N)", "A,76,1", "B,,2", ",,3")
    assert entry.readings.specimens[1].missing("height").check.cell.address == "B3"
