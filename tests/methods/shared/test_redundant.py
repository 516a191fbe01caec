"""Strength and consolidation sheets that give a quantity another way, or in two ways at once."""

import math

import numpy as np
import pytest
from pytest import approx

from support import check_of, ids, reduced

STRAIN = np.array([0, 0.5, 1, 2, 3, 4, 5, 6, 8, 10, 12, 15])
SHARE = np.array([0, 0.25, 0.45, 0.72, 0.88, 0.97, 1, 0.98, 0.9, 0.82, 0.75, 0.7])
VOLUMETRIC = np.array([0, 0.2, 0.3, 0.2, -0.2, -0.7, -1.3, -1.9, -2.8, -3.4, -3.8, -4])  # dense
AREA = math.pi * 19**2
LOADS = 100 * SHARE * AREA / (1 - STRAIN / 100) / 1000  # for a peak of 100 kPa
CYLINDER = "diameter (mm),38\nheight (mm),76\n"
PRESSURES = f"{CYLINDER}cell pressure (kPa),400\nback pressure (kPa),300\n"
STRESSES = np.array([0, 25, 50, 100, 200, 400, 800, 1600, 400, 100])
SETTLED = np.array([0, 0.1, 0.2, 0.35, 0.9, 1.8, 2.7, 3.6, 3.35, 3.1])


def table(columns):
    rows = zip(*columns.values(), strict=True)
    return "".join(f"\n{','.join(map(str, row))}" for row in (columns, *rows)) + "\n"


def sheet(test, head, columns):
    return reduced(f"test,{test}\n{head}\n{table(columns)}")


def box(head, columns):
    return sheet("direct shear", head, {**columns, "peak load (N)": [108, 216, 432]})


NORMAL = {"normal stress (kPa)": [50, 100, 200]}


@pytest.mark.parametrize(
    ("head", "area"),
    [
        ("area (cm2),36", 3600),
        ("area (cm2),36\nlength (mm),60", 3600),
        ("area (in2),4\nshape,round", 2580.64),
        ("shape,square\nsize (mm),60", 3600),
        ("shape,circular\nwidth (mm),60", 2827.43),
        ("shape,دایره\ndiameter (cm),6", 2827.43),
    ],
)
def test_a_box_by_its_area_or_shape(head, area):
    test = box(head, NORMAL)
    assert test.result.specimens[0].peak_shear_stress == approx(108_000 / area, rel=1e-5)
    assert not ids(test, "warning")
    assert ("square_box" in ids(test)) == ("shape" not in head)


@pytest.mark.parametrize(
    "head",
    [
        "area (cm2),36\ndiameter (mm),60",
        "shape,square\ndiameter (mm),60",
        "shape,round\nlength (mm),60\nwidth (mm),100",
    ],
)
def test_a_box_cannot_have_two_sizes(head):
    assert "contradictory_values" in ids(box(head, NORMAL), "error")


def test_a_box_loaded_through_a_lever():
    head, masses = "length (mm),60\nlever ratio,10:1", {"hanger mass (kg)": [2, 4, 8]}
    test = box(head, masses)
    assert test.result.specimens[0].normal_stress == approx(54.481, abs=1e-3)  # 196.1 N on 36 cm2
    assert test.result.friction_angle == approx(28.839, abs=1e-3)
    assert "weights alone" in check_of(test, "assumed").message
    with_hanger = box(head, masses | {"normal stress (kPa)": [66, 121, 230]})
    assert with_hanger.result.specimens[0].normal_stress == 66
    assert "contradictory_values" in ids(
        box(head, masses | {"normal stress": [5, 11, 22]}), "error"
    )
    assert "lever ratio" in check_of(box("length (mm),60", masses), "missing_value").message


def test_entered_stresses_are_on_the_initial_area_beside_a_curve_too():
    head = """length (mm),60\narea correction,yes\nnormal stress (kPa),100
peak shear stress (kPa),50\nresidual shear stress (kPa),30"""
    curve = {"displacement (mm)": 0.6 * STRAIN, "shear stress (kPa)": 60 * SHARE}
    found = sheet("direct shear", head, curve).result
    angles = found.friction_angle, found.residual_friction_angle
    assert np.tan(np.radians(angles)) == approx([0.5, 0.3])


