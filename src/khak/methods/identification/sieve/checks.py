"""The checks of the sieve test."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice, pairwise, takewhile

from khak.core.checks import Check, repeat, warning
from khak.core.rounding import HUNDREDTH, TENTH, Figures, Measure, denoised
from khak.core.sieves import PAN, SIZES
from khak.core.text import _
from khak.methods.identification.sieve.rules import DRY_MASS, LARGEST_PARTICLE, LOSS
from khak.methods.identification.sieve.sheet import Sieve
from khak.methods.shared import gradation, particles
from khak.methods.shared.for_the_record import not_needed
from khak.methods.shared.gradation import MM
from khak.methods.shared.sieving import SieveOutcome, SieveReading

STACK_GAIN = 1.0  # % of washed soil: it is easily lost, but gains only the damp of the air
STACK_SLACK = (1.0, 0.003)  # g, or this share of the specimen, may stay in the meshes
SUBSTANTIAL = 10.0  # % on a sieve and above it: by any standard, too much to be stray stones
FINEST_SIEVE = 0.02  # mm: No. 635
FINES_SIEVES = (0.05, 0.1)  # mm: a stack that goes finer has one of these sizes too
ODD_SIZES = 3  # fewer could be a laboratory's own
JUST_OVER = 1.03  # times a sieve's size: the least particle that it is known to hold
# A specimen is too large to be believed if it passes all three.
MOST_WASHED_OUT, MOSTLY_FINES, TIMES_USUAL = 1000.0, 0.9, 20  # g; of the specimen; of USUAL_MASS
USUAL_MASS = {2: 50, 4.75: 75, 9.5: 165, 19: 1300, 25: 3000, 37.5: 10_000, 50: 25_000, 75: 70_000}


def loss_checks(
    test: Sieve, stack: list[SieveOutcome], mass: float, loss: float
) -> Iterator[Check]:
    """`stack` was loaded with `mass` g of soil, or with what washing left of it."""
    limit, found = test.rules.limit(LOSS), abs(HUNDREDTH(loss))
    loaded = mass if test.washed_soil is None else test.washed_soil
    held = sum(point.retained or 0.0 for point in stack)
    slight = test.washed_soil is not None and denoised(abs(loaded - held)) <= _slack(stack, mass)
    # Washing leaves a clay a few grams. A standard's limit holds even so, but khak's own does not.
    if slight and limit.rule and limit.rule.footing == "khak" and not limit.allows(found):
        return
    values = {"held": Measure(held, "g", TENTH), "loaded": Measure(loaded, "g")}
    at = test.cell("washed_soil", "dry_soil", "wet_soil")
    if limit.broken_by(found):
        message = (
            _(
                "The sieves and pan differ from the specimen by {loss}, where {allowed} is "
                "allowed. If the soil was washed, enter its dry mass after washing; otherwise "
                "check the weighings or repeat the test."
            )
            if test.washed_soil is None
            else _(
                "The sieves and pan hold {held} of the {loaded} that was left after washing. They "
                "differ by {loss}, where {allowed} is allowed. Check the weighings or sieve again."
            )
        )
        shown = Measure(found, "%", HUNDREDTH)
        yield repeat("mass_loss", message, at, loss=shown, allowed=limit.high, **values)
    elif test.washed_soil is not None and not slight and denoised(-loss) > STACK_GAIN:
        message = _(
            "The sieves and pan hold {held}, more than the {loaded} that was left after washing. "
            "Check the weighings."
        )
        yield warning("mass_loss", message, at, **values)


def _slack(stack: list[SieveOutcome], mass: float) -> float:
    """The g that the meshes, or weighing to whole grams, can explain."""
    whole = all((point.retained or 0.0).is_integer() for point in stack)
    return max(STACK_SLACK[0], STACK_SLACK[1] * mass, 0.5 * len(stack) if whole else 0.0)


def implausible_mass(test: Sieve, stack: list[SieveOutcome], mass: float) -> Iterator[Check]:
    """What is washed out is never weighed, so only its size can show a slip in the dry soil."""
    holding = [point for point in stack if point.retained and point.size != PAN]
    at, fines = test.cell("dry_soil", "wet_soil"), mass - sum(p.retained or 0 for p in holding)
    usual = particles.least_for(2 * holding[0].size if holding else 0, USUAL_MASS)
    to_fines = any(PAN < point.size <= gradation.ASTM.fines for point in stack)
    if (
        to_fines
        and fines > max(MOST_WASHED_OUT, MOSTLY_FINES * mass)
        and mass > TIMES_USUAL * usual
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


def size_checks(stack: Sequence[SieveReading]) -> Iterator[Check]:
    """The sizes of the sieves that were weighed, from coarse to fine. One doubt is enough."""
    rows = [row for row in stack if row.weighed and row.sieve != PAN]
    return islice(chain(_in_other_unit(rows), _too_fine(rows)), 1) if rows else iter(())


def _in_other_unit(rows: Sequence[SieveReading]) -> Iterator[Check]:
    sizes = [row.need("sieve") for row in rows]
    odd = [size for size in sizes if size not in SIZES]
    for factor in (10, 0.1):
        if len(odd) >= ODD_SIZES and all(denoised(size * factor) in SIZES for size in sizes):
            message = _(
                "No usual sieve is {size}, but all are usual ones if that is {meant}. Check the "
                "unit of the sizes."
            )
            shown = {"size": Measure(odd[0], MM), "meant": Measure(denoised(odd[0] * factor), MM)}
            yield warning("unusual_value", message, rows[0].cell("sieve"), **shown)


def _too_fine(rows: Sequence[SieveReading]) -> Iterator[Check]:
    for row in rows:
        if (size := row.need("sieve")) < FINEST_SIEVE:
            message = _("No soil is sieved finer than {least}, but this sieve is {size}. Check it.")
            shown = {"least": Measure(FINEST_SIEVE, MM), "size": Measure(size, MM)}
            yield warning("unusual_value", message, row.cell("sieve"), **shown)
    low, high = FINES_SIEVES
    for above, row in pairwise(rows):
        if above.need("sieve") > high and row.need("sieve") < low:
            message = _(
                "The sieves go from {above} to {size}, with none near the size that parts sand "
                "from fines. Check this size."
            )
            shown = {
                "above": Measure(above.need("sieve"), MM),
                "size": Measure(row.need("sieve"), MM),
            }
            yield warning("unusual_value", message, row.cell("sieve"), **shown)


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


def too_coarse(test: Sieve, sieved: list[SieveOutcome]) -> Iterator[Check]:
    limit, size = test.rules.limit(LARGEST_PARTICLE, test.rules.method), test.largest_particle
    if size is None:
        clear, holding = _all_pass(sieved), next((p for p in sieved if p.passing < 100), None)
        if holding and not limit.allows(holding.size):
            yield from limit.check(holding.size, holding.cell)
            return
        size = clear if clear and limit.allows(clear) else None
    yield from limit.check(size, test.cell("largest_particle"))


def specimen_mass(test: Sieve, sieved: list[SieveOutcome], mass: float | None) -> Iterator[Check]:
    if mass is None:
        yield from not_needed(test, "largest_particle")
    elif (size := test.largest_particle) is None:
        yield from _mass_by_sieves(test, sieved, mass)
    elif particles.too_light(mass, size, least := test.rules.limit(DRY_MASS, size)):
        yield warning(
            "specimen_too_small",
            _("The specimen weighs {mass}, but particles of {size} need {least}. Sieve more soil."),
            test.cell("dry_soil", "wet_soil"),
            mass=Measure(mass, "g"),
            size=Measure(size, MM),
            least=least.low,
        )


def _mass_by_sieves(test: Sieve, sieved: list[SieveOutcome], mass: float) -> Iterator[Check]:
    """The sieves bound the largest particle. The rule is recorded where they settle it."""
    size = next((p.size for p in sieved if denoised(100 - p.passing) > SUBSTANTIAL), 0.0)
    least = test.rules.limit(DRY_MASS, JUST_OVER * size)
    if not least.allows(mass):
        least.broken_by(mass)
        message = (
            _("The specimen weighs {mass}, but any soil needs {least}. Check this mass.")
            if least.least == test.rules.limit(DRY_MASS, 0.0).least
            else _(
                "The specimen weighs {mass}, but soil with particles over {size} needs {least} "
                "or more. Check this mass, or sieve more soil."
            )
        )
        yield warning(
            "specimen_too_small",
            message,
            test.cell("dry_soil", "wet_soil"),
            mass=Measure(mass, "g"),
            size=Measure(size, MM),
            least=least.low,
        )
    elif (clear := _all_pass(sieved)) and (ample := test.rules.limit(DRY_MASS, clear)).allows(mass):
        particles.too_light(mass, clear, ample)


def _all_pass(sieved: list[SieveOutcome]) -> float | None:
    """The finest sieve that holds nothing, with nothing above it."""
    return min(
        (point.size for point in takewhile(lambda p: p.passing == 100, sieved)), default=None
    )
