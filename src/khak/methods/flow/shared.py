"""What the constant and the falling head test share: the specimen, the mean and its checks."""

from collections.abc import Iterator, Sequence
from statistics import fmean

import numpy as np

from khak.core.charts import Axis, Chart, Trace
from khak.core.checks import Check, Refusal, warning
from khak.core.places import Cell
from khak.core.readings import Readings, clock, quantity
from khak.core.record import Record
from khak.core.results import Result, result, rows
from khak.core.rounding import TENTH, THOUSANDTH, WHOLE, Figures, Measure
from khak.core.text import _
from khak.core.units import convert
from khak.mechanics import phases, seepage
from khak.mechanics.specimens import circle_area
from khak.methods.shared import quantities, redundant
from khak.methods.shared.checks import assumed, too_few_trials
from khak.methods.shared.redundant import DAY
from khak.methods.shared.replicates import NumberedTrial, outliers
from khak.methods.shared.specimen import SoilSpecimen, SpecimenState

TRIALS_DUE = 3
USUAL_PERMEABILITY = (1e-13, 1.0)  # m/s, from bentonite to open gravel
SCATTER, SCATTER_IN_TIGHT_CLAY = 25, 50  # % of the mean, as ASTM D5084 allows
TIGHT_CLAY = 1e-10  # m/s
ROUNDED = 0.1  # the share by which a permeability worked out by hand may be off
# A trend counts when it changes k by this share from end to end and the trials follow it closely.
LEAST_TREND, LEAST_CORRELATION = 0.12, 0.85


class Permeameter(Readings, SoilSpecimen):
    diameter: float | None = quantities.diameter(
        also=("specimen diameter",), symbol="D", usual=(15, 1000)
    )
    length: float | None = quantities.length(
        _("Of the specimen, in the direction of flow."),
        also=(
            "specimen length",
            "height",
            "specimen height",
            "ارتفاع",
        ),
        symbol="L",
        usual=(8, 2000),
    )
    area: float | None = quantities.area(
        _("The specimen's cross-section, in place of its diameter."),
        symbol="A",
        usual=(150, 1e6),
        off_template=True,
    )

    def cross_section(self) -> float:
        """The area in mm2."""
        if self.diameter is None and self.area is not None:
            return self.area
        area = circle_area(self.need("diameter"))
        redundant.refuse_contradiction(self, "area", area, allowed=0.02 * area)
        return area

    def specimen(self) -> tuple[SpecimenState, list[Check]]:
        if self.length and (self.diameter or self.area):
            return self.state(self.cross_section() * self.length / 1000)
        return self.state(None)


class FlowTrial(NumberedTrial):
    time: float | None = quantities.time(
        _("How long the water flowed."),
        also=(
            "duration",
            "مدت",
        ),
        least=0,
    )
    start_time: float | None = quantities.start_time(
        _("By the clock. With the end time, in place of the time."), off_template=True
    )
    end_time: float | None = clock(
        _("end time"),
        _("By the clock. If it is on another day, give both with their dates."),
        also=("end", "finish time", "stop time"),
        off_template=True,
    )
    temperature: float | None = quantities.temperature()
    permeability: float | None = quantity(
        _("permeability"),
        "m/s",
        _("In place of the readings: at the temperature given, or at 20 C if there is none."),
        also=("k", "hydraulic conductivity", "coefficient of permeability", "ضریب نفوذپذیری"),
        above=0,
        off_template=True,
    )

    def duration(self) -> float:
        """The time in s."""
        if self.time is not None and self.start_time is not None and self.end_time is not None:
            redundant.refuse_other_clock(self, "time", self.start_time, self.end_time)
        if self.time is not None or self.end_time is None:
            return checked_duration(self.need("time"), self.cell("time"))
        start, at = self.need("start_time"), self.cell("end_time")
        if self.end_time <= start or (start < DAY) != (self.end_time < DAY):
            message = _("The end must come after the start. Over midnight, give both a date.")
            raise Refusal("impossible_value", message, at)
        return self.end_time - start


