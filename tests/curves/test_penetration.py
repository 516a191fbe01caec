import cbr_curves as curves
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from khak.curves.penetration import load_at, toe_tangent

each_spacing = pytest.mark.parametrize("spacing", curves.SPACINGS)
each_family = pytest.mark.parametrize(
    ("make", "shapes"), [(curves.with_toe, curves.TOES), (curves.s_shaped, curves.ESSES)]
)


@each_spacing
@each_family
def test_every_clean_toe_is_recovered_within_three_percent(make, shapes, spacing):
    assert curves.errors(make, shapes, spacing, 90, share=0).max() < 3


@each_spacing
@each_family
def test_a_toe_is_recovered_through_half_a_percent_of_noise(make, shapes, spacing):
    assert np.percentile(curves.errors(make, shapes, spacing, 150, share=0.005), 97) < 3


@each_spacing
def test_nine_toes_in_ten_are_recovered_through_one_percent_of_noise(spacing):
    found = curves.errors(curves.with_toe, curves.TOES, spacing, 200, share=0.01)
    assert np.percentile(found, 90) < 3


@each_spacing
def test_nine_s_shapes_in_ten_are_recovered_through_one_percent_of_noise(spacing):
    found = curves.errors(curves.s_shaped, curves.ESSES, spacing, 300, share=0.01)
    assert np.percentile(found, 90) < 3


@each_family
def test_nineteen_in_twenty_are_recovered_from_astms_readings(make, shapes):
    assert np.percentile(curves.errors(make, shapes, "ASTM", 1000, share=0.01), 95) < 3


@each_spacing
@pytest.mark.parametrize(
    ("make", "shapes"), [(curves.with_faint_toe, curves.TOES), (curves.s_shaped, curves.ESSES)]
)
def test_an_unclear_toe_does_not_raise_the_ratio_on_average(make, shapes, spacing):
    assert curves.signed_errors(make, shapes, spacing, 200, share=0.01)[:, 0].mean() < 0


def test_a_toe_longer_than_the_fitted_curves_is_followed():
    # By hand: the parabola has a slope of 1 at 5 mm and a load of 2.5, so the shift is 2.5 mm.
    x = np.arange(0, 12.6, 0.5)
    clean = np.where(x < 5, x**2 / 10, np.minimum(x - 2.5, 5.5 + (x - 8) / 2))
    load = curves.noisy(np.random.default_rng(1), clean, 0.003)
    assert toe_tangent(x, load).shift == pytest.approx(2.5, abs=0.08)


def test_an_s_is_corrected_by_its_steepest_tangent_and_not_by_a_chord():
    # By hand: x² exp(-x / 3) is steepest at 6 - 3 √2, and load / slope = 1 / (2 / x - 1 / 3).
    x, steepest = curves.ASTM, 6 - 3 * np.sqrt(2)
    shift = steepest - 1 / (2 / steepest - 1 / 3)
    assert toe_tangent(x, x**2 * np.exp(-x / 3)).shift == pytest.approx(shift, abs=0.005)


@given(st.lists(st.floats(0, 1000), min_size=11, max_size=11))
def test_any_loads_give_a_rising_tangent_or_none(loads):
    tangent = toe_tangent(curves.ASTM, np.round([0, *loads], 3))
    assert tangent is None or (tangent.shift > 0 and 0 < tangent.slope < np.inf)


@each_spacing
@pytest.mark.parametrize("noise", [(0, 0), (0.01, 0), (0.02, 0), (0, 0.002)])
def test_a_curve_without_a_toe_is_left_alone(spacing, noise):
    assert curves.false_toes(spacing, 200, *noise) == 0


@each_spacing
@pytest.mark.parametrize("factor", [0.5, 1.4])
def test_one_misread_load_makes_no_toe(spacing, factor):
    x = curves.SPACINGS[spacing][0]
    for row in np.flatnonzero(x > 1.5)[:-1]:
        load = x / (1 + x / 6)
        load[row] *= factor
        assert toe_tangent(x, load) is None, row


def test_a_stone_met_later_is_not_a_toe():
    x = curves.BS
    assert toe_tangent(x, x / (1 + x / 3) + 1.2 * np.clip(x - 4, 0, 1)) is None


def test_a_loggers_thousands_of_readings():
    x = np.linspace(0, 10, 5000)
    clean = np.where(x < 1.6, x**2 / 3.2, np.minimum(x - 0.8, 2.5 + (x - 3.3) / 3))
    load = curves.noisy(np.random.default_rng(1), clean, 0.01, 0.003)
    assert toe_tangent(x, load).shift == pytest.approx(0.8, abs=0.03)


@given(st.floats(1e-3, 1e6))
def test_the_shift_does_not_depend_on_the_unit_of_load(scale):
    x = curves.BS
    load = np.where(x < 1, x**2 / 2, np.minimum(x - 0.5, 2.5 + (x - 3) / 2))
    assert toe_tangent(x, scale * load).shift == pytest.approx(0.5, abs=0.005)


@given(st.lists(st.floats(0, 100), min_size=11, max_size=11))
def test_no_concave_curve_is_ever_moved(slopes):
    load = np.append(0, np.cumsum(np.diff(curves.ASTM) * sorted(slopes, reverse=True)))
    assert toe_tangent(curves.ASTM, load.round(6)) is None


def test_a_load_is_never_extrapolated():
    assert load_at(np.array([0, 2.5, 5.0]), np.array([0, 3, 4.0]), 5.08) is None
