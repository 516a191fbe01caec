from contextlib import suppress

import numpy as np
import pytest
import soil_models
from consolidation_cases import benchmark
from hypothesis import given
from hypothesis import strategies as st

from khak.core.checks import Refusal
from khak.curves.compression import compression_curve
from khak.curves.preconsolidation import casagrande, pacheco_silva, work

LOADS = 12.5 * 2.0 ** np.arange(9)
# Wallaceburg clay (Becker and others, 1987): 115 kPa by Casagrande and 120 kPa by work.
WALLACEBURG = (
    np.array([10, 24.6, 48.5, 97.2, 189.2, 382.3, 755.8, 1493.6]),
    np.array([1.212, 1.18, 1.148, 1.098, 1.005, 0.871, 0.756, 0.647]),
)


def ideal(stresses, knee=150, virgin=0.3, swelling=0.04):
    """A soil that remembers its greatest stress."""
    greatest = np.maximum.accumulate(np.maximum(stresses, knee))
    plastic = (virgin - swelling) * np.log10(greatest / knee)
    return 1 - swelling * np.log10(np.array(stresses) / 10) - plastic


def three_ways(stress, ratios, initial):
    curve = compression_curve(stress, ratios)
    ways = (casagrande, lambda curve: pacheco_silva(curve, initial), work)
    return np.array([benchmark.tried(lambda c, way=way: way(c).stress, curve) for way in ways])


def sensitive(stresses, knee, rate=3):
    """It yields at a corner, with a slope of 0.3 + 0.5 rate ln 10 that then dies away to 0.3."""
    past = np.maximum(stresses / knee, 1)
    return 2 - 0.03 * np.log10(stresses / 10) - 0.27 * np.log10(past) - 0.5 * (1 - past**-rate)


def test_a_published_curve():
    curve = compression_curve(*WALLACEBURG)
    assert casagrande(curve).stress == pytest.approx(115, rel=0.05)
    assert work(curve).stress == pytest.approx(120, rel=0.05)


@given(st.floats(60, 500))
def test_a_sharp_knee_is_found_wherever_it_lies_between_the_loads(knee):
    curve = compression_curve(LOADS, ideal(LOADS, knee))
    assert casagrande(curve).stress == pytest.approx(knee, rel=0.2)
    assert work(curve).stress == pytest.approx(knee, rel=0.2)
    # By hand: the virgin line has e0 = 1 at this stress, and the curve is still straight there.
    start = knee * (10 / knee) ** (0.04 / 0.3)
    across = knee * (start / knee) ** (0.04 / 0.3)
    assert pacheco_silva(curve, 1).stress == pytest.approx(across, rel=0.1)


def test_rounding_or_leaving_out_a_point_moves_the_answer_little():
    rounded, thinned = [], []
    for stress, ratios, initial, *_truth in soil_models.rounded_curves(40, seed=1):
        whole = three_ways(stress, ratios, initial)
        rounded.append(three_ways(stress, ratios.round(2), initial) / whole)
        thinned += [
            three_ways(np.delete(stress, n), np.delete(ratios, n), initial) / whole
            for n in range(9)
        ]
    for ratios in (rounded, thinned):
        assert benchmark.within(np.array(ratios), 0.2).min() >= 92


def test_strain_gives_what_void_ratio_gives():
    stress, ratios = WALLACEBURG
    in_strain = compression_curve(stress, (ratios - 1.24) / 2.24)
    in_voids = compression_curve(stress, ratios)
    for way in (casagrande, work):
        assert way(in_strain).stress == pytest.approx(way(in_voids).stress, rel=0.005)


@given(st.lists(st.sampled_from(LOADS.tolist()), max_size=8), st.integers(1, 9))
def test_the_indices_come_from_the_right_branches_of_any_history(loops, after):
    stresses = [*LOADS[:after], *(s for s in loops if s <= LOADS[after - 1]), *LOADS[after:]]
    curve = compression_curve(stresses, ideal(stresses, knee=100))
    assert curve.stress.tolist() == LOADS.tolist()
    assert curve.compression_index == pytest.approx(0.3)
    steps = np.diff(stresses)
    assert curve.swelling_index == (pytest.approx(0.04) if (steps < 0).any() else None)
    reloaded = (steps > 0).sum() > len(LOADS) - 1
    assert curve.recompression_index == (pytest.approx(0.04) if reloaded else None)


def test_a_sensitive_clay_keeps_its_knee_though_it_flattens_again():
    curve = compression_curve([50, 100, 200, 400, 800], [1.81, 1.78, 1.48, 1.28, 1.12])
    assert curve.compression_index == pytest.approx(0.3 / np.log10(2))
    # Liu and Carter's curves pass through these points with any yield stress from 100 to 135.
    assert 100 < casagrande(curve).stress < 135


def test_the_exact_construction_finds_a_corner():
    shares = np.full(6, 0.5)
    exact = soil_models.exact_casagrande(soil_models.two_lines, shares)
    assert exact == pytest.approx(np.sqrt(60 * 400), rel=0.01)


