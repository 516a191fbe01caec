"""The checks of the pipette test, beyond those of any sedimentation."""

from collections.abc import Iterator, Sequence
from itertools import islice

from khak.core.checks import Check, warning
from khak.core.rounding import Figures, Measure
from khak.core.text import _
from khak.methods.identification.pipette.rules import DEPTH, DRAWS
from khak.methods.identification.pipette.sheet import ROUNDING_ALLOWED, Pipette, PointResult
from khak.methods.identification.shared import sedimentation
from khak.methods.shared.checks import too_few_points
from khak.methods.shared.gradation import MM
from khak.methods.shared.sieving import SieveOutcome

SIZES = (0.0004, 0.085)  # mm: from a week's settling to the quickest draw that a hand can make
MOST_DISPERSANT = 12.0  # g in a litre of suspension: over twice what any standard adds
LEAST_DISPERSANT = 0.3  # g in a litre


def draw_checks(test: Pipette, points: Sequence[PointResult]) -> Iterator[Check]:
    yield from too_few_points(len(points), test.rules.limit(DRAWS))
    depth = test.rules.limit(DEPTH)
    off = [c for row in test.rows_read for c in depth.check(row.draw_depth, row.cell("draw_depth"))]
    yield from off[:1]
    yield from islice(_beyond_stokes(points), 1)
    read = set(test.rows_read)
    for row in test.draws:
        if row.time and row not in read:
            message = _("This draw has no dry weighing and was left out. Enter it.")
            yield warning("unfinished_trial", message, row.cell("bottle_and_residue", "time"))


def _beyond_stokes(points: Sequence[PointResult]) -> Iterator[Check]:
    for point in points:
        if point.source and not SIZES[0] <= point.size <= SIZES[1]:
            yield warning(
                "unusual_value",
                _(
                    "At this time the draw is of particles under {size}, but a pipette works from "
                    "{low} to {high}. Check the time and its unit."
                ),
                point.source.cell("time"),
                size=Measure(point.size, MM, Figures(2)),
                low=Measure(SIZES[0], MM),
                high=Measure(SIZES[1], MM),
            )


def blank_checks(test: Pipette, blank: float) -> Iterator[Check]:
    at = test.cell("blank_bottle_and_residue", "dispersant_residue")
    if test.blank() is None:
        message = _(
            "With no blank, the dispersant counts as soil and the percentages are too high. Enter "
            "its residue, or 0 if none was used."
        )
        yield warning("no_dispersant_residue", message, at)
    elif 1000 * blank > MOST_DISPERSANT * test.pipette_volume:
        message = _(
            "The blank leaves {found} from {volume}, which is more dispersant than is ever used. "
            "Enter what one draw leaves, and not what the whole cylinder holds."
        )
        volume = Measure(test.pipette_volume, "cm3")
        yield warning("implausible_mass", message, at, found=Measure(blank, "g"), volume=volume)
    elif 0 < 1000 * blank < LEAST_DISPERSANT * test.pipette_volume:
        message = _(
            "The blank leaves only {found} from {volume}, which is too little to disperse a soil. "
            "Check it, or enter 0 if none was used."
        )
        volume = Measure(test.pipette_volume, "cm3")
        yield warning("implausible_mass", message, at, found=Measure(blank, "g"), volume=volume)
    elif light := [row for row in test.rows_read if row.dried() < blank - ROUNDING_ALLOWED]:
        message = _("This draw leaves less than the {blank} of the dispersant alone. Check both.")
        yield warning("implausible_mass", message, light[0].weighing, blank=Measure(blank, "g"))


def out_of_range(points: list[SieveOutcome], share: float) -> Iterator[Check]:
    message = _(
        "This draw puts {found} of the specimen in suspension, but it must be 0 to 100 %. Check "
        "the residue, the blank, the dry soil and both volumes."
    )
    return sedimentation.out_of_range(points, share, message)
