"""Sand equivalent: ASTM D2419 and AASHTO T 176."""

from collections.abc import Iterator
from functools import partial
from statistics import fmean

from khak.core.charts import Axis, Caption, Chart, Trace
from khak.core.checks import Check, Refusal, warning
from khak.core.method import Method
from khak.core.places import Cell
from khak.core.readings import Readings, choice, quantity, table
from khak.core.results import Reported, Result, result, rows
from khak.core.rounding import TENTH, WHOLE, Measure, Step
from khak.core.standard import RuleType
from khak.core.text import _
from khak.core.units import convert
from khak.methods.shared import quantities, redundant, replicates
from khak.methods.shared.checks import too_few_trials
from khak.methods.shared.odd_readings import suspects
from khak.methods.shared.replicates import NumberedTrial, reduce_trials
from khak.standards.rulebooks import rulebook

TRIALS = RuleType("trials", _("number of trials"))
TRIALS_AGREE = RuleType("trials_agree", _("range of the trials"), "%", conditional=True)
SOLUTION = RuleType("solution", _("temperature of the solution"), "C", needs=_("temperature"))
SETTLING = RuleType("settling", _("time of settling"), "min", needs=_("the times of the readings"))
RULES = (TRIALS, TRIALS_AGREE, SOLUTION, SETTLING)

FOOT = 10.0  # in, from the sole of the weighted foot to its indicator
GRADUATION, NEXT_WHOLE = Step("0.1", up=True), Step("1", up=True)
HIGHEST_SAND = 140  # mm: the measure of 85 mL stands 107 mm high in the cylinder
READINGS = ("clay_reading", "foot_reading", "sand_reading")
USUAL_LEAST = {_("subbase"): 25.0, _("base course"): 30.0, _("asphalt"): 50.0, _("concrete"): 75.0}


class CylinderTrial(NumberedTrial):
    clay_reading: float | None = quantity(
        _("clay reading"),
        "mm",
        _("The top of the suspension after 20 minutes."),
        typed_in="in",
        symbol="h_c",
        above=0,
        most=400,
        usual=(40, 400),
        instrument="rule",
    )
    foot_reading: float | None = quantity(
        _("foot reading"),
        "mm",
        _("The indicator of the weighted foot as it rests on the sand, before 10 in is taken off."),
        typed_in="in",
        symbol="h_f",
        least=254,
        instrument="rule",
    )
    sand_reading: float | None = quantity(
        _("sand reading"),
        "mm",
        _("The top of the sand, in place of the foot reading."),
        typed_in="in",
        least=0,
        off_template=True,
        instrument="rule",
    )
    sand_equivalent: float | None = quantity(
        _("sand equivalent"),
        "%",
        _("One trial's result, in place of its readings."),
        least=0,
        most=100,
        off_template=True,
        never_small=True,
    )


class SandEquivalent(Readings):
    use: str | None = choice(
        _("intended use"),
        list(USUAL_LEAST),
        _("The result is compared with the least value that is usual for it."),
        spellings={"base": "base course", "sub base": "subbase"},
    )
    temperature: float | None = quantities.temperature()
    trials: tuple[CylinderTrial, ...] = table(_("Trials"), CylinderTrial, replicates=True)


class TrialResult(Reported):
    clay_reading: float | None = result(
        _("clay reading"), "mm", TENTH, equation="h_c", how=_("Taken up to the next 0.1 in.")
    )
    sand_reading: float | None = result(_("sand reading"), "mm", TENTH, equation="h_s = h_f − 254")
    ratio: float | None = result(
        _("sand over clay"), "%", TENTH, equation="100 h_s / h_c", working=True
    )
    sand_equivalent: float = result(
        _("sand equivalent"), "%", WHOLE, how=_("That ratio to 0.1, then up to a whole number.")
    )
    cell: Cell | None = None


class SandEquivalentResult(Result):
    sand_equivalent: float = result(
        _("sand equivalent"),
        "%",
        WHOLE,
        how=_("The mean of the trials, up to a whole number."),
        headline=True,
    )
    usual_least: float | None = result(_("usual least value for its use"), "%", WHOLE)
    trials: tuple[TrialResult, ...] = rows(_("Trials"), TrialResult)


def reduce(test: SandEquivalent) -> SandEquivalentResult:
    reduced, unfinished = reduce_trials(test.trials or (CylinderTrial(),), partial(_trial, test))
    trials = tuple(reduced.values())
    found = [trial.sand_equivalent for trial in trials]
    mean = _as_reported(test, fmean(found))
    least = next((value for use, value in USUAL_LEAST.items() if use == test.use), None)
    doubted = suspects(list(reduced), READINGS)
    cells = [cell or trial.cell for cell, trial in zip(doubted, trials, strict=True)]
    return SandEquivalentResult(
        sand_equivalent=mean,
        usual_least=least,
        trials=trials,
        checks=(
            *unfinished,
            *too_few_trials(len(trials), test.rules.limit(TRIALS)),
            *replicates.range_too_wide(
                _("sand equivalent"), found, test.rules.limit(TRIALS_AGREE), "%", cells
            ),
            *_too_much_sand(trials),
            *_fitness(test, mean, least),
            *_solution(test),
        ),
    )


