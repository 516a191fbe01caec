"""Specific gravity of the particles by water pycnometer."""

from collections.abc import Iterator
from statistics import fmean

from khak.core.checks import Check, Refusal, note, warning
from khak.core.method import Method
from khak.core.places import Cell
from khak.core.readings import Readings, quantity, table, text
from khak.core.record import Record
from khak.core.results import Result, result, rows
from khak.core.rounding import HUNDREDTH, TENTH, THOUSANDTH, WHOLE, Measure, Step
from khak.core.standard import RuleType
from khak.core.text import _
from khak.mechanics.water import water_density
from khak.methods.shared import moisture, particles, quantities, redundant, replicates
from khak.methods.shared.checks import assumed, too_few_trials
from khak.methods.shared.for_the_record import not_needed
from khak.methods.shared.gradation import MM
from khak.methods.shared.quantities import USUAL_GRAVITY
from khak.methods.shared.replicates import NumberedTrial, reduce_trials
from khak.standards.rulebooks import rulebook

REFERENCE = RuleType("reference_temperature", _("reference temperature"), "C")
LARGEST_PARTICLE = RuleType(
    "largest_particle", _("maximum particle size"), MM, needs=_("maximum particle size"), scope=True
)
DRY_MASS = RuleType("dry_mass", _("dry specimen"), "g", needs=_("dry soil"))
TRIALS = RuleType("trials", _("number of trials"), needs=_("the weighings"))
TRIALS_AGREE = RuleType("trials_agree", _("range of the trials"), conditional=True)
AIR_REMOVED = RuleType("air_removed", _("removal of trapped air"))
RULES = (LARGEST_PARTICLE, DRY_MASS, TRIALS, TRIALS_AGREE, AIR_REMOVED, REFERENCE)

MINERAL = (2.63, 2.9)
ORGANIC_BELOW, ORE_ABOVE = 2.0, 3.5


class PycnometerTrial(NumberedTrial):
    flask: str | None = text(
        _("flask"),
        _("The flask's number. With an equipment sheet it gives the flask's calibration."),
        equipment="flask",
    )
    temperature: float | None = quantities.temperature()
    flask_and_water: float | None = quantities.flask_and_water(
        _("The flask filled to the mark with water alone."), symbol="m_fw"
    )
    flask_and_water_and_soil: float | None = quantity(
        _("flask and water and soil"),
        "g",
        _("The flask with the soil, freed of air and filled to the mark."),
        symbol="m_fws",
        above=0,
    )
    dry_soil: float | None = quantities.dry_soil(
        _("The soil in the flask, oven dry."), symbol="m_d"
    )
    flask_and_dry_soil: float | None = quantity(
        _("flask and dry soil"),
        "g",
        _("With the flask's mass, in place of the dry soil."),
        above=0,
        off_template=True,
    )
    dish_mass: float | None = quantities.dish_mass(
        _("The empty dish in which the flask's soil is dried after the test."), off_template=True
    )
    dish_and_dry_soil: float | None = quantities.dish_and_dry_soil(
        _("With the dish's mass, in place of the dry soil."), off_template=True
    )
    flask_mass: float | None = quantities.flask_mass(symbol="m_f", least=0, off_template=True)
    flask_volume: float | None = quantities.flask_volume(
        _("Calibrated. With the flask's mass, in place of flask and water."), off_template=True
    )
    calibration_temperature: float | None = quantities.calibration_temperature(
        _("Of the water when flask and water were weighed, if not that of the test."),
        off_template=True,
    )
    specific_gravity: float | None = quantities.gravity_of_solids(
        _("At the reference temperature, in place of the weighings."),
        instrument="specific gravity",
        off_template=True,
    )


class SpecificGravity(Readings):
    largest_particle: float | None = quantities.largest_particle(
        _("Of the soil in the flask."), off_template=True
    )
    excluded_material: str | None = particles.excluded_material()
    trials: tuple[PycnometerTrial, ...] = table(_("Trials"), PycnometerTrial, replicates=True)


class TrialResult(Record):
    flask: str | None = result(_("flask"))
    temperature: float | None = result(_("temperature"), "C", TENTH)
    displaced_water: float | None = result(
        _("displaced water"), "g", HUNDREDTH, equation="m_w = m_fw + m_d − m_fws"
    )
    dry_soil: float | None = result(_("dry soil"), "g", HUNDREDTH, equation="m_d", working=True)
    water_density: float | None = result(
        _("density of water"), "Mg/m3", Step("0.00001"), equation="ρ_T", working=True
    )
    temperature_factor: float | None = result(
        _("temperature factor"), "", Step("0.0001"), equation="K = ρ_T / ρ_r"
    )
    specific_gravity: float = result(
        _("specific gravity"), "", THOUSANDTH, equation="G_s = K m_d / m_w"
    )