@pytest.mark.parametrize("label", ["sigma1", "σ1", "major principal stress"])
def test_the_major_principal_stress_in_place_of_the_deviator(label):
    points = {"σ3 (kPa)": [400, 500, 600], f"{label} (kPa)": [600, 900, 1200]}
    test = sheet("triaxial cd", "back pressure (kPa),300", points)
    assert (test.result.cohesion, test.result.friction_angle) == approx((0, 30), abs=1e-6)
    assert "total stress" in check_of(test, "assumed").message
    curve = {"strain (%)": STRAIN, f"{label} (kPa)": 200 + 80 * SHARE}
    assert sheet("triaxial uu", "cell pressure (kPa),200", curve).result.undrained_strength == 40


def test_a_major_stress_beside_effective_pressures_is_not_guessed_at():
    points = {"effective cell pressure (kPa)": [200], "sigma1 (kPa)": [600]}
    assert "missing_value" in ids(sheet("triaxial cd", "back pressure (kPa),300", points), "error")


def test_an_empty_back_pressure_among_others_is_not_zero():
    points = {
        "specimen": [1, 2, 3],
        "cell pressure (kPa)": [400, 500, 600],
        "back pressure (kPa)": [300, "", ""],
        "q (kPa)": [200, 400, 600],
    }
    assert "back pressure" in check_of(sheet("triaxial cd", "", points), "missing_value").message


CRUSHED = {"shortening (mm)": 0.76 * STRAIN, "load (N)": LOADS}
UNDRAINED = CRUSHED | {"pore pressure (kPa)": 300 + 5 * STRAIN}
DRAINED = CRUSHED | {
    "load (N)": LOADS * (1 - VOLUMETRIC / 100),
    "volume change (cm3)": VOLUMETRIC * AREA * 76e-5,
}
SLID = {"displacement (mm)": 0.6 * STRAIN, "load (N)": 216 * SHARE}
BOX = "length (mm),60\nheight (mm),20\nnormal stress (kPa),100\n"
RING = "height (mm),20\ndiameter (mm),75\ninitial void ratio,1\n"
LOADED = {"stress (kPa)": STRESSES, "dial (mm)": 9 - SETTLED}
STEP = table(
    {
        f"{a} pressure {b} (kPa)": [p]
        for a, b, p in (
            ("cell", "before", 100),
            ("cell", "after", 150),
            ("pore", "before", 90),
            ("pore", "after", 139),
        )
    }
)
OUTFLOW = table({"time (min)": [0, 1440], "volume change (cm3)": [0, 4]})
SETTLING = table({"time (min)": [0, 1440], "settlement (mm)": [0, 1]})


@pytest.mark.parametrize(
    ("test", "head", "columns", "label", "right"),
    [
        ("unconfined compression", CYLINDER, CRUSHED, "stress (kPa)", 100 * SHARE),
        ("unconfined compression", CYLINDER, CRUSHED, "strain (%)", STRAIN),
        ("triaxial cu", PRESSURES, UNDRAINED, "deviator stress (kPa)", 100 * SHARE),
        ("triaxial cu", PRESSURES, UNDRAINED, "excess pore pressure (kPa)", 5 * STRAIN),
        ("triaxial cu", PRESSURES, UNDRAINED, "measured cell pressure (kPa)", 401 + 0 * STRAIN),
        ("triaxial cd", PRESSURES, DRAINED, "volumetric strain (%)", VOLUMETRIC),
        ("direct shear", BOX, SLID, "shear stress (kPa)", 60 * SHARE),
        ("oedometer", RING, LOADED, "void ratio", 1 - SETTLED / 10),
        ("oedometer", RING, LOADED, "settlement (mm)", SETTLED),
        ("oedometer", RING, LOADED, "settlement (mm)", np.diff(SETTLED, prepend=0)),
        ("oedometer", RING, LOADED, "final height (mm)", 20 - SETTLED),
        ("swell", RING, {"stress (kPa)": [1], "heave (mm)": [1]}, "swell (%)", np.array([5])),
    ],
)
def test_a_spare_column_must_agree(test, head, columns, label, right):
    assert not {"contradictory_values", "missing_value"} & ids(
        sheet(test, head, columns | {label: right.round(2)})
    )
    assert "contradictory_values" in ids(
        sheet(test, head, columns | {label: 1.5 * right}), "warning"
    )


