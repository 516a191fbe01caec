import pytest

from support import alarms, ids, reduced

HEAD = "test,unconfined compression\ndiameter (mm),38\nheight (mm),76\n\n"
# A parabola with its top, 150 N, at 6 mm, read every 0.2 mm.
CURVE = [(n / 5, round(150 * (1 - (1 - n / 30) ** 2), 1)) for n in range(41)]


def sheared(points, head="shortening (mm),load (N)"):
    return reduced(HEAD + "\n".join([head, *(",".join(f"{v:g}" for v in p) for p in points)]))


def test_a_gauge_that_is_set_to_zero_again():
    points = [(x if x < 3 else x - 3, load) for x, load in CURVE]
    assert ("gauge_restarts", "A21") in alarms(sheared(points))


def test_a_second_test_below_the_first():
    assert ("gauge_restarts", "A47") in alarms(sheared([*CURVE, *CURVE]))


def test_a_load_cell_at_the_end_of_its_range():
    points = [(x, min(load, 120)) for x, load in CURVE]
    assert alarms(sheared(points)) == [("gauge_stuck", "B23")]  # 3.4 mm, where it would be 121.8


@pytest.mark.parametrize("step", [0.1, 1, 5])
def test_a_curve_that_levels_off_by_itself_is_not_stuck(step):
    points = [(x, step * round((load if x < 6 else 150) / step)) for x, load in CURVE]
    assert not ids(sheared(points)) & {"gauge_stuck", "gauge_restarts"}


def test_readings_with_the_newest_first():
    points = [(60 * x + 1, x, load) for x, load in reversed(CURVE)]
    assert "time_out_of_order" in ids(sheared(points, "time (s),shortening (mm),load (N)"))