def _as_reported(test: SandEquivalent, value: float) -> float:
    return test.rules.rounding("sand_equivalent", value, NEXT_WHOLE)(value)


def _trial(test: SandEquivalent, cylinder: CylinderTrial) -> TrialResult:
    at = cylinder.cell("foot_reading", "sand_reading", "sand_equivalent")
    if cylinder.clay_reading is None and cylinder.sand_equivalent is not None:
        return TrialResult(
            sand_equivalent=_as_reported(test, TENTH(cylinder.sand_equivalent)), cell=at
        )
    clay = _graduation(cylinder.need("clay_reading"))
    if cylinder.foot_reading is not None:
        sand = TENTH(_graduation(cylinder.foot_reading) - FOOT)
        redundant.refuse_contradiction(cylinder, "sand_reading", convert(sand, "in", "mm"), 2.54)
    elif cylinder.sand_reading is not None:
        sand = _graduation(cylinder.sand_reading)
    else:
        raise cylinder.missing("foot_reading", "sand_reading")
    clay, sand = convert(clay, "in", "mm"), convert(sand, "in", "mm")
    if sand > clay:
        raise Refusal(
            "impossible_value",
            _(
                "The sand would stand at {sand}, above the clay at {clay}. Check both readings, "
                "and whether the foot's 10 in is still in the sand reading."
            ),
            at,
            sand=Measure(sand, "mm"),
            clay=Measure(clay, "mm"),
        )
    ratio = 100 * sand / clay
    value = _as_reported(test, TENTH(ratio))
    redundant.refuse_contradiction(cylinder, "sand_equivalent", value, allowed=1)
    return TrialResult(
        clay_reading=clay, sand_reading=sand, ratio=ratio, sand_equivalent=value, cell=at
    )


def _graduation(level: float) -> float:
    """The level in inches: one between two marks counts as the upper one."""
    return GRADUATION(convert(level, "mm", "in"))


def _too_much_sand(trials: tuple[TrialResult, ...]) -> Iterator[Check]:
    highest = max(trials, key=lambda trial: trial.sand_reading or 0)
    if highest.sand_reading and highest.sand_reading > HIGHEST_SAND:
        message = _(
            "The sand would stand at {found}, higher than one measure of soil can. Check the "
            "reading, and whether the foot's 10 in is still in it."
        )
        found = Measure(highest.sand_reading, "mm", WHOLE)
        yield warning("unusual_value", message, highest.cell, found=found)


def _fitness(test: SandEquivalent, found: float, least: float | None) -> Iterator[Check]:
    if least is not None and found < least:
        yield warning(
            "below_usual_least",
            _(
                "The sand equivalent is {found}, and {least} is the usual least for {use}. "
                "See what the job's specification asks."
            ),
            test.cell("use"),
            found=Measure(found, "%"),
            least=Measure(least, "%"),
            use=test.use,
        )


def _solution(test: SandEquivalent) -> Iterator[Check]:
    if (due := test.rules.limit(SOLUTION)).broken_by(test.temperature):
        yield warning(
            "solution_temperature",
            _("The solution was at {found}, but {low} to {high} is due. Test again within them."),
            test.cell("temperature"),
            found=Measure(test.need("temperature"), "C"),
            low=due.low,
            high=due.high,
        )


def charts(found: SandEquivalentResult) -> Iterator[Chart]:
    count = len(found.trials)
    numbers, across = [float(n + 1) for n in range(count)], [0, count + 2]
    values = [trial.sand_equivalent for trial in found.trials]
    traces = [
        Trace("points", numbers, values, _("Trials"), cells=[t.cell for t in found.trials]),
        Trace("construction", across, [found.sand_equivalent] * 2, _("Result")),
    ]
    for number, least in enumerate(USUAL_LEAST.values()):
        label = None if number else _("Usual least values")
        traces.append(Trace("guide", across, [least, least], label))
    yield Chart(
        "sand-equivalent",
        _("Sand equivalent"),
        Axis(_("trial"), low=0.5, high=count + 1, ticks=tuple(numbers)),
        Axis(_("sand equivalent"), "%", low=0, high=100),
        traces,
        [
            Caption(count + 0.6, least, use, "above" if number else "below")
            for number, (use, least) in enumerate(USUAL_LEAST.items())
        ],
    )


METHOD = Method(
    name=_("sand equivalent"),
    title=_("Sand equivalent"),
    rulebook=rulebook("sand equivalent", SandEquivalentResult, RULES),
    readings=SandEquivalent,
    result=SandEquivalentResult,
    reduce=reduce,
    charts=charts,
    not_covered=_(
        "IS 2720, and EN 933-8, which reads in millimetres and rounds to the nearest whole number."
    ),
)
