"""The calculation of the sieve test."""

import math
from collections.abc import Iterator

from khak.core.checks import Check, Refusal, note
from khak.core.guesses import Guess
from khak.core.rounding import Measure
from khak.core.sieves import PAN
from khak.core.text import _
from khak.methods.identification.sieve.checks import (
    implausible_mass,
    larger_particles,
    loss_checks,
    size_checks,
    specimen_mass,
    too_coarse,
)
from khak.methods.identification.sieve.rules import LOSS, STACK
from khak.methods.identification.sieve.sheet import Sieve, SievePointResult, SieveResult, Split
from khak.methods.shared import gradation, sieve_percentages, sieving
from khak.methods.shared.gradation import MM, FractionSizes, Gradation
from khak.methods.shared.sieving import SieveOutcome, SieveReading

HAZEN_D10 = (0.1, 3.0)  # mm, in sand with under 5 % fines and a uniformity under 5
LEAST_GROWING = 5  # sieves


def reduce(test: Sieve) -> SieveResult:
    stack = sieving.in_order(test.sieves)
    mass = loss = None
    bounds = gradation.fraction_sizes(test.rules)
    washed_only = test.washed_soil is not None and not (stack or test.splits)
    if washed_only:
        mass = test.dry_mass() or test.need("dry_soil")
        sieved, checks = _from_washing(test, mass, test.wash_sieve or bounds.fines)
    elif any(row.weighed for row in stack):
        mass = test.dry_mass() or _sum_of_sieves(test, stack)
        sieved, loss, checks = _from_masses(test, stack, mass)
        checks += sieve_percentages.beside_masses(stack, sieved)
    else:
        sieved, checks = sieving.from_percentages(stack), [*sieve_percentages.in_pan(stack)]
        mass = test.dry_mass() if test.largest_particle else None
    if loss is None and not washed_only:
        test.rules.limit(LOSS).broken_by(None)
    sieved = [point for point in sieved if point.size != PAN]
    if (curve := sieving.curve_of(sieved)) is None:
        raise (test.sieves or (SieveReading(),))[0].missing("retained", "passing")
    found = gradation.gradation_of(curve, bounds)
    fines_alone = washed_only and found.fines is not None
    return SieveResult(
        **gradation.results_in(found),
        mass_loss=loss,
        hazen_permeability=_hazen(found),
        points=tuple(_point(test, point, bounds) for point in sieved),
        curve=curve,
        bounds=bounds,
        cells=tuple(point.cell for point in sieved),
        checks=(
            *checks,
            *sieving.shape_checks(sieved),
            *specimen_mass(test, sieved, mass),
            *too_coarse(test, sieved),
            *size_checks(stack),
            *larger_particles(test, sieved),
            *test.water_checks(),
            *(() if fines_alone else gradation.curve_notes(curve, found, bounds)),
        ),
        guesses=(*test.water_guesses(), *_if_cumulative(stack)),
    )


def _point(test: Sieve, point: SieveOutcome, bounds: FractionSizes) -> SievePointResult:
    """A standard that rounds the fines in their own way does so in the table too."""
    own = test.rules.digits().get("fines") if point.size <= bounds.fines else None
    return SievePointResult(
        size=point.size,
        retained=point.retained,
        passing=point.passing,
        digits={"passing": own} if own else None,
    )


def _from_washing(test: Sieve, mass: float, size: float) -> tuple[list[SieveOutcome], list[Check]]:
    """All that the washing took away passed its sieve."""
    _refuse_heavier(test, mass)
    left, at = test.need("washed_soil"), test.cell("washed_soil")
    sieved = [SieveOutcome(size, 100 - 100 * left / mass, at, left)]
    message = _(
        "No sieve has a reading, so the result is by washing alone, on {size}. Sieve what is left "
        "for the sand and the gravel."
    )
    return sieved, [
        note("washing_alone", message, at, size=Measure(size, MM)),
        *test.rules.limit(STACK).check(False, at),
        *implausible_mass(test, sieved, mass),
    ]