@pytest.mark.parametrize(
    ("test", "head", "columns", "right"),
    [
        ("triaxial cu", f"{PRESSURES}B value,{{}}\n{STEP}", UNDRAINED, 0.98),
        ("triaxial cu", f"{PRESSURES}consolidation outflow (cm3),{{}}\n{OUTFLOW}", UNDRAINED, 4),
        (
            "triaxial cu",
            f"{PRESSURES}consolidated height (mm),74\nconsolidation shortening (mm),{{}}",
            UNDRAINED,
            2,
        ),
        ("direct shear", f"{BOX}consolidation settlement (mm),{{}}\n{SETTLING}", SLID, 1),
        ("direct shear", f"{BOX}displacement at peak (mm),{{}}", SLID, 3),
        ("direct shear", f"{BOX}peak shear stress (kPa),{{}}", {"peak load (N)": [216]}, 60),
    ],
)
def test_a_spare_value_must_agree(test, head, columns, right):
    assert "contradictory_values" not in ids(sheet(test, head.format(right), columns))
    assert "contradictory_values" in ids(sheet(test, head.format(right / 2), columns), "warning")


WORKED_OUT = {"strain (%)": STRAIN, "stress (kPa)": 100 * SHARE}
TIMED = {"time (min)": [0, 1, 4, 1440], "settlement (mm)": [0, 0.1, 0.2, 0.5]}


@pytest.mark.parametrize(
    ("test", "head", "columns"),
    [
        ("unconfined compression", "zero load (N),10", WORKED_OUT),
        ("unconfined compression", "zero displacement (mm),1", WORKED_OUT),
        ("triaxial cu", f"{PRESSURES}filter strip load (kN/m),0.19", UNDRAINED),
        ("direct shear", "length (mm),60\nnormal load (kg),4\nlever ratio,10", SLID),
        ("oedometer", f"{RING}stress (kPa),50\ncv log time (m2/yr),2", TIMED),
    ],
)
def test_a_value_that_does_nothing_is_named(test, head, columns):
    label = head.splitlines()[-1].split(",")[0].split(" (")[0]
    assert label in check_of(sheet(test, head, columns), "unused_value").message


def test_dilation_entered_as_positive_is_doubted():
    test = sheet("triaxial cd", PRESSURES, DRAINED)
    assert test.result.specimens[0].deviator_stress == approx(100)
    assert "swelled" not in ids(test)
    reverse = {"volume change (cm3)": -DRAINED["volume change (cm3)"]}
    assert "swelled" in ids(sheet("triaxial cd", PRESSURES, DRAINED | reverse), "warning")


@pytest.mark.parametrize(
    ("head", "label", "right", "offset", "first"),
    [
        ("", "displacement (mm)", SETTLED, 2, 0),
        ("initial dial (mm),2", "deformation (mm)", SETTLED, 2, 1),
        ("initial dial (mm),2", "dial (mm)", 2 + SETTLED, 1, 0),
        ("", "void ratio", 1 - SETTLED / 10, -0.2, 0),
        ("", "final height (mm)", 20 - SETTLED, -1, 0),
    ],
)
def test_readings_must_start_from_the_initial_height(head, label, right, offset, first):
    def loaded(readings):
        columns = {"stress (kPa)": STRESSES[first:], label: readings[first:]}
        return sheet("oedometer", RING + head, columns)

    assert loaded(right).result.increments[-1].void_ratio == approx(0.69)
    assert not ids(loaded(right), "warning")
    assert "starts_strained" in ids(loaded(right + offset), "warning")


def test_a_specimen_named_remoulded_in_persian():
    points = {"specimen": ["1", "بازسازی‌شده"], "qu (kPa)": [100, 25]}
    found = sheet("unconfined compression", "", points).result
    assert (found.compressive_strength, found.sensitivity) == (100, 4)


@pytest.mark.parametrize(
    ("test", "head", "strain", "level"),
    [
        ("triaxial uu", "failure criterion,5%", 12, "warning"),
        ("triaxial uu", "failure criterion,5%", 5, None),
        ("triaxial uu", "", 20, "note"),
        ("triaxial uu", "strain limit (%),20", 20, None),
        ("unconfined compression", "failure strain (%),5", 12, "warning"),
    ],
)
def test_a_lone_point_is_not_where_failure_is_due(test, head, strain, level):
    columns = {"σ3 (kPa)": [100], "q (kPa)": [80]} if "uu" in test else {"qu (kPa)": [80]}
    found = sheet(test, head, columns | {"strain (%)": [strain]})
    assert found.result.undrained_strength == 40
    assert {c.id: c.level for c in found.checks}.get("failure_as_entered") == level
