"""The results of one increment: its stiffness, and how fast it consolidates and creeps."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from khak.core import rounding
from khak.core.charts import Axis, Chart, Style, Trace
from khak.core.checks import Check, note
from khak.core.readings import fields_of
from khak.core.record import Record
from khak.core.results import result
from khak.core.rounding import HUNDREDTH, THOUSANDTH, Figures, Measure
from khak.core.text import Text, _, sentences
from khak.core.units import convert, pinned
from khak.mechanics import terzaghi
from khak.mechanics.drainage import Drainage
from khak.methods.consolidation.shared.increment_strain import IncrementStrain
from khak.methods.consolidation.shared.ring_specimen import DOUBLE, RingSpecimen
from khak.methods.shared import checks
from khak.methods.shared.time_stage import TimeStage, analyse

BY_FIT = _("Least squares on the theory, with immediate compression and creep.")
MINUTES = pinned("s", "min")


def coefficient(label: Text, equation: str = "", how: Text | None = None) -> Any:
    return result(label, "m2/yr", Figures(2), equation=equation, how=how)


class IncrementResult(Record):
    increment: str | None = result(_("increment"))
    stress: float = result(_("stress"), "kPa")
    duration: float | None = result(_("time under the load"), MINUTES, working=True)
    height: float | None = result(
        _("height"), "mm", THOUSANDTH, equation="H = H_0 (1 − ε / 100)", working=True
    )
    start_strain: float | None = result(
        _("strain before the increment"), "%", HUNDREDTH, equation="ε_a", working=True
    )
    stress_change: float | None = result(_("change of stress"), "kPa", equation="Δσ", working=True)
    strain: float | None = result(
        _("strain"),
        "%",
        HUNDREDTH,
        equation="ε",
        how=_("The settlement, less the apparatus deflection, over the initial height."),
    )
    void_ratio: float | None = result(
        _("void ratio"), "", THOUSANDTH, equation="e = e_0 − (1 + e_0) ε / 100"
    )
    mv: float | None = result(
        _("mv"),
        "m2/MN",
        Figures(2),
        equation="m_v = 1000 (ε − ε_a) / ((100 − ε_a) Δσ)",
        how=_("Over the increment, on the height at its start."),
    )
    modulus: float | None = result(_("modulus"), "kPa", Figures(2), equation="E_oed = 1000 / m_v")
    drainage_path: float | None = result(
        _("drainage path"),
        "mm",
        HUNDREDTH,
        equation="H_d",
        how=_("The increment's mean height, halved if both faces drain."),
        working=True,
    )
    t50: float | None = result(
        _("t50"),
        MINUTES,
        equation="t_50",
        how=_(
            "Halfway from d0, found from t and 4t, to d100, where the steepest tangent meets "
            "the creep line."
        ),
    )
    t90: float | None = result(
        _("t90"),
        MINUTES,
        equation="t_90",
        how=_("Where a line with 1.15 times the abscissas of the straight part meets the curve."),
    )
    cv_log_time: float | None = coefficient(_("cv, log time"), "31.56 (0.197 H_d² / t_50)")
    cv_root_time: float | None = coefficient(_("cv, root time"), "31.56 (0.848 H_d² / t_90)")
    cv_fit: float | None = coefficient(_("cv, fit"), "c_v", BY_FIT)
    secondary_compression_index: float | None = result(
        _("Cα"), "", rounding.Step("0.0001"), equation="C_α = (1 + e_0) C_αε / 100"
    )
    creep_strain: float | None = result(
        _("creep in a log cycle"),
        "%",
        Figures(2),
        equation="C_αε",
        how=_("The slope of the creep line against log time."),
        working=True,
    )
    permeability: float | None = result(
        _("permeability"),
        "m/s",
        Figures(2),
        equation="k = c_v m_v γ_w / (31.56 (10^9))",
        how=_("With cv from the fit or, without one, from a construction."),
    )
    step: IncrementStrain | None = None
    stage: TimeStage | None = None
    axis: Axis | None = None  # of the stage's movement


def increment_name(increment: str | None, stress: float) -> Text:
    return _("Increment {name}, {stress}").fill(name=increment, stress=Measure(stress, "kPa"))


def time_stage(test: RingSpecimen, step: IncrementStrain, drainage: Drainage) -> TimeStage:
    """The constructions, on settlement or, with no height, on strain."""
    row, height = step.increment, test.height
    if row.d0 is not None or row.d100 is not None:
        height = test.need("height")
    return analyse(
        row,
        step.time,
        step.strain * (height or 100),
        name=increment_name(row.increment, step.stress),
        series=row.readings,
        column=step.column,
        drainage=drainage,
        start=None if step.start is None else step.start * (height or 100),
        d0=row.d0,
        d100=row.d100,
    )


def cv(time_factor: float, time: float | None, path: float | None) -> float | None:
    """c_v = T H_d² / t in m2/yr, from seconds and mm."""
    if not time or not path:
        return None
    return convert(terzaghi.coefficient_of_consolidation(time_factor, time, path), "mm2/s", "m2/yr")


def unused_stated_values(step: IncrementStrain, stage: TimeStage) -> Iterator[Check]:
    """Notes any stated c_v or C_α that gives way to the increment's own timed readings."""
    row = step.increment
    for name in ("cv_log_time", "cv_root_time", "secondary_compression_index"):
        if len(stage.time) and getattr(row, name) is not None:
            message = _('{name}: "{label}" was not used, since the timed readings give their own.')
            label = fields_of(type(row))[name].label
            yield note("unused_value", message, row.cell(name), name=row.name, label=label)