def _from_masses(
    test: Sieve, stack: list[SieveReading], mass: float
) -> tuple[list[SieveOutcome], float | None, list[Check]]:
    """Each subsample stands for all that passed the sieve at which it was split off."""
    checks: list[Check] = []
    sieved: list[SieveOutcome] = []
    if test.dry_mass() is None:
        message = _("The dry soil is not given, so the {mass} on the sieves and pan was used.")
        checks.append(note("assumed", message, mass=Measure(mass, "g")))
    share = 100.0
    for split in sorted(test.splits, key=lambda split: -split.split_sieve):
        coarse = [row for row in stack if row.need("sieve") >= split.split_sieve]
        stack = stack[len(coarse) :]
        found, warnings = sieving.weighed_out(coarse, mass, share)
        _refuse_split(split, found, mass)
        sieved, checks = sieved + found, checks + warnings
        mass, share = split.subsample, found[-1].passing
    found, warnings = sieving.weighed_out(stack, mass, share)
    loss = _loss(test, found, mass) if test.dry_mass() else None
    if loss is None:
        balance = list(sieving.overfull_pan(found, mass))
    else:
        balance = list(loss_checks(test, found, mass, loss))
    on_mass = implausible_mass(test, found, mass) if test.dry_mass() and not test.splits else ()
    washed = _on_wash_sieve(test, found, mass, share)
    return [*sieved, *found, *washed], loss, [*checks, *warnings, *(balance or on_mass)]


def _on_wash_sieve(
    test: Sieve, last: list[SieveOutcome], mass: float, share: float
) -> list[SieveOutcome]:
    """A wash sieve that is finer than all that were shaken gives the curve its last point.

    `last` is the stack that the washed soil went on, of `mass` g before washing.
    """
    finest = min((row.sieve for row in test.sieves if row.read and row.sieve), default=math.inf)
    if test.washed_soil is None or test.wash_sieve is None or test.wash_sieve >= finest:
        return []
    held = sum(point.retained or 0 for point in last if point.size != PAN)
    passing, at = share * (1 - test.washed_soil / mass), test.cell("washed_soil")
    return [SieveOutcome(test.wash_sieve, passing, at, max(test.washed_soil - held, 0))]


def _if_cumulative(stack: list[SieveReading]) -> Iterator[Guess]:
    """Masses that grow from each sieve to the next may have been weighed one upon another."""
    masses = [row.retained or 0.0 for row in stack]
    if len(set(masses)) < LEAST_GROWING or masses != sorted(masses):
        return

    def cumulative(test: Sieve) -> Sieve:
        rows = (row.changed(retained=None, cumulative_retained=row.retained) for row in test.sieves)
        return test.changed(sieves=tuple(rows))

    message = _(
        'Each sieve holds more than the one above. If the masses add up, head them "cumulative '
        'retained".'
    )
    said = note("assumed", message, stack[-1].cell("retained"))
    yield Guess(said, _("they add up"), cumulative, every_result=True)


def _sum_of_sieves(test: Sieve, stack: list[SieveReading]) -> float:
    held = 0.0
    if stack[-1].sieve == PAN and not (test.washed or test.washed_soil or test.splits):
        for row in stack:
            held += row.mass(held)
    return held or test.need("dry_soil")


def _refuse_split(split: Split, coarse: list[SieveOutcome], mass: float) -> None:
    if not coarse or coarse[-1].size != split.split_sieve:
        message = _("The sample was split at {size}, but that sieve has no reading. Add its row.")
        size = Measure(split.split_sieve, MM)
        raise Refusal("missing_value", message, split.cell("split_sieve"), size=size)
    passed = mass - sum(point.retained or 0 for point in coarse)
    if split.subsample > passed + mass * sieving.WEIGHING_ERROR / 100:
        raise Refusal(
            "impossible_value",
            _("The subsample weighs {found}, but only {passed} passed its sieve. Check both."),
            split.cell("subsample"),
            found=Measure(split.subsample, "g"),
            passed=Measure(passed, "g"),
        )


def _refuse_heavier(test: Sieve, mass: float) -> None:
    if test.washed_soil is not None and test.washed_soil > mass:
        raise Refusal(
            "impossible_value",
            _("After washing the soil weighs {found}, more than the {mass} before. Check both."),
            test.cell("washed_soil"),
            found=Measure(test.washed_soil, "g"),
            mass=Measure(mass, "g"),
        )


def _loss(test: Sieve, stack: list[SieveOutcome], mass: float) -> float | None:
    """The percent lost of what went on the last stack, if all of it was weighed out."""
    _refuse_heavier(test, mass)
    if not stack or stack[-1].size != PAN or (test.washed and test.washed_soil is None):
        return None
    loaded = mass if test.washed_soil is None else test.washed_soil
    return round(
        100 * (loaded - sum(point.retained or 0 for point in stack)) / (loaded or mass), 10
    )


def _hazen(found: Gradation) -> float | None:
    if found.d10 is None or found.uniformity is None or found.fines is None:
        return None
    clean_uniform_sand = found.fines < 5 and found.uniformity < 5 and (found.sand or 0) >= 50
    if clean_uniform_sand and HAZEN_D10[0] <= found.d10 <= HAZEN_D10[1]:
        return 0.01 * found.d10**2
    return None
