import math

import pytest
from pytest import approx

from support import check_of, findings, ids, reduced

AREA = math.pi * 25**2  # mm2
HEAD = "test,unconfined compression\ndiameter (mm),50\nheight (mm),100\n"
CURVE = [(0, 0), (0.5, 60), (1, 100), (2, 150), (3, 180), (4, 200), (5, 195), (6, 180), (8, 150)]
STRENGTH = 200_000 * 0.96 / AREA


def crushed(curve=CURVE, lines="", columns="shortening (mm),load (N)"):
    return reduced(f"{HEAD}{lines}\n{columns}\n" + "\n".join(",".join(map(str, r)) for r in curve))


def test_strength_strain_and_modulus_by_hand():
    test = crushed()
    found = test.result
    assert (found.compressive_strength, found.strain_at_failure) == approx((STRENGTH, 4))
    assert found.undrained_strength == approx(STRENGTH / 2)
    half = 0.5 + 0.5 * (96 - 59.7) / (99 - 59.7)  # in loads on the first area
    assert found.e50 == approx(100 * STRENGTH / 2 / half)
    assert not test.checks


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda x, p: (x, p + 12), {"zero_load"}),
        (lambda x, p: (x + 5, p), {"zero_displacement"}),
        (lambda x, p: (x + 5, p + 130), {"zero_displacement", "zero_load"}),
        (lambda x, p: (20 - x, p), {"zero_displacement", "dial_reversed"}),
        (lambda x, p: (-x, p - 9), {"dial_reversed", "zero_load"}),
    ],
)
def test_offsets_change_nothing_and_are_stated(change, said):
    test = crushed([change(*reading) for reading in CURVE])
    assert (test.result.compressive_strength, test.result.strain_at_failure) == approx(
        (STRENGTH, 4)
    )
    assert ids(test) == said
    # The soil may have carried a first load that is above zero, and then is stronger.
    assert ids(test, "warning") == ({"zero_load"} if change(0, 0)[1] > 0 else set())


def test_travel_before_contact_is_not_strain():
    test = crushed([(0, 0), (0.4, 0), *((x + 0.8, p) for x, p in CURVE)])
    assert test.result.strain_at_failure == approx(4)
    assert "0.8 mm" in check_of(test, "zero_displacement").message


@pytest.mark.parametrize(("first", "status"), [(1, "ok"), (4, "warning")])
def test_a_first_reading_under_load_is_not_a_zero(first, status):
    test = crushed(CURVE[first:])
    assert test.result.compressive_strength == approx(STRENGTH)
    assert (test.status, ids(test)) == (status, {"no_zero_reading"})


def test_zeros_set_by_hand():
    test = crushed([(x, p + 12) for x, p in CURVE], "zero load (N),0\nzero displacement (mm),0.5\n")
    assert test.result.compressive_strength == approx(212_000 * 0.965 / AREA)


@pytest.mark.parametrize(
    ("slip", "address"), [((2, 1500), "B9"), ((2, 15), "B9"), ((20, 150), "A9")]
)
def test_a_slipped_decimal_mark_is_flagged_and_is_no_peak(slip, address):
    test = crushed([*CURVE[:3], slip, *CURVE[4:]])
    assert test.result.compressive_strength == approx(STRENGTH)
    assert [(c.id, c.level, c.cell.address) for c in findings(test)] == [
        ("spike", "warning", address)
    ]
    assert "flagged" in {trace.style for trace in test.charts()[0].traces}


def test_a_spike_can_be_kept():
    test = crushed([*CURVE[:3], (2, 400), *CURVE[4:]], "keep spikes,yes\n")
    assert test.result.compressive_strength == approx(400_000 * 0.98 / AREA)
    assert ids(test) == {"overridden"}


@pytest.mark.parametrize(("lines", "strain"), [("", 15), ("strain limit (%),10\n", 10)])
def test_without_a_peak_failure_is_at_the_limit(lines, strain):
    test = crushed([(0, 0), (4, 40), (8, 60), (18, 80)], lines, "strain (%),axial stress (kPa)")
    assert test.result.compressive_strength == approx(60 + 2 * (strain - 8))
    assert ids(test) == {"failure_at_limit"}


def test_a_test_stopped_early_is_a_warning():
    assert ids(crushed(CURVE[:5]), "warning") == {"no_peak"}


def test_the_handle_names_the_field_that_moves_the_failure_point():
    (handle,) = crushed().charts()[0].handles
    assert (handle.x, handle.x_field, handle.key) == (approx(4), "failure_strain", "1")
    test = crushed(lines="failure strain (%),2.5\n")
    assert test.result.compressive_strength == approx(500 * (150 * 0.98 + 180 * 0.97) / AREA)
    assert ids(test) == {"overridden"}


@pytest.mark.parametrize(
    ("strength", "word"),
    [
        (24, "very soft"),
        (25, "soft"),
        (96, "medium"),
        (97, "stiff"),
        (383, "very stiff"),
        (384, "hard"),
    ],
)
def test_consistency(strength, word):
    assert reduced(f"test,unconfined\naxial stress (kPa),{strength}").result.consistency == word


@pytest.mark.parametrize(
    ("remoulded", "word"),
    [
        (50, "slightly sensitive"),
        (20, "very sensitive"),
        (10, "slightly quick"),
        (1, "extra quick"),
    ],
)
def test_sensitivity_is_the_intact_mean_over_the_remoulded(remoulded, word):
    found = reduced(f"""
        test,unconfined compression

        specimen,remoulded,axial stress (kPa)
        a,no,95
        b,,105
        c,yes,{remoulded}
    """).result
    assert (found.compressive_strength, found.sensitivity) == approx((100, 100 / remoulded))
    assert found.sensitivity_class == word


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("diameter (mm),25\nheight (mm),55", {"specimen_too_small"}),
        ("diameter (mm),50\nheight (mm),90", {"specimen_shape"}),
        ("diameter (mm),50\nheight (mm),130", {"specimen_shape"}),
        ("diameter (mm),50\nmaximum particle size (mm),6", {"specimen_too_small"}),
        ("diameter (mm),72\nmaximum particle size (mm),12", set()),
        ("strain rate (%/min),2.5", {"too_fast"}),
        ("strain rate (%/min),0.4", {"too_slow"}),
    ],
)
def test_the_standards_limits(lines, expected):
    assert ids(reduced(f"test,unconfined\naxial stress (kPa),90\n{lines}"), "warning") == expected


def test_the_rate_comes_from_the_times():
    test = crushed([(x / 3, x, p) for x, p in CURVE], columns="time (min),shortening (mm),load (N)")
    assert test.result.specimens[0].strain_rate == approx(3)
    assert ids(test) == {"too_fast"}


@pytest.mark.parametrize(
    ("curve", "lines", "error"),
    [
        ([(x, -p) for x, p in CURVE], "", "no_load"),
        (CURVE, "zero load (N),500\n", "no_load"),
        ([(1, p) for _x, p in CURVE], "", "impossible_value"),
        ([(100 * x, p) for x, p in CURVE], "", "impossible_value"),
        (CURVE, "failure strain (%),12\n", "failure_outside_readings"),
    ],
)
def test_what_cannot_be_reduced(curve, lines, error):
    assert ids(crushed(curve, lines), "error") == {error}
