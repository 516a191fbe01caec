import pytest

from support import check_of, ids, reduced


def sheet(test, *parts):
    return reduced("\n\n".join([f"test,{test}", *parts]).replace(";", "\n"))


def seen(gravel, sand, fines, lines=""):
    shares = f"gravel (%),{gravel};sand (%),{sand};fines (%),{fines}"
    return sheet("visual description", f"{shares};{lines}")


def signs(strength, dilatancy, toughness):
    return f"dry strength,{strength};dilatancy,{dilatancy};toughness,{toughness}"


SILT, CLAY = signs("none", "rapid", "no thread"), signs("high", "slow", "medium")


@pytest.mark.parametrize(
    ("hand", "symbol"),
    [
        (SILT, "ML"),
        (CLAY, "CL"),
        (signs("low-medium", "none", "low to medium"), "MH"),
        (signs("very high", "none", "high"), "CH"),
        (signs("high", "none", "medium to high"), "CL/CH"),
        (signs("high", "rapid", "medium"), "CL/ML"),
        (signs("low", "slow", "low"), "ML/MH"),
        ("organic,yes", "OL/OH"),
        ("peat,yes", "PT"),
        ("dilatancy,none", None),
        ("", None),
    ],
)
def test_fines_by_the_hand_tests(hand, symbol):
    assert seen(0, 5, 95, hand).result.group_symbol == symbol


@pytest.mark.parametrize(
    ("soil", "expected"),
    [
        ((0, 95, 5, "grading,uniform"), "SP Poorly graded sand"),
        (
            (75, 15, 10, f"grading,well graded;{CLAY}"),
            "GW-GC Well-graded gravel with clay and sand",
        ),
        ((10, 75, 15, SILT), "SM Silty sand"),
        ((0, 60, 40, signs("low", "slow", "low")), "SM Silty sand"),
        ((15, 35, 50, CLAY), "CL Sandy lean clay with gravel"),
        ((0, "", 75, "organic,yes"), "OL/OH Organic soil with sand"),
        ((80, 0, 20, f"maximum particle size (mm),150;{CLAY}"), "GC Clayey gravel with cobbles"),
        ((35, 55, 10, f"standard,AS 1726;grading,well;{SILT}"), "SW gravelly SAND with some silt"),
        ((5, 20, 75, f"standard,AS 1726;{CLAY}"), "CL CLAY with a trace of gravel and some sand"),
    ],
)
def test_visual_names(soil, expected):
    found = seen(*soil).result
    assert f"{found.group_symbol} {found.group_name}" == expected


def test_the_written_description():
    assert seen(
        0, 10, 90, f"colour,grey;moisture,wet;HCl reaction,none;{SILT}"
    ).result.description == (
        "Silt (ML). About 10 % sand and 90 % fines. Observed: grey, wet, no dry strength, "
        "rapid dilatancy, no toughness, no HCl reaction."
    )


def test_visual_fractions_make_a_hundred_and_a_clean_soil_needs_its_grading():
    assert ids(seen(20, 70, 20)) == {"impossible_value"}
    assert "grading" in check_of(seen(0, 100, 0), "class_incomplete").message
