"""Strength sheets in the layouts of a bench, against soils of known behaviour."""

import math

import numpy as np
import pytest
from pytest import approx

from support import check_of, ids, reduced

STRAIN = np.array([0, 0.5, 1, 2, 3, 4, 5, 6, 8, 10, 12, 15])
SHARE = np.array([0, 0.25, 0.45, 0.72, 0.88, 0.97, 1, 0.98, 0.9, 0.82, 0.75, 0.7])
CYLINDER = "diameter (mm),38\nheight (mm),76\n"
LOADS = 100 * SHARE * math.pi * 19**2 / (1 - STRAIN / 100) / 1000  # for a peak of 100 kPa


def lines(*columns):
    return "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def without(column, *rows):
    return ["" if row in rows else value for row, value in enumerate(column)]


def cu(head, cell_label="cell pressure", pore_label="pore pressure", cell=300, pore=300, gaps=()):
    """q = σ′c and A = 0.5 at failure, so that sin φ′ = 1/2 and, in total stress, sin φ = 1/3."""
    heading = f"{cell_label} (kPa),strain (%),deviator stress (kPa),{pore_label} (kPa)\n"
    rows = (
        lines([cell + s] * 12, STRAIN, s * SHARE, without(pore + s * STRAIN / 10, *gaps))
        for s in (100, 200, 400)
    )
    return reduced(f"test,triaxial cu\n{CYLINDER}{head}\n{heading}{''.join(rows)}")


BACK, EFFECTIVE, EXCESS = (
    "back pressure (kPa),300",
    "consolidation pressure",
    "excess pore pressure",
)


@pytest.mark.parametrize(
    ("options", "notes"),
    [
        ({"head": BACK, "pore_label": EXCESS, "pore": 0}, set()),
        ({"head": BACK, "cell_label": EFFECTIVE, "cell": 0}, set()),
        ({"head": "", "cell_label": EFFECTIVE, "cell": 0, "pore_label": EXCESS, "pore": 0}, set()),
        ({"head": "", "cell": 0, "pore_label": EXCESS, "pore": 0}, {"assumed"}),
        ({"head": "", "gaps": (2, 6, 7, 11)}, {"empty_cells"}),
        ({"head": "failure criterion,peak deviator"}, set()),
    ],
)
def test_pressures_in_other_terms(options, notes):
    test = cu(**options)
    found = test.result
    assert (found.friction_angle, found.total_friction_angle) == approx((30, 19.4712), abs=1e-3)
    assert [row.skempton_a for row in found.specimens] == approx([0.5] * 3)
    assert ids(test) == notes


def test_an_excess_entered_as_the_pore_pressure_is_doubted():
    assert "pore_pressure_offset" in ids(cu(BACK, pore=0), "warning")


def test_an_effective_pressure_beside_measured_ones_needs_the_back_pressure():
    assert "back pressure" in check_of(cu("", EFFECTIVE, cell=0), "missing_value").message


def unconfined(text):
    return reduced(f"test,unconfined compression\n{CYLINDER}{text}")


def test_rows_with_no_load_are_left_out_and_later_checks_keep_their_cells():
    loads = without(LOADS * np.where(STRAIN == 8, 10, 1), 2)
    test = unconfined("dial (0.01 mm),load (N)\n" + lines(76 * STRAIN, loads) + "1300,")
    assert test.result.compressive_strength == approx(100)
    assert check_of(test, "empty_cells").cell.address == "B7"
    assert check_of(test, "spike").cell.address == "B13"


@pytest.mark.parametrize(
    "test", ["unconfined compression", "triaxial uu", "triaxial cu", "triaxial cd"]
)
def test_a_specimen_with_only_its_displacements_waits(test):
    rows = lines("1" * 12, STRAIN, LOADS) + lines("2" * 12, STRAIN, [""] * 12)
    cell = "cell pressure (kPa),100\n" * test.startswith("triaxial")
    found = reduced(f"test,{test}\n{CYLINDER}{cell}specimen,strain (%),load (N)\n{rows}")
    assert [row.strain_at_failure for row in found.result.specimens] == [5]
    assert "not_sheared" in ids(found)


def test_the_speed_of_the_ram_gives_the_strain_rate():
    test = unconfined("shear rate (mm/min),1.9\nstrain (%),load (N)\n" + lines(STRAIN, LOADS))
    assert test.result.specimens[0].strain_rate == approx(2.5)
    assert ids(test) == {"too_fast"}


def test_strains_typed_as_fractions_are_doubted():
    test = unconfined("strain,load (N)\n" + lines(STRAIN / 100, LOADS))
    assert "unusual_value" in ids(test, "warning")


def uu(text):
    return reduced(f"test,triaxial uu\n{CYLINDER}{text}")


UU = "cell pressure (kPa),strain (%),deviator stress (kPa)\n"


def test_a_flickering_cell_pressure_does_not_make_specimens():
    test = uu(UU + lines(100 + np.arange(11) % 3 / 10, STRAIN[1:], 100 * SHARE[1:]))
    assert "measured cell pressure" in check_of(test, "several_values").message


def test_two_failure_points_are_not_quietly_taken_for_a_curve():
    assert "no_zero_reading" in ids(uu(UU + "100,3,100\n100,6,110"), "warning")


@pytest.mark.parametrize(("head", "id"), [("", "not_multistage"), ("multistage,yes", "multistage")])
def test_stages(head, id):
    test = uu(f"{head}\nstage,{UU}1,50,3,110\n2,100,6,112\n3,200,9,111")
    assert test.result.undrained_strength == approx(55.5)
    assert ids(test) == {id}


@pytest.mark.parametrize("sense", [1, -1])
def test_a_shear_box_with_its_dials_as_read(sense):
    minutes = np.array([0, 0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 240, 480, 1440])
    roots = np.pi * (np.arange(2000) + 0.5)
    degree = 1 - np.exp(-np.outer(0.197 * minutes / 4, roots**2)) @ (2 / roots**2)
    test = reduced(
        "test,direct shear\nside (mm),60\nheight (mm),20\nnormal stress (kPa),100\n"
        f"time (min),dial (mm)\n{lines(minutes, (5 + sense * degree / 2).round(3))}"
        "shear displacement (mm),vertical displacement (mm),shear stress (kPa)\n"
        + lines(STRAIN / 2, -STRAIN / 20, 60 * SHARE)
    )
    (row,) = test.result.specimens
    assert (row.t50, row.consolidated_height) == (approx(240, rel=0.03), approx(19.5))
    assert row.dilation_angle == approx(math.degrees(math.atan(0.1)))
    assert ids(test, "warning") == {"too_few_specimens"}


@pytest.mark.parametrize("name", ["remoulded", "Remolded 1", "دست‌خورده"])
def test_a_specimen_called_remoulded_is_not_averaged_in(name):
    found = unconfined(f"specimen,compressive strength (kPa)\nintact,100\n{name},80").result
    assert (found.compressive_strength, found.sensitivity) == approx((100, 1.25))


def test_one_strength_for_all_specimens_is_doubted():
    test = reduced("test,direct shear\nnormal stress (kPa),50,100,200\npeak shear stress (kPa),40")
    assert ids(test, "warning") == {"same_strength"}