def missing_for_cv(
    test: RingSpecimen, increments: Sequence[IncrementResult], assumed: Text | None
) -> Iterator[Check]:
    """What the times need to give cv. `assumed` is the drainage, if the sheet does not say."""
    timed = [row for row in increments if row.t50 or row.t90 or row.cv_fit]
    if any(row.drainage_path is None for row in timed):
        message = _("For cv, enter the specimen's height and, with void ratios, the initial one.")
        yield note("no_height", message, test.cell("height"))
    if assumed and any(row.drainage_path for row in timed):
        said = checks.assumed(_("drainage"), assumed)
        other = (
            _("If one face drains, cv and the permeability are four times those given.")
            if assumed == DOUBLE
            else _("If both faces drain, cv and the permeability are a quarter of those given.")
        )
        yield replace(said, message=sentences([said.message, other]))


def rate_charts(increments: tuple[IncrementResult, ...], label: Text) -> Iterator[Chart]:
    """cv and mv against stress. `label` names the coefficient of consolidation."""
    across = Axis(_("stress"), "kPa", "log")
    ways = {
        "cv_log_time": _("log time"),
        "cv_root_time": _("root time"),
        "cv_fit": _("fit"),
        "cv_pore_pressure": _("pore pressure"),
    }
    traces = [
        trace
        for group, (name, way) in enumerate(ways.items())
        for trace in _against_stress(increments, name, way, group)
    ]
    if traces:
        up = Axis(label, "m2/yr", "log")
        yield Chart("cv", _("Coefficient of consolidation"), across, up, traces)
    if traces := list(_against_stress(increments, "mv", None, 0)):
        yield Chart("mv", _("Compressibility"), across, Axis(_("mv"), "m2/MN", "log"), traces)


def _against_stress(
    increments: Sequence[IncrementResult], name: str, label: Text | None, group: int
) -> Iterator[Trace]:
    """First loading is joined up; unloading and reloading are loose markers."""
    points: dict[Style, list[tuple[float, float]]] = {"joined": [], "points": []}
    greatest = 0.0
    for row in increments:
        if row.stress > 0 and (value := getattr(row, name, None)):
            points["joined" if row.stress > greatest else "points"].append((row.stress, value))
        greatest = max(greatest, row.stress)
    for style, found in points.items():
        if found:
            yield Trace(style, [x for x, _y in found], [y for _x, y in found], label, group)
            label = None


def in_pairs(overview: list[Chart]) -> list[Chart]:
    """An odd one takes the page's width, so that an increment's two charts stand side by side."""
    return [replace(overview[0], wide=True), *overview[1:]] if len(overview) % 2 else overview


def construction_charts(row: IncrementResult, number: int) -> Iterator[Chart]:
    if row.stage and row.axis:
        yield from row.stage.charts(f"increment-{number}", row.axis, row.increment)