class TrialResult(Record):
    gradient: float | None = result(
        _("hydraulic gradient"),
        equation="i",
        how=_(
            "The head over the length in which it is lost. "
            "A falling head counts as its mean in time."
        ),
    )
    velocity: float | None = result(_("discharge velocity"), "m/s", equation="v = k_T i")
    seepage_velocity: float | None = result(
        _("seepage velocity"), "m/s", equation="v_s = 100 v / n"
    )
    temperature: float | None = result(_("temperature"), "C", TENTH)
    measured_permeability: float = result(
        _("permeability as tested"),
        "m/s",
        equation="k_T",
        how=_("V L / (A h t) under a constant head, (a L / A t) ln(h1 / h2) under a falling one."),
    )
    viscosity_ratio: float = result(
        _("viscosity ratio"),
        "",
        THOUSANDTH,
        equation="R_T",
        how=_("The viscosity of water at the temperature, over that at 20 C."),
        working=True,
    )
    permeability: float = result(_("permeability at 20 C"), "m/s", equation="k_20 = R_T k_T")
    cell: Cell | None = None


class PermeabilityResult(Result, SpecimenState):
    permeability: float = result(
        _("permeability"),
        "m/s",
        Figures(2),
        how=_("The mean of the trials, each corrected to water at 20 C."),
        usual=USUAL_PERMEABILITY,
        headline=True,
    )
    porosity: float | None = result(_("porosity"), "%", TENTH, equation="n = 100 e / (1 + e)")
    trials: tuple[TrialResult, ...] = rows(_("Trials"), TrialResult)


class MeasuredFlow(Record):
    """One run's permeability in m/s at its own temperature, and the gradient that drove it."""

    run: FlowTrial
    permeability: float
    gradient: float | None = None


def flow_of(run: FlowTrial, found: float, gradient: float) -> MeasuredFlow:
    """A trial's flow, from k in mm/s. A stated k may be as tested or at 20 C."""
    found = convert(found, "mm/s", "m/s")
    if run.permeability:
        at_20 = (
            found if run.temperature is None else seepage.permeability_at(found, run.temperature)
        )
        stated = run.permeability
        if min(abs(stated / found - 1), abs(stated / at_20 - 1)) > ROUNDED:
            raise redundant.contradiction_error(run, "permeability", found)
    return MeasuredFlow(run=run, permeability=found, gradient=gradient)


def checked_duration(time: float, at: Cell | None) -> float:
    """The time that a run took."""
    if time <= 0:
        message = _("No time has passed at this reading. Check the time.")
        raise Refusal("impossible_value", message, at)
    return time


def summarise(
    test: Permeameter, flows: Sequence[MeasuredFlow], *checks: Check
) -> PermeabilityResult:
    state, on_state = test.specimen()
    porosity = phases.porosity(state.void_ratio) if state.void_ratio else None
    trials = tuple(_trial(flow, porosity) for flow in flows)
    return PermeabilityResult(
        permeability=fmean(trial.permeability for trial in trials),
        porosity=porosity,
        trials=trials,
        checks=(*_sufficiency(trials), *_scatter(trials), *_trend(trials), *checks, *on_state),
        **state.values(),
    )


def _trial(flow: MeasuredFlow, porosity: float | None) -> TrialResult:
    temperature = flow.run.temperature
    ratio = 1.0 if temperature is None else seepage.permeability_at(1.0, temperature)
    velocity = seepage.darcy_velocity(flow.permeability, flow.gradient) if flow.gradient else None
    return TrialResult(
        gradient=flow.gradient,
        velocity=velocity,
        seepage_velocity=velocity and porosity and seepage.seepage_velocity(velocity, porosity),
        temperature=temperature,
        measured_permeability=flow.permeability,
        viscosity_ratio=ratio,
        permeability=flow.permeability * ratio,
        cell=flow.run.cell_if_declared("time", "end_time", "flow_rate", "permeability"),
    )


def _sufficiency(trials: tuple[TrialResult, ...]) -> Iterator[Check]:
    if any(trial.gradient for trial in trials):
        yield from too_few_trials(len(trials), TRIALS_DUE)
    if any(trial.temperature is None for trial in trials):
        yield assumed(_("temperature"), seepage.REFERENCE_TEMPERATURE, "C")


