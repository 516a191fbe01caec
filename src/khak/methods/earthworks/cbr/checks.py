"""The checks of the CBR test."""

from collections.abc import Iterator

import numpy as np

from khak.core.checks import Check, note, warning
from khak.core.rounding import HUNDREDTH, Figures, Measure, denoised
from khak.core.text import _
from khak.curves.penetration import LEAST_READINGS
from khak.methods.earthworks.cbr.sheet import (
    PISTON,
    RULES,
    Cbr,
    CbrRule,
    CorrectedCurve,
    piston_area,
)
from khak.methods.shared.checks import assumed, too_few_points

LARGE_SHIFT = 2.5  # mm

LEAST_SURCHARGE = 4500  # g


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
    if plot.seating:
        message = _("The {load} read before any penetration was taken as the zero of the loads.")
        seating = Measure(plot.seating, rule.unit, Figures(3))
        yield note("load_zeroed", message, plot.cells[0], load=seating)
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
    if (fallen := np.maximum.accumulate(early) - early > 0.1 * early.max()).any():
        yield warning(
            "load_falls",
            _("The load falls before the second penetration. Check this reading and the curve."),
            plot.cells[int(fallen.argmax())],
        )
