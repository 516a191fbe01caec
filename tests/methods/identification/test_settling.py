import pytest
from pytest import approx

from support import ids, reduced


def sheet(test, *parts):
    return reduced("\n\n".join([f"test,{test}", *parts]).replace(";", "\n"))


def column(levels, lines="suspension volume (mL),1000", label="interface (mL)"):
    rows = ";".join(f"{t},{v}" for t, v in zip((1, 2, 4, 8, 24, 48), levels, strict=False))
    return sheet("settling", lines, f"time (h),{label};{rows}")


def test_a_falling_interface():
    lines = "suspension volume (mL),1000;dry soil (g),100;specific gravity,2.5"
    test = column((950, 900, 800, 600, 400, 400), lines)
    found = test.result
    assert (found.final_settling, found.sediment_volume, found.time_to_rest) == (60, 400, 86400)
    assert (found.initial_rate, found.void_ratio) == approx((5, 9))
    assert (found.kind, test.status) == ("falling interface", "ok")


def test_a_rising_bed_read_as_a_height():
    lines = "suspension height (mm),400;suspension volume (mL),1000"
    found = column((10, 20, 40, 80, 80, 80), lines, "interface height (mm)").result
    assert (found.kind, found.final_settling, found.sediment_volume) == ("rising bed", 80, 200)
    assert (found.initial_rate, found.time_to_rest) == (approx(12.5), 8 * 3600)


@pytest.mark.parametrize(
    ("levels", "id"),
    [
        ((950, 900, 800, 600, 400, 390), "still_settling"),
        ((1000,) * 6, "not_settling"),
        ((950, 800, 900, 600, 400, 400), "interface_rises"),
        ((950, 1900, 800, 600, 400, 400), "impossible_value"),
    ],
)
def test_settling_checks(levels, id):
    test = column(levels)
    assert ids(test) - ids(test, "note") == {id}


def test_the_initial_rate_can_be_set_by_hand():
    lines = "suspension volume (mL),1000;straight until (h),1"
    assert column((900, 880, 800, 600, 400, 400), lines).result.initial_rate == approx(10)
