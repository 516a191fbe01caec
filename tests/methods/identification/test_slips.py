"""Slips that the identification tests find by themselves, and sound readings that they pass."""

import random

import pytest

from khak.methods.shared.plasticity import ConsistencyLimits
from khak.methods.shared.soil_class import aashto

from support import alarms, check_of, ids, reduced

SAND = "sieve,retained (g);No. 4,0;No. 10,17.5;No. 40,256.8;No. 100,189.9;No. 200,19.4;pan,1.0"
CLAY = "sieve,retained (g);No. 10,0;No. 40,1.6;No. 100,{};No. 200,3.3;pan,0.4"
TINS = "tin mass (g),tin and wet soil (g),tin and dry soil (g)"
FLASK = "dry soil (g),flask and water (g),flask and water and soil (g)"
CUP = "atterberg limits;PL (%),20;;blows,water content (%);34,{};26,42;21,43.2;16,{}"
PAT = (
    "shrinkage limit;wet soil (g),34.7;dry soil (g),20.9;wet volume (cm3),{};dry volume (cm3),10.3"
)
LEVELS = "time (min),interface (mL);1,995;10,{};60,855;240,640;1440,470;2880,470"
READINGS = "zero correction,5;temperature (C),20;;time (min),reading;1,30;30,22;1440,12"
ONE_POINT = (
    f"atterberg limits;standard,BS 1377;limit,penetration (mm),{TINS};liquid,20,{{}},{{}},{{}};"
    "plastic,,15,24.6,23;plastic,,15.4,25,23.4"
)
FRACTIONS = "classification;PL (%),NP;gravel (%),20;sand (%),77;fines (%),3"


def sheet(text):
    return reduced(f"test,{text}".replace(";", "\n"))


def washed(dry, after, stack, unit="g"):
    return f"sieve;dry soil ({unit}),{dry};dry soil after washing (g),{after};;{stack}"


def stack_of(*sizes, unit="mm"):
    rows = "".join(f";{size},{100 / len(sizes):.1f}" for size in sizes)
    return f"sieve;dry soil (g),200;washed,yes;;sieve ({unit}),retained (g){rows}"


@pytest.mark.parametrize(
    ("text", "found", "cell"),
    [
        (washed(1200, 8.8, CLAY.format(3.3)), "implausible_mass", "B2"),
        (stack_of(2, 0.6, 0.425, 0.15, 0.075, unit="cm"), "unusual_value", "A6"),
        (stack_of(2, 0.425, 0.15, 0.036), "unusual_value", "A9"),
        (ONE_POINT.format(5.2, 44.2, 35.2), "unlike_the_others", "C4"),
        (washed(498.6, 485, SAND, "kg"), "implausible_mass", "B2"),
        (washed(4986, 485, SAND), "implausible_mass", "B2"),
        (washed(20.6, 8.8, CLAY.format(3.3)), "specimen_too_small", "B2"),
        (washed(206, 8.8, CLAY.format(0.33)), "mass_loss", "B3"),
        (
            f"sieve;dry soil (g),485;maximum particle size (mm),0.5;;{SAND}",
            "contradictory_values",
            "B3",
        ),
        ("sieve;dry soil (g),200;washed,yes;;sieve,retained (g);2,150;pan,90", "mass_gain", "B7"),
        (
            "sieve;dry soil (g),200;;sieve,retained (g),percent retained;2,50,52",
            "passing_disagrees",
            "C5",
        ),
        ("sieve;sieve (mm),passing (%);4.75,95;2,8.5;0.425,60;0.075,20", "passing_rises", "B4"),
        (f"water content;{TINS};425,3245,3017;41.6,3275,3034", "tin_mass_differs", "A4"),
        (f"water content;{TINS};206.6,85.6,72.28", "impossible_value", "A3"),
        (f"water content;{TINS};20.66,8.56,72.28", "impossible_value", "B3"),
        (f"water content;{TINS},dry soil (g);20,140,120,120", "contradictory_values", "D3"),
        ("water content;tin mass (g),wet soil (g),dry soil (g);20,140,120", "unused_value", "A3"),
        (f"specific gravity;{FLASK};4.9,662.1,693", "impossible_value", "A3"),
        (f"specific gravity;{FLASK};49,66.21,693", "impossible_value", "B3"),
        (CUP.format(40.4, 54.6), "trial_off_line", "B8"),
        (CUP.format(60.4, 44.6), "flow_curve_reversed", "B5"),
        (
            "atterberg limits;LL (%),45;PL (%),21;natural water content (%),270",
            "implausible_limits",
            "B4",
        ),
        ("atterberg limits;LL (%),45;PL (%),21;clay (%),0.35", "implausible_limits", "B4"),
        (
            "atterberg limits;LL (%),45;PL (%),21;oven dried liquid limit (%),4.2",
            "implausible_limits",
            "B4",
        ),
        ("atterberg limits;LL (%),450;PL (%),21", "above_u_line", "B3"),
        (PAT.format(12.4), "implausible_state", "B4"),
        (PAT.format(21.4) + ";shrinkage limit (%),21", "contradictory_values", "B6"),
        (f"settling;suspension volume (mL),10000;;{LEVELS.format(965)}", "implausible_start", "B2"),
        (f"settling;suspension volume (mL),1000;;{LEVELS.format(96.5)}", "interface_rises", "B6"),
        (
            f"settling;suspension volume (mL),1000;dry soil (g),1000;;{LEVELS.format(965)}",
            "implausible_state",
            "B3",
        ),
        (f"hydrometer;dry soil (g),500;hydrometer type,152H;{READINGS}", "implausible_mass", "B2"),
        (f"{FRACTIONS};D10 (mm),0.015", "contradictory_values", "B6"),
        (f"{FRACTIONS};Cu,1.5;Cc,8", "contradictory_values", "B7"),
        (f"{FRACTIONS};Cu,4;D10 (mm),0.2;D60 (mm),1.6", "contradictory_values", "B6"),
    ],
)
def test_a_slip_is_found_at_its_cell(text, found, cell):
    check = check_of(sheet(text), found)
    assert (check.level != "note", check.cell.address) == (True, cell)


