"""The three classifiers, against their charts worked by hand."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from khak.methods.shared.plasticity import ConsistencyLimits
from khak.methods.shared.soil_class import aashto, uscs, usda

from support import check_of, ids, project_of, reduced

SILT, CLAY, SILTY_CLAY, NP = (30, 26), (35, 18), (22, 16), (None, "NP")


def group(gravel, fines, limits=(None, None), uniformity=None, curvature=None):
    (found,) = uscs.groups(gravel, fines, ConsistencyLimits.of(*limits), uniformity, curvature)
    return f"{found.symbol} {found.name}"


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ((49, 27), "CL Lean clay"),  # the A-line is at 21.17
        ((49, 28), "ML Silt"),
        ((50, 28), "CH Fat clay"),  # 21.9
        ((50, 29), "MH Elastic silt"),
        ((49.5, 20), "CH Fat clay"),  # reported as 50
        ((49.4, 20), "CL Lean clay"),
        ((120, 47), "CH Fat clay"),  # on the line, at 73
        ((120, 48), "MH Elastic silt"),
        ((20, 17), "ML Silt"),  # above the line, but under 4
        ((20, 16), "CL-ML Silty clay"),
        ((25, 21), "CL-ML Silty clay"),  # 3.65
        ((26, 22), "ML Silt"),  # 4.38
        ((29, 22), "CL-ML Silty clay"),  # 6.57
        ((30, 23), "ML Silt"),  # 7.3
        ((30, 22), "CL Lean clay"),
        ((24.6, 17.4), "CL Lean clay"),  # 25 - 17, though 7.2 unrounded
        (NP, "ML Silt"),
        ((55, "NP"), "MH Elastic silt"),
        ((23, 25), "ML Silt"),
        ((40, 20, 30), "CL Lean clay"),  # exactly 0.75
        ((40, 20, 29), "OL Organic clay"),
        ((40, 30, 29), "OL Organic silt"),
        ((22, 18, 15), "OL Organic clay"),
        ((22, 19, 15), "OL Organic silt"),
        ((80, 36, 50), "OH Organic clay"),  # 43.8
        ((80, 37, 50), "OH Organic silt"),
    ],
)
def test_the_plasticity_chart(limits, expected):
    assert group(0, 95, limits) == expected


@pytest.mark.parametrize(
    ("limits", "soil"),
    [
        (CLAY, "CL lean clay"),
        (SILTY_CLAY, "CL-ML silty clay"),
        (SILT, "ML silt"),
        ((60, 25), "CH fat clay"),
        ((60, 40), "MH elastic silt"),
        ((40, 20, 20), "OL organic clay"),
        ((70, 50, 40), "OH organic silt"),
    ],
)
@pytest.mark.parametrize(
    ("gravel", "fines", "name"),
    [
        (0, 85.1, "{}"),
        (0, 85, "{} with sand"),
        (10, 80, "{} with sand"),
        (10.1, 80, "{} with gravel"),
        (0, 70.1, "{} with sand"),
        (0, 70, "sandy {}"),
        (14.9, 60, "sandy {}"),
        (15, 70, "sandy {} with gravel"),
        (15.1, 70, "gravelly {}"),
        (25, 60, "gravelly {} with sand"),
        (0, 50, "sandy {}"),
    ],
)
def test_names_of_fine_soils(limits, soil, gravel, fines, name):
    symbol, words = soil.split(" ", 1)
    assert group(gravel, fines, limits) == f"{symbol} {name.format(words).capitalize()}"


@pytest.mark.parametrize(
    ("soil", "expected"),
    [
        ((90, 2, NP, 4, 1), "GW Well-graded gravel"),
        ((90, 2, NP, 3.9, 2), "GP Poorly graded gravel"),
        ((90, 2, NP, 9, 0.99), "GP Poorly graded gravel"),
        ((83, 2, NP, 9, 3), "GW Well-graded gravel with sand"),
        ((83.1, 2, NP, 9, 3.01), "GP Poorly graded gravel"),
        ((0, 2, NP, 0.6 / 0.1, 0.3**2 / 0.09), "SW Well-graded sand"),
        ((14.9, 2, NP, 5.9, 2), "SP Poorly graded sand"),
        ((15, 4.9, CLAY, 6, 3), "SW Well-graded sand with gravel"),
        ((49, 2, NP, 5, 2), "SP Poorly graded sand with gravel"),
        ((49.1, 2, NP, 5, 2), "GW Well-graded gravel with sand"),
        ((0, 2, (None, None), 3, None), "SP Poorly graded sand"),
        ((85, 5, SILT, 9, 2), "GW-GM Well-graded gravel with silt"),
        ((70, 12, CLAY, 9, 2), "GW-GC Well-graded gravel with clay and sand"),
        ((70, 8, NP, 9, 5), "GP-GM Poorly graded gravel with silt and sand"),
        ((85, 8, SILTY_CLAY, 3, 2), "GP-GC Poorly graded gravel with silty clay"),
        ((20, 100 - 95.00000001, (60, 40), 7, 2), "SW-SM Well-graded sand with silt and gravel"),
        ((0, 12, SILTY_CLAY, 7, 2), "SW-SC Well-graded sand with silty clay"),
        ((0, 7, NP, 4, 2), "SP-SM Poorly graded sand with silt"),
        ((15, 7, (60, 25), 4, 2), "SP-SC Poorly graded sand with clay and gravel"),
        ((80, 12.1, SILT), "GM Silty gravel"),
        ((50, 30, (60, 25)), "GC Clayey gravel with sand"),
        ((50, 40, SILTY_CLAY), "GC-GM Silty, clayey gravel"),
        ((0, 49.9, NP), "SM Silty sand"),
        ((35, 30, CLAY), "SC Clayey sand with gravel"),
        ((15, 13, SILTY_CLAY), "SC-SM Silty, clayey sand with gravel"),
        ((0, 30, (40, 30, 20)), "SM Silty sand with organic fines"),
        ((50, 30, (40, 20, 20)), "GC Clayey gravel with sand and organic fines"),
    ],
)
def test_coarse_soils(soil, expected):
    assert group(*soil) == expected


@pytest.mark.parametrize(
    ("fines", "limits", "expected"),
    [
        (30, (None, None), {"SM", "SC", "SC-SM"}),
        (30, (60, None), {"SM", "SC"}),
        (8, (None, None), {"SW-SM", "SW-SC", "SP-SM", "SP-SC"}),
        (90, (None, 20), {"ML", "CL-ML", "CL", "MH", "CH"}),
        (90, (40, None), {"ML", "CL"}),
    ],
)
def test_what_is_missing_leaves_several_symbols(fines, limits, expected):
    assert {
        found.symbol for found in uscs.groups(0, fines, ConsistencyLimits.of(*limits))
    } == expected


@given(st.integers(0, 100), st.integers(0, 100), st.integers(10, 150), st.integers(5, 90))
def test_the_true_group_is_among_those_left_possible(a, b, liquid, plastic):
    gravel, fines = min(a, b), abs(a - b)
    (true,) = uscs.groups(gravel, fines, ConsistencyLimits.of(liquid, plastic), 7, 2)
    assert true in uscs.groups(gravel, fines, ConsistencyLimits.of(liquid, None))
    assert true in uscs.groups(gravel, fines, ConsistencyLimits())


@pytest.mark.parametrize(
    ("passing", "limits", "expected", "index"),
    [
        ((50, 30, 15), (26, 20), "A-1-a", 0),
        ((51, 30, 15), (26, 20), "A-1-b", 0),
        ((50, 31, 15), NP, "A-1-b", 0),
        ((90, 50.4, 25.4), NP, "A-1-b", 0),
        ((50, 30, 15), (27, 20), "A-2-4", 0),
        ((100, 51, 10), NP, "A-3", 0),
        ((100, 51, 11), NP, "A-2-4", 0),
        ((100, 51, 10), (21, 20), "A-2-4", 0),
        ((100, 70, 5), (41, 39), "A-2-5", 0),
        ((100, 70, 35), (40, 29), "A-2-6", 0),
        ((100, 70, 30), (50, 20), "A-2-7", 3),  # 0.01 x 15 x 20
        ((100, 90, 55), (40, 15), "A-6", 10),
        ((100, 90, 80), (90, 40), "A-7-5", 46),  # 45 x 0.45 + 0.65 x 40
        ((100, 90, 60), (25, 24), "A-4", 0),
        ((100, 90, 35.5), (40, 30), "A-4", 0),
        ((100, 90, 75), (41, 31), "A-5", 8),
        ((100, 90, 75), (60, 30), "A-7-5", 24),
        ((100, 90, 75), (60, 29), "A-7-6", 25),
        ((100, 90, 95), NP, "A-4", 0),
    ],
)
def test_aashto(passing, limits, expected, index):
    assert aashto.group(*passing, ConsistencyLimits.of(*limits)) == expected
    assert aashto.group_index(passing[-1], ConsistencyLimits.of(*limits)) == index


@pytest.mark.parametrize(
    ("fines", "limits", "index"), [(95, (90, 30), 20), (65, (30, 25), 6), (55, (50, 30), 9)]
)
def test_the_capped_group_index(fines, limits, index):
    assert aashto.group_index(fines, ConsistencyLimits.of(*limits), capped=True) == index


@pytest.mark.parametrize(
    ("sand", "clay", "expected"),
    [
        (92, 3, "sand"),
        (85, 0, "loamy sand"),
        (70, 0, "sandy loam"),
        (53, 19, "sandy loam"),
        (50, 6, "sandy loam"),
        (52, 7, "loam"),
        (46, 26, "loam"),
        (30, 20, "silt loam"),
        (8, 12, "silt loam"),
        (10, 10, "silt"),
        (53, 20, "sandy clay loam"),
        (45, 27, "clay loam"),
        (20, 27, "silty clay loam"),
        (46, 35, "sandy clay"),
        (20, 40, "silty clay"),
        (45, 40, "clay"),
    ],
)
def test_usda(sand, clay, expected):
    assert usda.texture(sand, clay) == expected


def classified(lines, curve=""):
    rows = "\n".join(point.replace(":", ",") for point in curve.split())
    table = f"\n\nsieve (mm),passing (%)\n{rows}" if curve else ""
    return reduced("test,classification\n" + lines.replace(";", "\n") + table)


def test_cobbles_are_named_and_left_out_of_the_percentages():
    test = classified("LL (%),35;PL (%),18", "600:100 300:95 75:80 4.75:60 0.075:42")
    assert test.result.fines == 52.5
    assert test.result.group_name == "Gravelly lean clay with sand, cobbles and boulders"


def test_missing_limits_are_not_taken_as_non_plastic():
    test = classified("", "4.75:100 0.075:30")
    assert (test.result.group_symbol, test.result.aashto_group) == (None, None)
    assert test.result.possible_symbols == "SM, SC-SM, SC"
    assert "both limits" in check_of(test, "class_incomplete").message


def test_d10_is_carried_on_for_the_class_with_a_note():
    test = classified("PL (%),NP", "4.75:100 1.2:60 0.4:30 0.15:13 0.075:11")
    assert test.result.group_symbol == "SW-SM"  # D10 0.053: Cu 22.6, Cc 2.5
    assert "0.053 mm" in check_of(test, "d10_extrapolated").message


def test_fractions_and_coefficients_stand_for_a_curve():
    test = classified("gravel (%),60;fines (%),3;Cu,12;Cc,2")
    assert test.result.group_name == "Well-graded gravel with sand"
    assert classified("gravel (%),60;fines (%),3").result.possible_symbols == "GW, GP"
    assert ids(classified("gravel (%),60;sand (%),60;fines (%),3"), "error") == {"impossible_value"}


def test_sieves_that_are_missing_are_not_guessed():
    sparse = classified("PL (%),NP", "4.75:100 0.075:20")
    assert (sparse.result.group_symbol, sparse.result.aashto_group) == ("SM", None)
    fines_only = classified("LL (%),35;PL (%),18", "0.075:60").result
    assert (fines_only.group_symbol, fines_only.group_name) == ("CL", None)


def test_peat_needs_nothing_else():
    found = classified("peat,yes").result
    assert (found.group_symbol, found.aashto_group) == ("PT", "A-8")


def test_the_texture_is_of_the_part_under_two_millimetres():
    test = classified("PL (%),NP", "20:100 2:50 0.075:33 0.05:30 0.002:15")
    assert test.result.usda_texture == "clay loam"  # sand 40, clay 30


def test_a_d10_that_is_carried_on_above_the_coarsest_sieve_is_no_fault_of_khaks():
    (sample,) = project_of("test,sieve\nsample,1\nsieve (mm),passing (%)\n2,7\n0.6,0").samples
    assert "failure" not in ids(sample)