class SpecificGravityResult(Result):
    specific_gravity: float = result(
        _("specific gravity"),
        "",
        HUNDREDTH,
        equation="G_s",
        how=_("The mean of the trials."),
        usual=USUAL_GRAVITY,
        headline=True,
    )
    particle_density: float = result(
        _("particle density"), "Mg/m3", HUNDREDTH, equation="ρ_s = G_s ρ_r"
    )
    reference_temperature: float = result(_("reference temperature"), "C", WHOLE)
    reference_density: float = result(
        _("density of water at the reference temperature"),
        "Mg/m3",
        Step("0.00001"),
        equation="ρ_r",
        working=True,
    )
    trials: tuple[TrialResult, ...] = rows(_("Trials"), TrialResult)


def reduce(test: SpecificGravity) -> SpecificGravityResult:
    reference = test.rules.number(REFERENCE)
    reduced, unfinished = reduce_trials(
        test.trials or (PycnometerTrial(),), lambda trial: _trial(trial, reference)
    )
    test, trials = test.changed(trials=tuple(reduced)), tuple(reduced.values())
    mean = fmean(trial.specific_gravity for trial in trials)
    return SpecificGravityResult(
        specific_gravity=mean,
        particle_density=mean * water_density(reference),
        reference_temperature=reference,
        reference_density=water_density(reference),
        trials=trials,
        checks=(
            *unfinished,
            *_weighing_checks(test, reference),
            *_rule_checks(test, trials),
            *_kind_of_soil(mean, len(trials)),
        ),
    )


def _trial(trial: PycnometerTrial, reference: float) -> TrialResult:
    if trial.flask_and_water_and_soil is None and trial.specific_gravity is not None:
        return TrialResult(flask=trial.flask, specific_gravity=trial.specific_gravity)
    full = trial.need("flask_and_water_and_soil")
    soil = _dry_soil(trial)
    temperature = reference if trial.temperature is None else trial.temperature
    water_only = _flask_and_water(trial, temperature)
    displaced = water_only + soil - full
    if not 0 < displaced < soil:
        raise Refusal(
            "impossible_value",
            _(
                "With the soil the full flask weighs {found}, but must weigh between {low} and "
                "{high}. Check the three weighings, and whether two were swapped."
            ),
            _faulty_weighing(trial, soil, water_only),
            found=Measure(full, "g", HUNDREDTH),
            low=Measure(water_only, "g", HUNDREDTH),
            high=Measure(water_only + soil, "g", HUNDREDTH),
        )
    factor = water_density(temperature) / water_density(reference)
    redundant.refuse_contradiction(trial, "specific_gravity", factor * soil / displaced, 0.02)
    return TrialResult(
        flask=trial.flask,
        temperature=temperature,
        displaced_water=displaced,
        dry_soil=soil,
        water_density=water_density(temperature),
        temperature_factor=factor,
        specific_gravity=factor * soil / displaced,
    )


def _faulty_weighing(trial: PycnometerTrial, soil: float, water_only: float) -> Cell | None:
    """The soil is commonly 2 to 40 % of the full flask, and adds less than its own mass to it."""
    full = trial.need("flask_and_water_and_soil")
    fits_full, fits_water = (0.02 < soil / mass < 0.4 for mass in (full, water_only))
    if water_only < full < 1.3 * water_only and not fits_full:
        return trial.cell("dry_soil", "flask_and_dry_soil", "dish_and_dry_soil")
    if fits_full and not fits_water:
        return trial.cell("flask_and_water", "flask_and_water_and_soil")
    return trial.cell("flask_and_water_and_soil")


def _dry_soil(trial: PycnometerTrial) -> float:
    """The dry soil in g: as entered, or from the flask or the dish. All must agree."""
    for full, empty in (("flask_and_dry_soil", "flask_mass"), ("dish_and_dry_soil", "dish_mass")):
        if getattr(trial, full) and (getattr(trial, empty) is not None or not trial.dry_soil):
            soil = moisture.contents(trial, full, empty)
            redundant.refuse_contradiction(trial, "dry_soil", soil, allowed=0.005 * soil)
            trial = trial.changed(dry_soil=trial.dry_soil or soil)
    return trial.need("dry_soil")


