"""Grading by sieving: ASTM D6913, ISO 17892-4 and BS 1377."""

from collections.abc import Iterator

from khak.core.charts import Chart
from khak.core.checks import Check, Refusal, note, repeat, warning
from khak.core.method import Method
from khak.core.places import Cell
from khak.core.readings import Readings, Row, flag, quantity, sieve_size, table
from khak.core.record import Record
from khak.core.results import Result, result, rows
from khak.core.rounding import HUNDREDTH, TENTH, Figures, Measure, denoised
from khak.core.sieves import PAN
from khak.core.text import _
from khak.curves.grading import Grading
from khak.methods.shared import gradation, particles, quantities, sieving
from khak.methods.shared.gradation import MM, FractionSizes, Gradation
from khak.methods.shared.sieving import DrySoil, SieveOutcome, SieveReading

# Largest particle (mm) and the least dry mass (g) for percentages to the nearest 1.
LEAST_MASS = {2: 50, 4.75: 75, 9.5: 165, 19: 1300, 25: 3000, 37.5: 10_000, 50: 25_000, 75: 70_000}
HAZEN_D10 = (0.1, 3.0)  # mm, in sand with under 5 % fines and a uniformity under 5


class Split(Row):
    split_sieve: float = sieve_size(
        _("split sieve"),
        _("Only a part of what passed this sieve went on to the finer ones."),
        also=("split at", "separating sieve"),
        required=True,
        above=0,
    )
    subsample: float = quantity(
        _("subsample"),
        "g",
        _("That part, oven dry. Cumulative masses start again with it."),
        also=("subsample mass", "subspecimen", "split mass", "riffled mass"),
        required=True,
        above=0,
    )


class Sieve(Readings, DrySoil):
    washed_soil: float | None = quantity(
        _("dry soil after washing"),
        "g",
        _("What was left to sieve once the fines were washed out; of the last subsample, if any."),
        also=(
            "washed soil",
            "washed dry mass",
            "dry mass after wash",
            "washed dry soil",
            "dry mass after washing",
            "after washing",
        ),
        symbol="m_a",
        least=0,
    )
    washed: bool = flag(
        _("washed"),
        _("Yes if the fines were washed out but the rest was not weighed before sieving."),
        default=False,
        off_template=True,
    )
    largest_particle: float | None = quantities.largest_particle()
    sieves: tuple[SieveReading, ...] = table(_("Sieves"), SieveReading)
    splits: tuple[Split, ...] = table(_("Splits"), Split, off_template=True)


class SievePointResult(Record):
    size: float = result(_("particle size"), MM, Figures(3))
    retained: float | None = result(_("retained"), "g", TENTH)
    passing: float = result(_("passing"), "%", TENTH, equation="P = 100 (1 − Σm_r / m_d)")


class SieveResult(Result, Gradation):
    mass_loss: float | None = result(
        _("loss in sieving"),
        "%",
        HUNDREDTH,
        how=_("What went on the sieves less what they and the pan hold, over the dry soil."),
    )
    hazen_permeability: float | None = result(
        _("permeability by Hazen"), "m/s", Figures(2), equation="k = 0.01 D_10²"
    )
    points: tuple[SievePointResult, ...] = rows(_("Points"), SievePointResult)
    curve: Grading
    bounds: FractionSizes
    cells: tuple[Cell | None, ...]


def reduce(test: Sieve) -> SieveResult:
    stack = sieving.in_order(test.sieves)
    if any(row.weighed for row in stack):
        sieved, loss, checks = _from_masses(test, stack)
        checks += sieving.other_passing(stack, sieved)
    else:
        sieved, loss, checks = sieving.from_percentages(stack), None, []
    sieved = [point for point in sieved if point.size != PAN]
    if (curve := sieving.curve_of(sieved)) is None:
        raise (test.sieves or (SieveReading(),))[0].missing("retained", "passing")
    bounds = gradation.bounds_of(test.standard)
    found = gradation.gradation_of(curve, bounds)
    return SieveResult(
        **gradation.results_in(found),
        mass_loss=loss,
        hazen_permeability=_hazen(found),
        points=tuple(
            SievePointResult(size=point.size, retained=point.retained, passing=point.passing)
            for point in sieved
        ),
        curve=curve,
        bounds=bounds,
        cells=tuple(point.cell for point in sieved),
        checks=(
            *checks,
            *sieving.shape_checks(sieved),
            *_specimen_mass(test),
            *test.unused_water(),
            *gradation.curve_notes(curve, found, bounds),
        ),
    )


def _from_masses(
    test: Sieve, stack: list[SieveReading]
) -> tuple[list[SieveOutcome], float | None, list[Check]]:
    """Each subsample stands for all that passed the sieve at which it was split off."""
    checks: list[Check] = []
    sieved: list[SieveOutcome] = []
    if (mass := test.dry_mass()) is None:
        mass = _sum_of_sieves(test, stack)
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
    return sieved + found, loss, [*checks, *warnings, *_loss_checks(test, loss)]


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
    if split.subsample > passed + mass * sieving.LOSS_ALLOWED / 100:
        raise Refusal(
            "impossible_value",
            _("The subsample weighs {found}, but only {passed} passed its sieve. Check both."),
            split.cell("subsample"),
            found=Measure(split.subsample, "g"),
            passed=Measure(passed, "g"),
        )


def _loss(test: Sieve, stack: list[SieveOutcome], mass: float) -> float | None:
    """The mass lost from the last stack, in percent, if all that went in was weighed out."""
    if test.washed_soil is not None and test.washed_soil > mass:
        raise Refusal(
            "impossible_value",
            _("After washing the soil weighs {found}, more than the {mass} before. Check both."),
            test.cell("washed_soil"),
            found=Measure(test.washed_soil, "g"),
            mass=Measure(mass, "g"),
        )
    if not stack or stack[-1].size != PAN or (test.washed and test.washed_soil is None):
        return None
    loaded = mass if test.washed_soil is None else test.washed_soil
    return round(100 * (loaded - sum(point.retained or 0 for point in stack)) / mass, 10)


def _loss_checks(test: Sieve, loss: float | None) -> Iterator[Check]:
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


def _specimen_mass(test: Sieve) -> Iterator[Check]:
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


def _hazen(found: Gradation) -> float | None:
    if found.d10 is None or found.uniformity is None or found.fines is None:
        return None
    clean_uniform_sand = found.fines < 5 and found.uniformity < 5 and (found.sand or 0) >= 50
    if clean_uniform_sand and HAZEN_D10[0] <= found.d10 <= HAZEN_D10[1]:
        return 0.01 * found.d10**2
    return None


def charts(found: SieveResult) -> Iterator[Chart]:
    trace = gradation.grading_trace(found.curve, cells=found.cells)
    yield gradation.grading_chart([trace], found.bounds)


METHOD = Method(
    name=_("sieve"),
    title=_("Sieve analysis"),
    standards=("ASTM D6913", "ISO 17892-4", "BS 1377", "ASTM D422", "ASTM C136", "AASHTO T 27"),
    readings=Sieve,
    result=SieveResult,
    reduce=reduce,
    charts=charts,
    not_covered=_("The greatest mass that each sieve may hold, and the fineness modulus."),
)
