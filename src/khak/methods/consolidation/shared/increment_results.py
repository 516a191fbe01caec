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
from khak.methods.consolidation.shared.ring_specimen import DOUBLE, RingSpecimen
from khak.methods.consolidation.shared.strain_history import IncrementStrain, StrainHistory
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
        _("height"), "mm", THOUSANDTH, equation="H = H_0 − ΔH", working=True
    )
    strain: float | None = result(_("strain"), "%", HUNDREDTH, equation="ε = 100 ΔH / H_0")
    void_ratio: float | None = result(
        _("void ratio"), "", THOUSANDTH, equation="e = e_0 − (1 + e_0) ε / 100"
    )
    mv: float | None = result(
        _("mv"),
        "m2/MN",
        Figures(2),
        equation="m_v = −ΔH / (H Δσ)",
        how=_("Over the increment, on the height at its start."),
    )
    modulus: float | None = result(_("modulus"), "kPa", Figures(2), equation="E_oed = 1 / m_v")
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
        how=_(
            "Halfway from d0, found from t and 4t, to d100, where the steepest tangent meets "
            "the creep line."
        ),
    )
    t90: float | None = result(
        _("t90"),
        MINUTES,
        how=_("Where a line with 1.15 times the abscissas of the straight part meets the curve."),
    )
    cv_log_time: float | None = coefficient(_("cv, log time"), "c_v = 0.197 H_d^2 / t_50")
    cv_root_time: float | None = coefficient(_("cv, root time"), "c_v = 0.848 H_d^2 / t_90")
    cv_fit: float | None = coefficient(_("cv, fit"), how=BY_FIT)
    secondary_compression_index: float | None = result(
        _("Cα"), "", rounding.Step("0.0001"), equation="C_α = −Δe / Δlog t"
    )
    creep_strain: float | None = result(
        _("creep in a log cycle"), "%", Figures(2), equation="C_αε = Δε / Δlog t", working=True
    )
    permeability: float | None = result(
        _("permeability"),
        "m/s",
        Figures(2),
        equation="k = c_v m_v γ_w",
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


def drainage_path(step: IncrementStrain, height: float | None, both_faces: bool) -> float | None:
    if height is None or step.start is None:
        return None
    return height * (1 - (step.start + step.end) / 2) / (2 if both_faces else 1)


def cv(time_factor: float, time: float | None, path: float | None) -> float | None:
    """c_v = T H_d² / t in m2/yr, from seconds and mm."""
    if not time or not path:
        return None
    return convert(terzaghi.coefficient_of_consolidation(time_factor, time, path), "mm2/s", "m2/yr")


def end_of_increment(
    step: IncrementStrain, history: StrainHistory, height: float | None
) -> dict[str, Any]:
    """The fields of an `IncrementResult` that its last reading gives. `height` is H_0 in mm."""
    voids = history.void_ratio
    label, unit = (_("settlement"), "mm") if height else (_("strain"), "%")
    return {
        "increment": step.increment.increment,
        "stress": step.stress,
        "duration": step.duration,
        "height": height * (1 - step.end) if height and history.from_start else None,
        "strain": 100 * step.end if history.from_start else None,
        "void_ratio": None if voids is None else void_ratio_at(step.end, voids),
        "step": step,
        "axis": Axis(label, unit, reverse=True),
    }


def volume_compressibility(step: IncrementStrain, stress_change: float) -> float | None:
    """m_v in 1/kPa, on the height at the increment's start; None if it moved against the load."""
    if step.start is None or not stress_change:
        return None
    mv = (step.end - step.start) / (1 - step.start) / stress_change
    return mv if mv > 0 else None


def stiffness(mv: float | None) -> dict[str, Any]:
    """The fields for m_v in m2/MN and for E_oed = 1 / m_v in kPa."""
    return {"mv": mv and 1000 * mv, "modulus": mv and 1 / mv}


def consolidation_rates(
    step: IncrementStrain,
    stage: TimeStage,
    drainage: Drainage,
    path: float | None,
    mv: float | None,
) -> dict[str, Any]:
    """The fields for the times, for c_v by each of three ways, and for the permeability."""
    by_fit = cv(1, stage.fit and stage.fit.time_scale, path)
    by_root, by_log = cv(drainage.t90, stage.t90, path), cv(drainage.t50, stage.t50, path)
    if not len(stage.time):  # it may have been worked out elsewhere
        by_root = by_root or step.increment.cv_root_time
        by_log = by_log or step.increment.cv_log_time
    permeability = None
    if mv and (rate := by_fit or by_root or by_log):
        permeability = terzaghi.permeability(convert(rate, "m2/yr", "m2/s"), mv)
    return {
        "drainage_path": path if stage.t50 or stage.t90 or stage.fit else None,
        "t50": stage.t50,
        "t90": stage.t90,
        "cv_log_time": by_log,
        "cv_root_time": by_root,
        "cv_fit": by_fit,
        "permeability": permeability,
        "stage": stage,
    }


def secondary_compression(
    step: IncrementStrain, stage: TimeStage, history: StrainHistory, height: float | None
) -> dict[str, Any]:
    """The fields for the strain in a log cycle of time, C_αε, and for C_α = (1 + e_0) C_αε."""
    creep = None
    if stage.creep is not None and step.loading > 0 and stage.creep >= 0:
        creep = stage.creep / (height or 100)
    index = None if len(stage.time) else step.increment.secondary_compression_index
    if creep is not None and history.void_ratio is not None:
        index = creep * (1 + history.void_ratio)
    return {
        "secondary_compression_index": index,
        "creep_strain": 100 * creep if creep is not None and history.from_start else None,
    }


def void_ratio_at(strain: float, initial: float) -> float:
    return initial - strain * (1 + initial)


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