@pytest.mark.parametrize(
    "text",
    [
        stack_of(2, 0.425, 0.15, 0.075, 0.038),
        stack_of(5, 2.5, 1.25, 0.63),
        stack_of(7, 5, 3, 2, 1, 0.5, 0.25),
        ONE_POINT.format(15.2, 44.2, 35.2),
        ONE_POINT.format(45.2, 74.2, 65.2),
        ONE_POINT.format(2.2, 13.8, 10.2),
        washed(498.6, 490, SAND),
        washed(206, 9.3, CLAY.format(3.3)),
        washed(1000, 8.8, CLAY.format(3.3)),
        washed(9000, 800, "sieve (mm),retained (g);19,0;9.5,300;2,250;0.075,240;pan,5"),
        f"water content;{TINS};15,135,115;95,215,195",
        "specific gravity;specific gravity,1.52,1.55",
        "specific gravity;specific gravity,4.21,4.25",
        "atterberg limits;LL (%),520;PL (%),46;natural water content (%),11;clay (%),85",
        PAT.format(21.4),
        "settling;suspension volume (mL),1000;;time (min),interface (mL);1,99;2,80;5,72;9,70;60,70",
        f"{FRACTIONS};Cu,8;Cc,1.1;D10 (mm),0.2;D30 (mm),0.6;D60 (mm),1.6",
    ],
)
def test_sloppy_or_unusual_readings_are_sound(text):
    assert sheet(text).status == "ok"


def test_one_trial_does_not_prove_an_ore():
    assert ids(sheet("specific gravity;specific gravity,4.2"), "warning") == {"heavy_particles"}


def test_a_hydrometer_of_unknown_type_gives_both_results():
    test = sheet(f"hydrometer;dry soil (g),50;Gs,2.7;meniscus correction,1;{READINGS}")
    check = check_of(test, "assumed")
    assert check.level == "warning"
    assert "If it is 151H" in check.message


def test_a_dry_soil_beside_its_water_content_may_be_air_dry():
    test = sheet("sieve;dry soil (g),200;water content (%),5;;sieve,retained (g);4.75,0;0.075,100")
    # 100 g of 200 / 1.05 is 52.5 %.
    assert '"sand" is 52.5 % and not 50.0 %' in check_of(test, "unused_value").message


def possible(passing_4, fines, limits):
    test = sheet(
        f"classification;passing No. 4 (%),{passing_4};passing No. 200 (%),{fines};{limits}"
    )
    said = " ".join(check.message for check in test.checks if check.id == "class_incomplete")
    return f"{said} {test.result.aashto_group}"


def test_a_group_between_the_two_ends_is_possible():
    assert "A-1-a, A-1-b, A-2-4" in possible(70, 10, "LL (%),22;PI,4")


def test_the_true_group_is_always_among_the_possible():
    chance = random.Random(1)
    for _ in range(80):
        fines = chance.randint(0, 30)
        passing_40, passing_10, passing_4 = sorted(chance.randint(fines, 100) for _ in range(3))
        plastic = chance.choice([18, "NP"])
        true = aashto.group(passing_10, passing_40, fines, ConsistencyLimits.of(22, plastic))
        assert true in possible(passing_4, fines, f"LL (%),22;PL (%),{plastic}")


def test_a_name_between_the_two_ends_is_possible():
    test = sheet("classification;passing No. 200 (%),55;LL (%),40;PL (%),20")
    assert "Sandy lean clay with gravel" in check_of(test, "class_incomplete").message


@pytest.mark.parametrize(
    ("gravity", "unit", "found"),
    [(1.0001, "min", "impossible_value"), (2.7, "s", "unusual_value"), (2.7, "min", None)],
)
def test_a_hydrometer_test_needs_particles_that_sink_and_time_to_come_to_rest(gravity, unit, found):
    test = reduced(
        f"test,hydrometer\nhydrometer type,152H\ndry soil (g),50\nspecific gravity,{gravity}\n"
        f"zero correction,5\n\ntime ({unit}),reading,temperature (C)\n"
        "1,44,18\n4,38,18\n15,32,18\n60,26,18\n240,21,18\n1440,17,18"
    )
    assert [id for id, _cell in alarms(test)] == ([found] if found else [])