def _flask_and_water(trial: PycnometerTrial, temperature: float) -> float:
    """The flask full of water at the test's temperature."""
    if trial.flask_and_water is None and trial.flask_volume is not None:
        return trial.need("flask_mass") + trial.flask_volume * water_density(temperature)
    weighed = trial.need("flask_and_water")
    if trial.calibration_temperature in (None, temperature):
        return weighed
    then = water_density(trial.need("calibration_temperature"))
    volume = trial.flask_volume or moisture.contents(trial, "flask_and_water", "flask_mass") / then
    return weighed + volume * (water_density(temperature) - then)


def _weighing_checks(test: SpecificGravity, reference: float) -> Iterator[Check]:
    weighed = [trial for trial in test.trials if trial.flask_and_water_and_soil is not None]
    if any(trial.temperature is None for trial in weighed):
        yield assumed(_("temperature"), reference, "C")
    for trial in weighed:
        yield from _other_calibration(trial, reference)
        yield from redundant.check_pair(trial, "flask_and_dry_soil", "flask_mass")
        yield from redundant.check_pair(trial, "dish_and_dry_soil", "dish_mass")
    yield from moisture.zero_tares(weighed, "flask_and_dry_soil", "flask_mass")


def _rule_checks(test: SpecificGravity, trials: tuple[TrialResult, ...]) -> Iterator[Check]:
    rules = test.rules
    yield from rules.limit(LARGEST_PARTICLE).check(
        test.largest_particle, test.cell("largest_particle")
    )
    if LARGEST_PARTICLE not in rules:
        yield from not_needed(test, "largest_particle")
    for row, trial in zip(test.trials, trials, strict=True):
        at = row.cell("dry_soil", "flask_and_dry_soil", "dish_and_dry_soil")
        yield from rules.limit(DRY_MASS).check(trial.dry_soil, at)
    if len(trials) > 1 or trials[0].dry_soil:  # one stated value may be a mean
        yield from too_few_trials(len(trials), rules.limit(TRIALS))
    yield from replicates.range_too_wide(
        _("specific gravity"),
        [trial.specific_gravity for trial in trials],
        rules.limit(TRIALS_AGREE),
        "",
        [trial.cell("flask_and_water_and_soil", "specific_gravity") for trial in test.trials],
    )


def _other_calibration(trial: PycnometerTrial, reference: float) -> Iterator[Check]:
    """The flask's volume and mass, where both are given beside its weighing with water."""
    if trial.flask_and_water and trial.flask_volume:
        if trial.flask_mass is None:  # then only a volume that outweighs the full flask shows
            if trial.flask_volume >= trial.flask_and_water:
                yield from redundant.check_pair(trial, "flask_volume", "flask_mass")
            return
        density = water_density(trial.calibration_temperature or trial.temperature or reference)
        found = (trial.flask_and_water - trial.flask_mass) / density
        yield from redundant.check_value(trial, "flask_volume", found, 0)


def _kind_of_soil(specific_gravity: float, trials: int) -> Iterator[Check]:
    """Peat and ore are real, but one trial cannot tell them from a slip."""
    level = warning if trials == 1 else note
    found = Measure(specific_gravity, "", HUNDREDTH)
    if HUNDREDTH(specific_gravity) < ORGANIC_BELOW:
        message = _(
            "A specific gravity of {found} is that of an organic soil. If the soil is mineral, "
            "air was left in the flask: repeat the test."
        )
        yield level("light_particles", message, found=found)
    elif ORE_ABOVE < HUNDREDTH(specific_gravity) <= USUAL_GRAVITY[1]:
        message = _(
            "A specific gravity of {found} is that of an ore or its tailings. If the soil is "
            "neither, check the weighings; a second trial would confirm it."
        )
        yield level("heavy_particles", message, found=found)
    elif not MINERAL[0] <= HUNDREDTH(specific_gravity) <= MINERAL[1]:
        message = _(
            "The specific gravity is {found}; most soils have {low} to {high}. Trapped air and "
            "organic matter lower it, and iron minerals raise it."
        )
        yield note("uncommon_particles", message, found=found, low=MINERAL[0], high=MINERAL[1])


METHOD = Method(
    name=_("specific gravity"),
    title=_("Specific gravity"),
    rulebook=rulebook("specific gravity", SpecificGravityResult, RULES),
    readings=SpecificGravity,
    result=SpecificGravityResult,
    reduce=reduce,
    not_covered=_(
        "Liquids other than water, the gas pycnometer, and combining coarse and fine parts."
    ),
)
