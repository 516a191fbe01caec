"""The checks of the sieve test."""

from collections.abc import Iterator

from khak.core.checks import Check, repeat, warning
from khak.core.rounding import HUNDREDTH, TENTH, Figures, Measure, denoised
from khak.core.sieves import PAN
from khak.core.text import _
from khak.methods.identification.sieve.sheet import Sieve
from khak.methods.shared import gradation, particles, sieving
from khak.methods.shared.gradation import MM
from khak.methods.shared.sieving import SieveOutcome

# Largest particle (mm) and the least dry mass (g) for percentages to the nearest 1.
LEAST_MASS = {2: 50, 4.75: 75, 9.5: 165, 19: 1300, 25: 3000, 37.5: 10_000, 50: 25_000, 75: 70_000}
# Of what went on the sieves. Soil is easily lost, but gains only the damp of the air.
STACK_LOSS, STACK_GAIN = 2.0, 1.0  # %
STACK_SLACK = 1.0  # g that may stay in the meshes, however little was sieved
# A specimen is too large to be believed if it passes all three.
MOST_WASHED_OUT, MOSTLY_FINES, TIMES_LEAST = 1500.0, 0.9, 20  # g; of the specimen; of LEAST_MASS


def loss_checks(test: Sieve, loss: float | None) -> Iterator[Check]:
    if loss is not None and abs(HUNDREDTH(loss)) > sieving.LOSS_ALLOWED:
        yield repeat(
            "mass_loss",
            _(
                "The sieves and pan differ from the specimen by {loss}, where {allowed} is "
                "allowed. If the soil was washed, enter its dry mass after washing; otherwise "
                "check the weighings or repeat the test."
            ),
            test.cell("washed_soil", "dry_soil", "wet_soil"),
            loss=Measure(abs(loss), "%", HUNDREDTH),
            allowed=Measure(sieving.LOSS_ALLOWED, "%"),
        )


def unbalanced(test: Sieve, stack: list[SieveOutcome], mass: float) -> Iterator[Check]:
    """Against the whole specimen, a slip among the little that washing leaves would not show."""
    if (loaded := test.washed_soil) is None:
        return
    masses = [point.retained or 0.0 for point in stack]
    rounding = 0.5 * len(masses) if all(one.is_integer() for one in masses) else 0.0
    share = STACK_LOSS if loaded > sum(masses) else STACK_GAIN
    allowed = max(share / 100 * loaded, STACK_SLACK, rounding, 0.003 * mass)
    if denoised(abs(loaded - sum(masses))) > allowed:
        yield warning(
            "mass_loss",
            _(
                "The sieves and pan hold {held}, but {loaded} was left after washing, and they "
                "may differ by {allowed}. Check the weighings."
            ),
            test.cell("washed_soil"),
            held=Measure(sum(masses), "g", TENTH),
            loaded=Measure(loaded, "g"),
            allowed=Measure(allowed, "g", TENTH),
        )


def implausible_mass(test: Sieve, stack: list[SieveOutcome], mass: float) -> Iterator[Check]:
    """What is washed out is never weighed, so only its size can show a slip in the dry soil."""
    holding = [point for point in stack if point.retained and point.size != PAN]
    at, fines = test.cell("dry_soil", "wet_soil"), mass - sum(p.retained or 0 for p in holding)
    least = particles.least_for(2 * holding[0].size if holding else 0, LEAST_MASS)
    to_fines = any(PAN < point.size <= gradation.ASTM.fines for point in stack)
    if (
        to_fines
        and fines > max(MOST_WASHED_OUT, MOSTLY_FINES * mass)
        and mass > TIMES_LEAST * least
    ):
        yield warning(
            "implausible_mass",
            _(
                "Of a specimen of {mass}, {fines} would have passed the finest sieve, which "
                "is far more than is ever washed through one. Check this mass and its unit."
            ),
            at,
            mass=Measure(mass, "g"),
            fines=Measure(fines, "g", Figures(3)),
        )
    elif test.largest_particle is None and denoised(mass) < min(LEAST_MASS.values()):
        yield warning(
            "specimen_too_small",
            _("The specimen weighs {mass}, but any soil needs {least}. Check this mass."),
            at,
            mass=Measure(mass, "g"),
            least=Measure(min(LEAST_MASS.values()), "g"),
        )


def larger_particles(test: Sieve, sieved: list[SieveOutcome]) -> Iterator[Check]:
    size = test.largest_particle
    # A nominal largest size leaves a little on its own sieve, but nothing on one twice as wide.
    if size and (held := [p for p in sieved if p.size >= 2 * size and p.passing < 99]):
        yield warning(
            "contradictory_values",
            _(
                "The largest particle is given as {size}, but the {sieve} sieve holds soil. "
                "Check both."
            ),
            test.cell("largest_particle"),
            size=Measure(size, MM),
            sieve=Measure(held[0].size, MM),
        )


def specimen_mass(test: Sieve) -> Iterator[Check]:
    if (size := test.largest_particle) is None or (mass := test.dry_mass()) is None:
        return
    least = particles.least_for(size, LEAST_MASS)
    if denoised(mass) < least:
        yield warning(
            "specimen_too_small",
            _("The specimen weighs {mass}, but particles of {size} need {least}. Sieve more soil."),
            test.cell("dry_soil", "wet_soil"),
            mass=Measure(mass, "g"),
            size=Measure(size, MM),
            least=Measure(least, "g"),
        )
