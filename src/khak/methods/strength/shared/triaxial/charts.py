"""The charts of the triaxial tests."""

from collections.abc import Iterator, Sequence

import numpy as np

from khak.core.charts import Axis, Chart, Trace
from khak.core.text import Text, _
from khak.core.units import Array
from khak.mechanics import mohr
from khak.methods.strength.shared.curve_charts import (
    cohesion_handle,
    curve_chart,
    envelope_line,
    specimen_label,
)
from khak.methods.strength.shared.envelopes import EnvelopeFit, FailurePoint
from khak.methods.strength.shared.triaxial.reduce import EffectiveResult, TestedSpecimen

STRAIN = Axis(_("axial strain"), "%", low=0)
_HALF_TURN = np.linspace(0, np.pi, 91)


def stress_strain(tested: Sequence[TestedSpecimen]) -> Iterator[Chart]:
    return curve_chart(
        "stress-strain",
        _("Stress against strain"),
        STRAIN,
        Axis(_("deviator stress"), "kPa", low=0),
        [one.path.plotted(one.path.curve.stress) for one in tested],
        "failure_strain",
    )


def against_strain(
    id: str,
    title: Text,
    axis: Axis,
    tested: Sequence[TestedSpecimen],
    values: Sequence[Array | None],
) -> Iterator[Chart]:
    curves = [one.path.plotted(column) for one, column in zip(tested, values, strict=True)]
    return curve_chart(id, title, STRAIN, axis, curves)


def _circles(
    id: str,
    title: Text,
    normal: Text,
    points: Sequence[FailurePoint | None],
    fit: EnvelopeFit,
    field: str | None,
) -> Iterator[Chart]:
    """`field` keeps the envelope's intercept when it is dragged."""
    drawn = [(group, point) for group, point in enumerate(points) if point]
    if not drawn:
        return
    traces = [
        Trace(
            "curve", s + t * np.cos(_HALF_TURN), t * np.sin(_HALF_TURN), specimen_label(name), group
        )
        for group, (name, s, t, _at) in drawn
    ]
    end = 1.04 * max(point.stress + point.strength for _group, point in drawn)
    start = min(0.0, *(point.stress - point.strength for _group, point in drawn))
    top = max(1.35 * max(point.strength for _group, point in drawn), 0.4 * end)
    yield Chart(
        id,
        title,
        Axis(normal, "kPa", low=start, high=end),
        Axis(_("shear stress"), "kPa", low=0, high=top),
        [*traces, *envelope_line(fit, _("Envelope"), end)],
        handles=cohesion_handle(fit, field) if field else (),
        equal=True,
    )


def effective_charts(found: EffectiveResult) -> Iterator[Chart]:
    points = [
        None if one.path.pore is None else one.point(one.path.at_failure(one.path.pore))
        for one in found.tested
    ]
    yield from _stress_paths(found, [point for point in points if point])
    title, normal = _("Mohr circles, effective stress"), _("effective normal stress")
    yield from _circles("effective-circles", title, normal, points, found.fit, "cohesion")


def total_circles(
    points: Sequence[FailurePoint | None], fit: EnvelopeFit, field: str | None
) -> Iterator[Chart]:
    title = _("Mohr circles, total stress")
    return _circles("total-circles", title, _("normal stress"), points, fit, field)


def consolidation_charts(found: EffectiveResult) -> Iterator[Chart]:
    for number, prepared in enumerate(found.prepared, 1):
        yield from prepared.charts(number)


def _stress_paths(found: EffectiveResult, points: Sequence[FailurePoint]) -> Iterator[Chart]:
    if not points:
        return
    traces, end = [], max(point.stress for point in points)
    for group, one in enumerate(found.tested):
        path = one.path
        if path.pore is not None and len(path.pore) > 1:
            minor = path.curve.used(path.cell - path.pore)
            s, t = mohr.centre_and_radius(minor + path.curve.used(path.curve.stress), minor)
            cells = path.curve.loading.cells(path.curve.loading.used)
            traces.append(Trace("joined", s, t, specimen_label(one.name), group, cells))
            end = max(end, s.max())
    tops = [point.stress for point in points], [point.strength for point in points]
    traces.append(Trace("result", *tops, _("Failure")))
    end *= 1.1
    if found.cohesion is not None and found.friction_angle is not None:
        along, friction = np.array([0, end]), np.radians(found.friction_angle)
        line = found.cohesion * np.cos(friction) + along * np.sin(friction)
        traces.append(Trace("construction", along, line, _("Failure line")))
    yield Chart(
        "stress-paths",
        _("Effective stress paths"),
        Axis(_("s′ = (σ′₁ + σ′₃) / 2"), "kPa", low=0, high=end),
        Axis(_("t = (σ₁ − σ₃) / 2"), "kPa", low=0),
        traces,
        equal=True,
    )