@pytest.mark.parametrize("model", [soil_models.two_lines, soil_models.liu_carter])
def test_doubling_loads_give_the_exact_construction_within_its_range(model):
    near = inside = 0
    for case in soil_models.curves(model, 40, seed=1):
        found = casagrande(compression_curve(case.stress, case.void_ratio))
        assert found.low < found.stress < found.high
        near += abs(found.stress / case.casagrande - 1) < 0.1
        inside += found.low < case.casagrande < found.high
    assert near >= 32
    assert inside >= 36


@pytest.mark.parametrize("model", [soil_models.butterfield, soil_models.pestana_whittle])
def test_a_curve_that_flattens_a_little_is_not_read_low(model):
    ratios = []
    for case in soil_models.curves(model, 40, seed=3):
        curve = compression_curve(case.stress, case.void_ratio)
        found, line = casagrande(curve), (curve.steepest or curve.virgin).line
        at = np.log10(found.stress)
        assert found.bisector.at(at) == pytest.approx(line.at(at))
        ratios.append(found.stress / case.casagrande)
    assert np.median(ratios) == pytest.approx(1, abs=0.04)
    assert benchmark.within(np.array(ratios), 0.1) >= 80


@given(st.floats(70, 300), st.floats(1, 4))
def test_close_loads_find_the_yield_and_the_steep_part_of_a_sensitive_clay(knee, rate):
    stresses = 25 * 1.15 ** np.arange(28)
    ratios = sensitive(stresses, knee, rate).round(3)
    curve = compression_curve(stresses, ratios)
    assert curve.structured
    assert three_ways(stresses, ratios, 2) == pytest.approx([knee] * 3, rel=0.06)
    assert knee / 1.15 < curve.virgin.first < curve.virgin.last < 2.2 * knee
    assert 0.55 < curve.compression_index / (0.3 + 0.5 * rate * np.log(10)) < 1


def test_closer_loads_narrow_the_range():
    wide, close = (
        casagrande(compression_curve(loads, sensitive(loads, 140, rate=6)))
        for loads in (LOADS, np.geomspace(12.5, 3200, 33))
    )
    assert close.low < 140 < close.high
    assert close.high / close.low < 1.2 < wide.high / wide.low


@given(st.floats(60, 400))
def test_a_straight_virgin_line_is_not_structured(knee):
    curve = compression_curve(LOADS, ideal(LOADS, knee).round(3))
    assert not curve.structured
    assert curve.steepest is None


def test_a_virgin_line_set_by_hand_replaces_the_steepest_tangent():
    ratios = sensitive(LOADS, 140)
    assert compression_curve(LOADS, ratios).steepest
    curve = compression_curve(LOADS, ratios, virgin_from=200, virgin_to=400)
    found = casagrande(curve)
    at = np.log10(found.stress)
    chord = ratios[4] + (ratios[5] - ratios[4]) * np.log2(found.stress / 200)
    assert found.bisector.at(at) == pytest.approx(chord)


def test_a_reloading_that_just_passes_the_greatest_stress_is_not_virgin():
    stresses = [25, 50, 100, 200, 400, 100, 404, 800]
    assert 404 not in compression_curve(stresses, ideal(stresses)).stress


@pytest.mark.parametrize("knee", [5, 10_000])
@pytest.mark.parametrize("way", [casagrande, work, lambda curve: pacheco_silva(curve, 1)])
def test_a_straight_curve_has_no_preconsolidation_stress(knee, way):
    with pytest.raises(Refusal, match="no knee"):
        way(compression_curve(LOADS, ideal(LOADS, knee).round(3)))


def test_points_set_by_hand_are_used():
    stress, ratios = WALLACEBURG
    curve = compression_curve(stress, ratios, virgin_from=750, virgin_to=1500)
    assert curve.compression_index == pytest.approx(0.109 / np.log10(1493.6 / 755.8))
    found = casagrande(curve, knee=48.5)
    assert found.bisector.at(np.log10(48.5)) == pytest.approx(1.148, abs=0.001)
    assert found.bisector.slope == pytest.approx(found.tangent.slope / 2, rel=0.03)
    assert work(curve, recompression_to=25).recompression_to == 24.6


@given(st.lists(st.tuples(st.integers(0, 3000), st.integers(30, 200)), max_size=12))
def test_any_points_give_a_stress_among_them_or_a_reason(points):
    stress, ratios = np.array(points, dtype=float).reshape(-1, 2).T
    with np.errstate(divide="raise", over="raise", invalid="raise"):
        curve = compression_curve(stress, ratios / 100)
        for way in (casagrande, work, lambda curve: pacheco_silva(curve, 2)):
            with suppress(Refusal):
                assert 0 < way(curve).stress <= stress.max() * 1.001


def test_a_point_on_the_bend_does_not_flatten_a_straight_virgin_line():
    stress, voids = [25, 50, 100, 200, 400, 800], [1.0, 0.99, 0.9697, 0.88, 0.78, 0.68]
    curve = compression_curve(stress, voids)
    assert curve.virgin.first == 200
    assert curve.compression_index == pytest.approx(0.1 / 0.30103, rel=1e-4)
