"""The checks of the hydrometer test."""

from collections.abc import Iterator

from khak.core.checks import Check, Refusal, note, warning
from khak.core.rounding import WHOLE, Figures, Measure
from khak.core.text import _
from khak.curves.grading import Grading
from khak.methods.identification.hydrometer.sheet import USUAL_SIEVE, Hydrometer
from khak.methods.shared.checks import assumed
from khak.methods.shared.gradation import MM
from khak.methods.shared.sieving import SieveOutcome

SCATTER = 2.0  # points beyond 0 or 100 % that one division of the scale explains
THICKEST = 200.0  # g of soil in a litre: twice what a sand is tested at


def out_of_range(points: list[SieveOutcome], share: float) -> Iterator[Check]:
    for point in points:
        if not -SCATTER <= (found := 100 * point.passing / share) <= 100 + SCATTER:
            message = _(
                "This reading puts {found} of the specimen in suspension, but it must be 0 to "
                "100 %. Check the dry soil, the type of hydrometer and its corrections."
            )
            shown = Measure(found, "%", WHOLE)
            if not -100 < found < 200:
                raise Refusal("impossible_value", message, point.cell, found=shown)
            yield warning("passing_out_of_range", message, point.cell, found=shown)
            return


def too_thick(test: Hydrometer) -> Iterator[Check]:
    if (
        test.rows_read
        and (mass := test.dry_mass())
        and 1000 * mass > THICKEST * test.suspension_volume
    ):
        yield warning(
            "implausible_mass",
            _(
                "{mass} of soil in {volume} is too thick to settle freely. Enter the mass that "
                "went into the cylinder, and check its unit."
            ),
            test.cell("dry_soil", "wet_soil"),
            mass=Measure(mass, "g"),
            volume=Measure(test.suspension_volume, "cm3"),
        )


def basis_checks(test: Hydrometer) -> Iterator[Check]:
    if test.taken_from_sieve and test.share is None:
        yield note(
            "not_of_whole_soil",
            _(
                "The percentages are of the soil that passed {size}, not of the whole. Enter "
                '"passing that sieve", or read the sample\'s sieve test together with this one.'
            ),
            test.cell("taken_from_sieve"),
            size=Measure(test.taken_from_sieve, MM),
        )
    elif test.taken_from_sieve is None and test.share and not test.cell("share"):
        yield assumed(_("taken from sieve"), USUAL_SIEVE, "mm")


def short_of_clay(curve: Grading, clay: float | None) -> Iterator[Check]:
    if clay is None:
        yield note(
            "beyond_curve",
            _(
                "The readings run from {coarse} to {fine} and do not cross 0.002 mm, so they do "
                "not give the clay. Add readings."
            ),
            coarse=Measure(curve.sizes[-1], MM, Figures(2)),
            fine=Measure(curve.sizes[0], MM, Figures(2)),
        )
