"""The checks of the CBR test."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from khak.core.checks import Check, note, warning
from khak.core.rounding import HUNDREDTH, Figures, Measure, denoised
from khak.core.text import _
from khak.curves.outliers import bump
from khak.curves.penetration import LEAST_READINGS
from khak.methods.earthworks.cbr.sheet import (
    PISTON,
    RULES,
    Cbr,
    CbrRule,
    CorrectedCurve,
    SoakingReadings,
    Specimen,
    piston_area,
)
from khak.methods.shared.checks import assumed, too_few_points
from khak.methods.shared.mould import diameter_of, odd_shape

LARGE_SHIFT = 2.5  # mm
LEAST_SURCHARGE = 4500  # g
DIAMETERS = ((98, 108), (147, 155))  # mm: of a compaction mould, and of a CBR mould
SPIKE, SPIKE_OF_GREATEST = 0.04, 0.02  # of the load there, and of the greatest load
DIAL_PLAY = 0.25  # mm that a swell dial may move when it is knocked


def apparatus_checks(test: Cbr) -> Iterator[Check]:
    rule, curves = RULES[test.standard], [s.curve for s in test.specimens if s.curve]
    if test.piston_area is test.piston_diameter is None:
        by_force = [c.load is not None or c.ring_reading is not None for c in curves]
        if any(force != (rule.unit == "N") for force in by_force):
            yield assumed(_("piston area"), PISTON, "mm2")
    elif abs((area := piston_area(test)) / PISTON - 1) > 0.04:
        yield warning(
            "wrong_piston",
            _("The piston's area is {found}, but the standard's is {due}. Check it and its unit."),
            test.cell("piston_diameter", "piston_area"),
            found=Measure(area, "mm2"),
            due=Measure(PISTON, "mm2"),
        )
    # BS and EN leave the surcharge to the job.
    light = test.surcharge is not None and denoised(test.surcharge) < LEAST_SURCHARGE
    if light and not rule.higher_governs:
        yield warning(
            "surcharge_too_light",
            _("The surcharge is {found}, where at least {least} is due. Add weights."),
            test.cell("surcharge"),
            found=Measure(test.need("surcharge") / 1000, "kg"),
            least=Measure(LEAST_SURCHARGE / 1000, "kg"),
        )


def curve_checks(plot: CorrectedCurve, rule: CbrRule) -> Iterator[Check]:
    penetration, load, shift = plot.penetration, plot.load, Measure(plot.shift, "mm", HUNDREDTH)
    yield from too_few_points(len(penetration), LEAST_READINGS)
    if plot.tangent and plot.shift > LARGE_SHIFT:
        message = _(
            "The origin was moved by {shift}, which is unusually far and raises the CBR. Look "
            "at the curve, and at how the piston was seated."
        )
        yield warning("large_origin_shift", message, plot.cells[1], shift=shift)
    elif plot.tangent:
        message = _("The curve starts concave upward, so its origin was moved by {shift}.")
        yield note("origin_corrected", message, plot.cells[1], shift=shift)
    needed = plot.shift + rule.penetrations[1]
    if None in plot.read:
        yield warning(
            "penetration_too_short",
            _("The readings end at {found}, but both ratios need {needed}. Penetrate further."),
            plot.cells[-1],
            found=Measure(penetration[-1], "mm", HUNDREDTH),
            needed=Measure(needed, "mm", HUNDREDTH),
        )
    early = load[: int(np.searchsorted(penetration, needed)) + 1]
    fallen = np.maximum.accumulate(early) - early > 0.1 * early.max()
    stray = _spike(plot)
    if fallen.any():
        yield warning(
            "load_falls",
            _("The load falls before the second penetration. Check this reading and the curve."),
            plot.cells[stray[0] if stray else int(fallen.argmax())],
        )
    elif stray:
        yield warning(
            "point_off_curve",
            _("This reading gives {found}, where the curve of the others gives {due}. Check it."),
            plot.cells[stray[0]],
            found=Measure(load[stray[0]], rule.unit, Figures(3)),
            due=Measure(stray[1], rule.unit, Figures(3)),
        )


def _spike(plot: CorrectedCurve) -> tuple[int, float] | None:
    if (found := bump(plot.penetration, plot.load, 2 * plot.resolution)) is None:
        return None
    index, due = found
    least = max(
        SPIKE * due,
        SPIKE_OF_GREATEST * float(np.delete(plot.load, index).max()),
    )
    return found if abs(plot.load[index] - due) > least else None


def soaking_checks(soaking: SoakingReadings) -> Iterator[Check]:
    """A soil may settle and then swell, but it turns only once, and slows down."""
    time, dial = soaking.soaking_time, soaking.need("swell_dial")
    steps = np.diff(dial)
    if len(steps) < 3:
        return
    moves = np.flatnonzero(abs(steps) > DIAL_PLAY)
    turns = [int(b) for a, b in pairwise(moves) if steps[a] * steps[b] < 0 and (a or steps[a] > 0)]
    rates = abs(steps) / np.diff(time)
    if turns:
        # Of the two readings of the step that turns, the one further from all the others.
        odd = max(turns[0], turns[0] + 1, key=lambda n: abs(dial[n] - np.median(dial[1:])))
    elif abs(steps[-1]) > DIAL_PLAY and rates[-1] > 1.5 * rates[1:-1].max():
        odd = len(steps)
    else:
        return
    message = _("The swell dial jumps to {found} here, off the course of its readings. Check it.")
    at = soaking.cell("swell_dial", index=odd)
    yield warning("point_off_curve", message, at, found=Measure(float(dial[odd]), "mm"))


def mould_checks(specimen: Specimen) -> Iterator[Check]:
    """The specimen's height against its volume. The spacer is already taken off."""
    volume, height = specimen.mould_volume, specimen.mould_height
    if volume and height and not specimen.mould_diameter:
        diameter = diameter_of(volume, height)
        if not any(least <= diameter <= most for least, most in DIAMETERS):
            yield odd_shape(diameter, height, specimen.cell("height", "mould_height"))
