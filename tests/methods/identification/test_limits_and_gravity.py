"""The Atterberg and shrinkage limits and the specific gravity, worked by hand."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from support import check_of, ids, reduced


def sheet(test, *parts):
    return reduced("\n\n".join([f"test,{test}", *parts]).replace(";", "\n"))


def limits(rows, lines="", device="blows"):
    return sheet("atterberg limits", lines, f"limit,{device},water content (%);{rows}")


@given(st.floats(20, 200), st.floats(2, 30), st.sets(st.integers(15, 35), min_size=3, max_size=5))
def test_the_flow_curve_recovers_a_known_line(limit, index, blows):
    found = limits(
        ";".join(f"liquid,{n},{limit - index * math.log10(n / 25)}" for n in blows)
    ).result
    assert (found.liquid_limit, found.flow_index) == approx((limit, index))


def test_the_fall_cone_is_read_at_twenty_millimetres():
    test = limits("liquid,16,46;,18,48;,22,52;,24,54", device="penetration (mm)")
    assert (test.result.liquid_limit, test.result.flow_index) == (approx(50), None)
    assert test.status == "ok"


@pytest.mark.parametrize(
    ("rows", "found"),
    [
        ("liquid,35,38;liquid,25,40;liquid,15,43", set()),
        ("liquid,36,38;liquid,25,40;liquid,15,43", {"trial_out_of_range"}),
        ("liquid,24,40;liquid,20,41;liquid,16,42", {"limit_not_bracketed"}),
        ("liquid,33,42;liquid,24,41;liquid,17,40", {"flow_curve_reversed"}),
        ("liquid,33,38;liquid,27,43;liquid,22,41;liquid,17,43", {"trial_off_line"}),
        ("liquid,33,38;liquid,17,43", {"too_few_points"}),
        ("liquid,25,40", {"too_few_trials"}),
        ("liquid,25,40;liquid,25,41.1", {"trials_disagree"}),
        ("liquid,25,40;liquid,25,41;liquid,20,", {"unfinished_trial"}),
        ("plastic,,20;plastic,,21.4", set()),
        ("plastic,,20;plastic,,21.5", {"trials_disagree"}),
    ],
)
def test_checks_on_the_trials(rows, found):
    test = limits(rows)
    assert ids(test) - ids(test, "note") == found


def test_one_point_far_from_25_blows_gives_no_limit():
    test = limits("liquid,15,40")
    assert (test.result.liquid_limit, test.status) == (None, "warning")


def test_a_limit_by_hand_replaces_the_line_and_says_so():
    test = limits("liquid,35,38;liquid,25,40;liquid,15,43", "liquid limit by hand (%),41")
    assert test.result.liquid_limit == 41
    assert "overridden" in ids(test)


def test_a_stated_limit_must_agree_with_its_trials():
    assert ids(limits("plastic,,20;plastic,,21", "plastic limit (%),25")) == {
        "contradictory_values"
    }


def test_indices_from_limits_alone():
    lines = "LL (%),64.4;PL (%),23.6;natural water content (%),34;clay (%),32"
    found = sheet("atterberg limits", lines).result
    assert (found.plasticity_index, found.liquidity_index, found.consistency_index) == (
        40,
        0.25,
        0.75,
    )
    assert (found.activity, found.swell_potential, found.chart_symbol) == (1.25, "high", "CH")
    assert found.estimated_shrinkage_limit == approx(46.4 * 107.5 / 86.4 - 43.5, abs=0.05)


@pytest.mark.parametrize(
    ("lines", "index", "non_plastic", "status"),
    [
        ("PL (%),NP", None, True, "ok"),
        ("LL (%),non-plastic", None, True, "ok"),
        ("LL (%),25;PI (%),NP", None, True, "ok"),
        ("LL (%),25;PL (%),NP;PI (%),NP", None, True, "ok"),
        ("LL (%),20.4;PL (%),19.6", None, True, "warning"),
        ("non-plastic,yes", None, True, "ok"),
        ("LL (%),40", None, None, "ok"),
        ("LL (%),40;PI (%),18", 18, False, "ok"),
        ("LL (%),58;PL (%),13", 45, False, "ok"),  # on the U-line
        ("LL (%),58;PL (%),12", 46, False, "warning"),
    ],
)
def test_stated_limits(lines, index, non_plastic, status):
    test = sheet("atterberg limits", lines)
    assert (test.result.plasticity_index, test.result.non_plastic) == (index, non_plastic)
    assert test.status == status


PAT = "dish mass (g),10;dish and wet soil (g),40;dish and dry soil (g),30;LL (%),45;"


@pytest.mark.parametrize(
    "volumes",
    [
        "wet volume (cm3),17;dry volume (cm3),10",
        "mercury filling dish (g),230.35;mercury displaced by soil (g),135.5",
        "dish volume (cm3),17;waxed pat in air (g),21.8;waxed pat in water (g),9.8;"
        "wax density (g/cm3),0.9",
    ],
)
def test_shrinkage_by_volume_mercury_or_wax(volumes):
    found = sheet("shrinkage limit", PAT + volumes).result
    assert (found.shrinkage_limit, found.shrinkage_ratio) == approx((15, 2))
    assert (found.volumetric_shrinkage, found.limit_ratio) == approx((70, 3))


@pytest.mark.parametrize(("dry", "status"), [(18, "error"), (6, "repeat")])
def test_a_pat_cannot_grow_or_lose_more_than_its_water(dry, status):
    test = sheet("shrinkage limit", f"{PAT}wet volume (cm3),17;dry volume (cm3),{dry}")
    assert test.status == status


FLASK = "dry soil (g),54;flask and water and soil (g),684;"


@pytest.mark.parametrize(("temperature", "factor"), [(16, 1.0007), (20, 1), (30, 0.9974)])
def test_specific_gravity_is_brought_to_20_degrees(temperature, factor):
    test = sheet(
        "specific gravity", f"{FLASK}flask and water (g),650;temperature (C),{temperature}"
    )
    assert test.result.specific_gravity == approx(2.7 * factor, abs=2e-4)


@pytest.mark.parametrize(
    "calibration",
    ["flask volume (cm3),500", "flask and water (g),651.28;calibration temperature (C),20"],
)
def test_a_calibrated_flask_holds_less_water_when_warm(calibration):
    # 500 cm3 of water weigh 499.10 g at 20 C and 497.82 g at 30 C.
    test = sheet(
        "specific gravity", f"{FLASK}flask mass (g),152.18;temperature (C),30;{calibration}"
    )
    assert test.result.trials[0].displaced_water == approx(20, abs=0.01)


def test_swapped_flask_weighings_are_an_error():
    test = sheet("specific gravity", f"{FLASK}flask and water (g),700")
    assert check_of(test, "impossible_value").cell.address == "B4"


@pytest.mark.parametrize(
    ("values", "found"),
    [
        ("2.65,2.71", set()),
        ("2.65,2.72", {"trials_disagree"}),
        ("2.5", {"uncommon_particles"}),
        ("1.7", {"light_particles"}),
    ],
)
def test_specific_gravity_alone(values, found):
    assert ids(sheet("specific gravity", f"specific gravity,{values}")) == found
