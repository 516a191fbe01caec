"""Consolidation and swell sheets in the layouts of a bench, against soils of known behaviour."""

import numpy as np
import pytest
from pytest import approx

from support import ids, reduced

STRESS = 12.5 * 2.0 ** np.arange(8)
# Cr 0.04 up to 150 kPa and Cc 0.35 beyond; with e0 = 1 and 20 mm, a unit of e is 10 mm.
MM = 10 * (0.04 * np.log10(STRESS / 5) + 0.31 * np.log10(np.maximum(STRESS / 150, 1)))
RING = "diameter (mm),75\nheight (mm),20\n"


def table(heading, *columns):
    return "\n".join([heading, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def oedometer(heading, readings, lines="initial void ratio,1", stress=STRESS):
    return reduced(f"test,oedometer\n{RING}{lines}\n{table(heading, stress, readings)}")


@pytest.mark.parametrize(
    ("heading", "readings", "warnings"),
    [
        ("stress (kPa),final height (mm)", 20 - MM, set()),
        ("effective stress (kPa),settlement (mm)", MM, set()),
        ("stress (kPa),strain (-)", MM / 20, set()),
        ("stress (kPa),change in height (mm)", -MM, {"sign_reversed"}),
    ],
)
def test_other_columns_give_the_same_curve(heading, readings, warnings):
    test = oedometer(heading, readings)
    assert [row.void_ratio for row in test.result.increments] == approx(1 - MM / 10)
    assert ids(test, "warning") == warnings


def test_the_dial_under_the_seating_stress_is_the_initial_one():
    lines = "initial void ratio,1\nseating stress (kPa),5"
    test = oedometer("stress (kPa),dial (mm)", [10, *(10 - MM)], lines, [5, *STRESS])
    assert [row.void_ratio for row in test.result.increments] == approx([1, *(1 - MM / 10)])


def test_a_specimen_weighed_in_its_ring():
    lines = (
        "Gs,2.7\nring mass (g),100\nring and wet soil (g),263.4\nring and dry soil (g),219.28\n"
        "final water content (%),22"
    )
    test = oedometer("stress (kPa),settlement (mm)", MM, lines)
    # 119.28 g in 88.357 cm3 is 1.35 Mg/m3.
    assert (test.result.void_ratio, test.result.water_content) == approx((1, 37), rel=1e-3)
    assert test.result.final_water_content == 22
    assert test.status == "ok"


@pytest.mark.parametrize(
    ("heading", "readings", "id"),
    [
        ("stress (kPa),settlement (mm)", np.diff(MM, prepend=0), "curve_flattens"),
        ("stress (kPa),strain", MM / 10, "unusual_value"),
    ],
)
def test_readings_that_mean_something_else_are_doubted(heading, readings, id):
    assert id in ids(oedometer(heading, readings), "warning")


def swell(text):
    return reduced(f"test,swell\n{RING}{text}")


BEFORE, STRAIN = np.array([20, 19.9, 19.8, 19.5]), np.array([8, 4, 1, -1])


@pytest.mark.parametrize(
    ("heading", "columns"),
    [
        ("swell (%)", [STRAIN]),
        (
            "height before wetting (mm),height after wetting (mm)",
            [BEFORE, BEFORE * (1 + STRAIN / 100)],
        ),
        ("height before wetting (mm),heave (mm)", [BEFORE, BEFORE * STRAIN / 100]),
    ],
)
def test_method_a_from_its_end_values(heading, columns):
    rows = table(f"specimen,stress (kPa),{heading}", "1234", [1, 20, 100, 400], *columns)
    test = swell(f"method,A\n{rows}")
    assert [row.swell for row in test.result.specimens] == approx(STRAIN)
    assert test.result.swell_pressure == approx(200)
    assert not test.checks


def test_strains_need_no_height():
    (row,) = reduced("test,swell\nstress (kPa),1\nswell (%),8").result.specimens
    assert (row.swell, row.height_before) == (approx(8), None)


def test_method_a_is_not_taken_for_one_specimen_that_was_loaded():
    assert ids(swell("method,A\nstress (kPa),heave (mm)\n1,1.6\n400,-0.2")) == {"missing_key"}


WET = "\n,10,0.1\n,100,0.5\n,1440,0.79\n,2880,0.79"
STAGES = "stress (kPa),time (min),heave (mm)\n1,,0\n50,,-0.1\n"


@pytest.mark.parametrize(
    "wetting",
    [
        "100,,-0.2\n,,0.79",
        "100,,-0.2" + WET,
        "100,0,-0.2" + WET,
        "100,0,-0.1\n,10,-0.2\n,0,-0.2" + WET,
    ],
)
def test_swell_is_on_the_height_after_the_dry_loading(wetting):
    test = swell(f"wetting stress (kPa),100\n{STAGES}{wetting}")
    assert test.result.swell == approx(100 * 0.99 / 19.8)
    assert not test.checks


def test_a_dry_seating_stage_is_not_reported_as_no_swell():
    assert ids(swell(f"{STAGES}100,0,-0.2{WET}"), "error") == {"missing_value"}
    assert "wetting_stress_assumed" in ids(swell(f"{STAGES}100,0,-0.2\n,1440,-1.2"), "warning")


COLLAPSE = "(mm)\n0,0.4\n1,1\n10,1.3\n100,1.38\n1440,1.38"


@pytest.mark.parametrize(
    "heading", ["time (min),settlement", "initial dial (mm),0\ntime (min),dial"]
)
def test_a_collapse_is_not_taken_for_a_swell(heading):
    test = swell(f"stress (kPa),200\n{heading} {COLLAPSE}")
    assert test.result.swell == approx(-100 * 0.98 / 19.6)
    assert not test.checks


def test_a_dial_that_could_show_either_is_a_warning():
    assert ids(swell(f"stress (kPa),200\ntime (min),dial {COLLAPSE}"), "warning") == {"assumed"}
