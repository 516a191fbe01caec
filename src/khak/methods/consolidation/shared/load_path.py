"""Each increment's stress and end against those of the others. The limits are khak's own."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from khak.core.checks import Check, warning
from khak.core.places import Cell
from khak.core.rounding import Figures, Measure
from khak.core.text import _
from khak.core.units import Array
from khak.methods.consolidation.shared.increment_strain import IncrementStrain
from khak.methods.shared.time_stage import odd_time_unit

AGAINST = 0.001  # of the height: less movement against the load than this is creep or noise
OFF_CURVE = 0.005  # of the height: an end nearer to the curve than this is on it
COARSEST = 0.0075  # of the height: the last digit of a void ratio with two decimals
LONG_STEP = 5  # a load is seldom changed by a greater factor
SAME_RATIO = 0.05  # log cycles: 12, 25, 50 still doubles
KINK = 0.5  # of the steepest slope
STRAIGHT, BENT = 1.2, 1.35  # factors between two slopes that are alike, and two that are not
# A stiff clay steepens by fits and starts, so a straight line must be clearly virgin and bend far.
VIRGIN, STEEPER = 3, 1.55  # factors on the first slope, and on the straight line's
ZIGZAG = 2.5  # the factor between the slopes on either side of a misplaced end


def load_path_checks(steps: Sequence[IncrementStrain], others: Sequence[Check]) -> list[Check]:
    """The first kind of fault that is found, since one slip shows in several ways.

    None is sought if one of the `others` already doubts an increment's last reading.
    """
    strays = {check.cell for check in others if check.id == "stray_reading"} - {None}
    if any(step.cell() in strays for step in steps):
        return []
    loaded = [step for step in steps if step.stress > 0]
    first = _first_loading(loaded)
    return (
        list(_against_load(steps))
        or list(_odd_stress(first))
        or list(_dip(first))
        or list(_steep_rebound(loaded, first))
        or list(_off_virgin_line(first))
        or list(_sudden_rebound(loaded))
    )


def clock_checks(steps: Sequence[IncrementStrain]) -> Iterator[Check]:
    """One warning if most increments seem to be timed in another unit than their column's."""
    found = [odd_time_unit(step.time, step.increment.readings) for step in steps if step.duration]
    odd = [check for check in found if check]
    if 2 * len(odd) > len(found):
        yield odd[0]


def _first_loading(steps: Sequence[IncrementStrain]) -> list[IncrementStrain]:
    first: list[IncrementStrain] = []
    for step in steps:
        if first and step.stress == first[-1].stress and not step.loading:
            first[-1] = step
        elif not first or step.stress > 1.1 * first[-1].stress:
            first.append(step)
    return first


def _slopes(stresses: Sequence[float], steps: Sequence[IncrementStrain]) -> Array:
    """Strain in a log cycle of stress, from each end to the next."""
    slopes: Array = np.diff([step.end for step in steps]) / np.diff(np.log10(stresses))
    return slopes


def _allowed(steps: Sequence[IncrementStrain]) -> float:
    """The strain by which an end may lie off the curve: more, if the readings are coarse."""
    gaps = np.diff(np.unique(np.round([step.end for step in steps], 9)))
    for parts in (1, 2):
        if len(gaps) > 1 and np.allclose(
            units := parts * gaps / gaps.min(), units.round(), atol=1e-3
        ):
            return OFF_CURVE + 2 * min(float(gaps.min()) / parts, COARSEST)
    return OFF_CURVE


def _roughness(slopes: Array) -> float:
    return float(abs(np.diff(slopes)).sum())


def _stress_cell(step: IncrementStrain) -> Cell | None:
    return step.increment.cell_if_declared("stress", "hanger_mass")


def _against_load(steps: Sequence[IncrementStrain]) -> Iterator[Check]:
    for index, step in enumerate(steps):
        if step.start is None or (step.end - step.start) * step.loading >= -AGAINST:
            continue
        message = (
            _(
                "{name}: the specimen rose under more load, so there is no mv. Unless the soil "
                "swells, check the readings and their sign."
            )
            if step.loading > 0
            else _(
                "{name}: the specimen sank under less load, so there is no mv. Check the readings."
            )
        )
        at = _cause_of_reversal(steps, index)
        yield warning("moves_against_load", message, at, name=step.increment.name)


def _cause_of_reversal(steps: Sequence[IncrementStrain], index: int) -> Cell | None:
    """The stress or the reading, of this increment or the one before, that is most out of line."""
    step = steps[index]
    if not index:
        return step.cell()

    def factor(one: int) -> float:
        """Between the stresses of this increment and the next."""
        pair = [each.stress for each in steps[one : one + 2]] if one >= 0 else []
        return max(pair) / min(pair) if len(pair) == 2 and min(pair) > 0 else 1.0

    before, into, out = steps[index - 1], factor(index - 2), factor(index)
    if max(into, out) > LONG_STEP:
        return _stress_cell(before if into > out else step)
    if index + 1 < len(steps) and before.stress > steps[index + 1].stress > step.stress:
        return _stress_cell(before)  # a lone high stress among rising ones
    # If the increments on either side of the one before agree, its end is the odd one.
    if before.loading == step.loading and before.start is not None and index + 1 < len(steps):
        passed = (before.end - steps[index + 1].end) * step.loading > 0
        if passed and steps[index + 1].loading == step.loading:
            return before.cell()
    return step.cell()