def _scatter(trials: tuple[TrialResult, ...]) -> Iterator[Check]:
    found = [trial.permeability for trial in trials]
    allowed = SCATTER if fmean(found) >= TIGHT_CLAY else SCATTER_IN_TIGHT_CLAY
    return outliers(_("permeability"), found, "m/s", allowed, [trial.cell for trial in trials])


def _trend(trials: tuple[TrialResult, ...]) -> Iterator[Check]:
    found = [trial.permeability for trial in trials]
    gradients = [trial.gradient for trial in trials if trial.gradient]
    # Gradients within a quarter of each other cannot show how k depends on them.
    varied = len(gradients) == len(trials) and max(gradients) > 1.25 * min(gradients)
    if varied and (change := _steady_change(gradients, found)) < 0:
        yield warning(
            "not_laminar",
            _(
                "The permeability falls by {change} as the gradient rises, so the flow is not "
                "laminar or the specimen is clogging. Exclude the steepest gradients, and test "
                "under lower ones."
            ),
            trials[gradients.index(max(gradients))].cell,
            change=Measure(-100 * change, "%", WHOLE),
        )
    elif change := _steady_change(range(len(trials)), found):
        message = (
            _(
                "The permeability rises by {change} from trial to trial. Look for piping, a leak "
                "along the wall or air still leaving, and go on until it is steady."
            )
            if change > 0
            else _(
                "The permeability falls by {change} from trial to trial. Look for clogging, "
                "swelling or air from the water, and go on until it is steady."
            )
        )
        size = Measure(100 * abs(change), "%", WHOLE)
        yield warning("permeability_drifts", message, trials[-1].cell, change=size)


def _steady_change(along: Sequence[float], permeabilities: Sequence[float]) -> float:
    """The share by which k changes along a fitted trend, or 0 where there is only scatter."""
    x, y = np.array(along, dtype=float), np.log(permeabilities)
    if len(y) < 3 or np.ptp(y) < LEAST_TREND / 2:
        return 0.0
    x, y = x - x.mean(), y - y.mean()
    correlation = x @ y / np.sqrt((x @ x) * (y @ y))
    rise = x @ y / (x @ x) * np.ptp(x)
    steady = abs(correlation) >= LEAST_CORRELATION and abs(rise) >= LEAST_TREND
    return float(np.expm1(rise)) if steady else 0.0


def velocity_chart(found: PermeabilityResult) -> Iterator[Chart]:
    trials = [trial for trial in found.trials if trial.gradient]
    if not trials:
        return
    gradients = np.array([trial.gradient for trial in trials])
    velocities = gradients * [trial.permeability for trial in trials]
    ends = np.array([0, 1.05 * gradients.max()])
    yield Chart(
        "velocity-gradient",
        _("Velocity against gradient"),
        Axis(_("hydraulic gradient"), low=0),
        Axis(_("discharge velocity at 20 C"), "m/s", low=0),
        [
            Trace("points", gradients, velocities, _("Trials"), cells=[t.cell for t in trials]),
            Trace("curve", ends, ends * found.permeability, _("Darcy's law")),
        ],
    )


def trial_chart(found: PermeabilityResult) -> Iterator[Chart]:
    if (count := len(found.trials)) < 2:
        return
    numbers = np.arange(1.0, count + 1)
    values = [trial.permeability for trial in found.trials]
    ticks = tuple(numbers[:: 1 + count // 12].tolist())
    yield Chart(
        "permeability-trials",
        _("Permeability from trial to trial"),
        Axis(_("trial"), low=0.5, high=count + 0.5, ticks=ticks),
        Axis(_("permeability at 20 C"), "m/s", low=0, high=1.3 * max(values)),
        [
            Trace("joined", numbers, values, _("Trials"), cells=[t.cell for t in found.trials]),
            Trace("construction", [0, count + 1], [found.permeability] * 2, _("Mean")),
        ],
    )
