"""The log-time and root-time constructions, drawn as they are by hand."""

from collections.abc import Iterator
from math import log10, sqrt
from typing import TYPE_CHECKING

import numpy as np

from khak.core.charts import Axis, Caption, Chart, Handle, Trace
from khak.core.readings import fields_of
from khak.core.text import _
from khak.curves.time_curve import TimeCurve

if TYPE_CHECKING:
    from khak.methods.shared.time_stage import TimeStage

MOST_MARKERS = 200


def stage_charts(stage: "TimeStage", prefix: str, axis: Axis, key: str | None) -> Iterator[Chart]:
    if len(stage.time):
        drawing = _Drawing(stage, prefix, axis, key)
        yield drawing.log_time()
        yield drawing.root_time()


class _Drawing:
    def __init__(self, stage: "TimeStage", prefix: str, axis: Axis, key: str | None):
        self._stage, self._prefix, self._axis, self._key = stage, prefix, axis, key

    def log_time(self) -> Chart:
        stage, curve = self._stage, self._stage.curve
        traces = self._readings(np.inf)
        captions: list[Caption] = []
        handles: list[Handle] = []
        if curve and stage.fit:
            steady = 10**curve.cycles <= curve.steady_until * 1.001
            fit = Trace("guide", 10 ** curve.cycles[steady], curve.fitted[steady], _("fit"))
            traces.append(fit)
        if curve and (log := stage.log):
            first, last = float(curve.time[0]), float(curve.time[-1])
            early, late = log.parabola_time, 4 * log.parabola_time
            start = (log.d0 - log.tangent.intercept) / log.tangent.slope
            tangent = np.array([max(start, log10(first)), log10(log.t100) + 0.2])
            creep = np.array([log10(log.t100) - 0.5, log10(last)])
            steps = [curve.at(late), curve.at(late), log.d0]
            traces += [
                Trace("construction", 10**tangent, log.tangent.at(tangent), _("construction")),
                Trace("construction", 10**creep, log.creep.at(creep)),
                Trace("construction", [late, early, early], steps),
                Trace("construction", [first, late], [log.d0] * 2),
                Trace("construction", [first, log.t100], [log.d100] * 2),
                Trace("result", [early, log.t100], [log.d0, log.d100]),
            ]
            outside = (curve.direction > 0) == self._axis.reverse
            captions += [
                Caption(early, log.d0, "d0", "right"),
                Caption(log.t100, log.d100, "d100", "below" if outside else "above"),
            ]
            points = ("parabola_time", "tangent_time", "creep_from", "creep_to")
            handles += [self._handle(curve, name, getattr(log, name)) for name in points]
            if "d0" in fields_of(type(stage.row)) and self._axis.unit == "mm":
                handles += [
                    Handle(_("d0"), early, log.d0, y_field="d0", key=self._key),
                    Handle(_("d100"), log.t100, log.d100, y_field="d100", key=self._key),
                ]
        elif curve:
            middle = float(np.sqrt(curve.time[0] * curve.time[-1]))
            handles.append(self._handle(curve, "tangent_time", stage.row.tangent_time or middle))
        if curve and (t50 := stage.t50):
            half = curve.at(t50)
            traces += [
                Trace("construction", [float(curve.time[0]), t50], [half, half]),
                Trace("result", [t50], [half]),
            ]
            captions.append(Caption(t50, half, "t50", "right"))
            handles.append(self._handle(curve, "t50", t50))
        return Chart(
            f"{self._prefix}-log-time",
            _("{name}: log time").fill(name=stage.name),
            Axis(_("time"), "s", "log", shown_in="min"),
            self._axis,
            traces,
            captions,
            handles,
        )

    def root_time(self) -> Chart:
        stage, curve = self._stage, self._stage.curve
        end = float(stage.time.max())
        if stage.t90:  # the hours of creep would squeeze the construction into a corner
            end = min(end, max(5 * stage.t90, float(np.sort(stage.time)[:4][-1])))
        traces = self._readings(end)
        captions: list[Caption] = []
        handles: list[Handle] = []
        if curve and (root := stage.root):
            zero = root.straight.intercept
            reach = min(1.15 * sqrt(root.t90), sqrt(end))
            depth = [zero, root.straight.at(reach / root.stretch)]
            traces += [
                Trace("construction", [0, (reach / root.stretch) ** 2], depth, _("construction")),
                Trace("construction", [0, reach**2], depth),
                Trace("result", [0], [zero]),
            ]
            captions.append(Caption(0, zero, "d0", "right"))
            points = ("straight_from", "straight_to")
            handles += [self._handle(curve, name, getattr(root, name)) for name in points]
        elif curve:
            early = float(curve.time[len(curve.time) // 3])
            handles.append(self._handle(curve, "straight_to", stage.row.straight_to or early))
        if curve and (t90 := stage.t90):
            traces.append(Trace("result", [t90], [curve.at(t90)]))
            captions.append(Caption(t90, curve.at(t90), "t90", "right"))
            handles.append(self._handle(curve, "t90", t90))
        return Chart(
            f"{self._prefix}-root-time",
            _("{name}: root time").fill(name=stage.name),
            Axis(_("time"), "s", "sqrt", low=0, shown_in="min"),
            self._axis,
            traces,
            captions,
            handles,
        )

    def _readings(self, end: float) -> list[Trace]:
        stage, curve = self._stage, self._stage.curve
        if curve and len(stage.time) > MOST_MARKERS:
            shown = curve.time <= end
            traces = [Trace("points", curve.time[shown], curve.settlement[shown], _("readings"))]
        else:
            rows = np.flatnonzero(stage.time <= end)
            rows = rows[:: len(rows) // MOST_MARKERS + 1]
            cells = [stage.cell(row) for row in rows.tolist()]
            time, movement = stage.time[rows], stage.movement[rows]
            traces = [Trace("points", time, movement, _("readings"), cells=cells)]
        if curve:
            shown = curve.cycles <= np.log10(end) + 1e-9
            traces.append(Trace("curve", 10 ** curve.cycles[shown], curve.smooth[shown]))
        return traces

    def _handle(self, curve: TimeCurve, name: str, time: float) -> Handle:
        label = fields_of(type(self._stage.row))[name].label
        return Handle(label, time, curve.at(time), x_field=name, key=self._key)