def _odd_stress(first: Sequence[IncrementStrain]) -> Iterator[Check]:
    """A stress that breaks a regular sequence, where the regular one would smooth the curve."""
    if len(first) < 5:
        return
    stresses = [step.stress for step in first]
    ratios = np.diff(np.log10(stresses))
    ratio = float(np.median(ratios))
    odd = np.flatnonzero(abs(ratios - ratio) > SAME_RATIO).tolist()
    if odd == [len(ratios) - 1]:
        index = len(ratios)
    elif len(odd) == 2 and odd[1] == odd[0] + 1 and abs(ratios[odd].mean() - ratio) < SAME_RATIO:
        index = odd[1]
    else:
        return
    due = stresses[index - 1] * 10**ratio
    regular = _slopes([*stresses[:index], due, *stresses[index + 1 :]], first)
    kink = _roughness(_slopes(stresses, first)) - _roughness(regular)
    if kink > max(KINK * regular.max(), _allowed(first) / ratio):
        yield warning(
            "odd_stress",
            _(
                "{name}: the stress of {found} breaks the sequence of the loads and puts a kink "
                "in the curve, which {due} would not. Check it."
            ),
            _stress_cell(first[index]),
            name=first[index].increment.name,
            found=Measure(stresses[index], "kPa"),
            due=Measure(due, "kPa", Figures(3)),
        )


def _dip(first: Sequence[IncrementStrain]) -> Iterator[Check]:
    """First loading steepens, and may then flatten; it does not flatten and steepen again."""
    stresses = [step.stress for step in first]
    slopes = _slopes(stresses, first)
    for index in range(1, len(slopes) - 1):
        sides = min(slopes[:index].max(), slopes[index + 1 :].max())
        lacking = (sides - slopes[index]) * math.log10(stresses[index + 1] / stresses[index])
        if slopes[index] > sides / 2 or sides - slopes[index] < KINK * np.median(slopes):
            continue
        if lacking > _allowed(first):
            yield _off_curve(first[min((index, index + 1), key=lambda n: _without(first, n))])
            return


def _without(first: Sequence[IncrementStrain], index: int) -> float:
    """The roughness of the curve without one of its points."""
    rest = [*first[:index], *first[index + 1 :]]
    return _roughness(_slopes([step.stress for step in rest], rest))


def _steep_rebound(
    steps: Sequence[IncrementStrain], first: Sequence[IncrementStrain]
) -> Iterator[Check]:
    """Unloading is flatter than the virgin line, though a swelling clay steepens by degrees."""
    if len(first) < 3:
        return
    steepest, earlier = _slopes([step.stress for step in first], first).max(), 0.0
    for before, step in pairwise(steps):
        if step.stress > before.stress / 1.1:
            earlier = 0.0
            continue
        slope = (before.end - step.end) / math.log10(before.stress / step.stress)
        if slope > max(steepest, 3 * earlier) and before.end - step.end > 4 * OFF_CURVE:
            yield _off_curve(step)
            return
        earlier = slope


def _off_virgin_line(first: Sequence[IncrementStrain]) -> Iterator[Check]:
    """Once straight, the virgin line may flatten, but it neither steepens nor zigzags."""
    stresses = [step.stress for step in first]
    slopes, cycles = _slopes(stresses, first), np.diff(np.log10(stresses))
    for index in range(2, len(slopes)):
        before, into = slopes[index - 1 : index + 1]
        if before < 2 * slopes[0] or (into - before) * cycles[index] <= _allowed(first):
            continue
        straight = before / STRAIGHT < slopes[index - 2] < before * STRAIGHT
        steepens = straight and before > VIRGIN * slopes[0] and into > STEEPER * before
        out = slopes[index + 1] if index + 1 < len(slopes) else np.inf
        returns = into > ZIGZAG * out and before / BENT < (into + out) / 2 < before * BENT
        if steepens or (returns and into > BENT * before):
            yield _off_curve(first[index + 1])
            return


def _sudden_rebound(steps: Sequence[IncrementStrain]) -> Iterator[Check]:
    """Unloading starts flat and steepens. A steep start means that an end beside it is wrong."""
    for n in range(2, len(steps) - 2):
        near = steps[n - 2 : n + 3]
        stresses = [step.stress for step in near]
        cycles = np.diff(np.log10(stresses))
        if min(cycles[:2]) < SAME_RATIO or max(cycles[2:]) > -SAME_RATIO:
            continue
        before, into, out, after = _slopes(stresses, near)
        excess = (after - out) * cycles[2]
        if out > ZIGZAG * after and excess > 2 * _allowed(steps):
            at_peak = (into - before) * cycles[1] > excess / 2
            yield _off_curve(steps[n if at_peak else n + 1])
            return


def _off_curve(step: IncrementStrain) -> Check:
    message = _(
        "{name} ends far off the curve of the other increments. Check its last reading and its "
        "stress."
    )
    return warning("off_curve", message, step.cell(), name=step.increment.name)
