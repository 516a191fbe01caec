from math import log10

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import ids, reduced

HEAD = "test,swell\ndiameter (mm),60\nheight (mm),20\n"
STAGES = "stress (kPa),time (min),heave (mm)\n"
LEVEL = STAGES + "1,0,0\n,60,0.9\n,1440,1.59\n,2880,1.6\n"


def several(*strains, stresses=(1, 25, 100, 400)):
    rows = zip(stresses, strains, strict=False)
    table = "".join(f"{n},{stress},{strain / 5}\n" for n, (stress, strain) in enumerate(rows, 1))
    return reduced(f"{HEAD}\nspecimen,stress (kPa),heave (mm)\n{table}")


def test_free_swell_is_the_swell_under_one_kilopascal():
    found = reduced(f"{HEAD}\n{LEVEL}").result
    assert (found.swell, found.free_swell) == pytest.approx((8, 8))
    assert found.swell_pressure is found.collapse is None
    assert found.method.startswith("B")
    assert reduced(f"{HEAD}\n{LEVEL.replace('1,0,0', '20,0,0')}").result.free_swell is None


@pytest.mark.parametrize(
    "text",
    [
        f"\n{STAGES}200,0,-0.4\n,1440,-1.38\n,2880,-1.38",
        f"compression before wetting (mm),0.4\n\n{STAGES}200,1440,-0.98",
        f"wetting stress (kPa),200\n\n{STAGES}50,5,-0.1\n200,0,-0.4\n,1440,-1.38\n400,1440,-2",
        "dial direction,rises\ninitial dial (mm),1\n\n"
        "stress (kPa),time (min),dial (mm)\n200,0,1.4\n,60,2.38",
    ],
)
def test_collapse_is_on_the_height_just_before_wetting(text):
    found = reduced(HEAD + text).result
    assert (found.swell, found.collapse, found.wetting_stress) == pytest.approx((-5, 5, 200))
    assert found.swell_pressure is None


@pytest.mark.parametrize("dial", ["5,6.6,5.3,4.9", "5,3.4,4.7,5.1"])
def test_loading_after_swell_with_a_dial_that_runs_either_way(dial):
    rows = zip(("1,0", ",1440", "100,1440", "1600,1440"), dial.split(","), strict=True)
    table = "\n".join(",".join(row) for row in rows)
    test = reduced(f"{HEAD}\nstress (kPa),time (min),dial (mm)\n{table}")
    # Three quarters of the way from 100 to 1600 kPa, on a log scale.
    assert (test.result.swell, test.result.swell_pressure) == pytest.approx((8, 800))
    assert [row.strain for row in test.result.loading] == pytest.approx([1.5, -0.5])
    assert "assumed" not in ids(test)


@given(st.floats(1.5, 390))
def test_several_specimens_on_a_straight_line_give_its_crossing(pressure):
    test = several(*(3 * log10(pressure / stress) for stress in (1, 25, 100, 400)))
    assert test.result.swell_pressure == pytest.approx(pressure)
    assert test.result.method.startswith("A")
    assert test.status == "ok"


def test_the_swell_pressure_is_never_extrapolated():
    test = several(8, 5, 3, 1)
    assert test.result.swell_pressure is None
    assert "swell_pressure_not_reached" in ids(test, "warning")


def test_the_state_before_and_after():
    state = (
        "specific gravity,2.7\ndry soil (g),84.82\nwet soil (g),101.78\nfinal wet soil (g),114\n"
    )
    (found,) = reduced(f"{HEAD}{state}\n{LEVEL}").result.specimens
    assert (found.dry_density, found.saturation) == pytest.approx((1.5, 67.5), rel=1e-3)
    # e = 1.8 × 1.08 − 1 and w = 29.18 / 84.82.
    after = (found.final_dry_density, found.final_void_ratio, found.final_saturation)
    assert after == pytest.approx((1.389, 0.944, 98.4), rel=1e-3)


def with_oversize(share):
    return reduced(
        f"{HEAD}oversize (%),{share}\noversize specific gravity,2.6\noversize water content (%),2\n"
        f"field water content (%),14\nfield dry density (Mg/m3),1.9\n\n{LEVEL}"
    )


def test_the_fine_part_of_a_soil_with_oversize():
    found = with_oversize(20).result
    assert (found.fine_water_content, found.fine_dry_density) == pytest.approx((17, 3.952 / 2.22))
    assert with_oversize(5).result.fine_dry_density is None
    assert "too_much_oversize" in ids(with_oversize(41), "warning")


@pytest.mark.parametrize(
    ("test", "id"),
    [
        (lambda: reduced(f"{HEAD}\n{LEVEL.replace('1.59', '1.4')}"), "not_levelled_off"),
        (lambda: reduced(f"{HEAD}maximum particle size (mm),4\n\n{LEVEL}"), "specimen_too_small"),
        (lambda: reduced(f"{HEAD}\n{LEVEL},10,1.6"), "impossible_value"),
        (lambda: reduced(f"{HEAD}\n{STAGES}50,60,-21"), "impossible_value"),
        (lambda: reduced(f"{HEAD}\ntime (min),heave (mm)\n0,0\n60,1"), "missing_value"),
        (lambda: reduced(f"{HEAD}wetting stress (kPa),50\n\n{LEVEL}"), "missing_value"),
        (lambda: several(5, 6, 1, -1), "specimens_differ"),
        (lambda: several(5, -1), "too_few_specimens"),
        (lambda: several(-1, -2, -3, -4), "no_swell"),
    ],
)
def test_what_is_wrong_is_said(test, id):
    assert id in ids(test())
    assert id not in ids(reduced(f"{HEAD}\n{LEVEL}"))


@pytest.mark.parametrize(("before", "doubted"), [(0.5, True), (-0.05, False)])
def test_a_specimen_cannot_rise_before_the_clock_starts_again_at_wetting(before, doubted):
    test = reduced(f"{HEAD}\n{STAGES}1,0,0\n,30,{before}\n,0,{before}\n,1440,1.59\n,2880,1.6")
    assert ("time_out_of_order" in ids(test, "warning")) == doubted
