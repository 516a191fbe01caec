"""The charts that the strength tests share."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from khak.core.charts import Axis, Chart, Handle, Trace
from khak.core.checks import Check
from khak.core.text import Text, _
from khak.core.units import Array
from khak.mechanics import mohr
from khak.methods.strength.shared.envelopes import EnvelopeFit
from khak.methods.strength.shared.loading import Failure, LoadingCurve

OFF_SCALE = 0.3  # of a curve's range: a spike further out is drawn at that distance


class PlottedCurve(NamedTuple):
    """One specimen's curve, with a value at every reading of its loading."""

    name: str
    loading: LoadingCurve
    failure: Failure
    x: Array
    y: Array | None


def specimen_label(specimen: str) -> Text:
    return _("Specimen {name}").fill(name=specimen)


def with_specimen_name(specimen: str, check: Check) -> Check:
    """A check that does not itself say whose it is."""
    message = _("{name}: {finding}").fill(name=specimen_label(specimen), finding=check.message)
    return replace(check, message=message)


def curve_chart(
    id: str,
    title: Text,
    x: Axis,
    y: Axis,
    specimens: Sequence[PlottedCurve],
    field: str | None = None,
) -> Iterator[Chart]:
    """Curves with their failure points. `field` keeps a failure point that is dragged along x."""
    traces, marks, handles = [], [], []
    for group, (name, loading, failure, along, values) in enumerate(specimens):
        if values is None or loading.used.sum() < 2:
            continue
        across, up = along[loading.used], values[loading.used]
        traces.append(
            Trace("joined", across, up, specimen_label(name), group, loading.cells(loading.used))
        )
        marks.append((failure.of(across), failure.of(up)))
        if field:
            handles.append(Handle(_("Failure"), *marks[-1], x_field=field, key=name))
            traces += _spikes(loading, along, values)
    if traces:
        traces.append(Trace("result", [m[0] for m in marks], [m[1] for m in marks], _("Failure")))
        yield Chart(id, title, x, y, traces, handles=handles)


def _spikes(loading: LoadingCurve, x: Array, y: Array) -> Iterator[Trace]:
    def within(values: Array) -> Array:
        sound = values[loading.used]
        margin = OFF_SCALE * np.ptp(sound)
        return np.asarray(values.clip(sound.min() - margin, sound.max() + margin))

    if not loading.outliers.any():
        return
    across, up = within(x), within(y)
    moved = (across != x) | (up != y)
    for which, label in ((~moved, _("Spike")), (moved, _("Spike, off the scale"))):
        if (rows := loading.outliers & which).any():
            yield Trace("flagged", across[rows], up[rows], label, cells=loading.cells(rows))


def envelope_line(fit: EnvelopeFit, label: Text | None, end: float) -> Iterator[Trace]:
    if fit.cohesion is not None and fit.friction_angle is not None:
        along = np.array([0, end])
        line = mohr.shear_strength(along, fit.cohesion, fit.friction_angle)
        yield Trace("construction", along, line, label)


def cohesion_handle(fit: EnvelopeFit, field: str) -> list[Handle]:
    return [] if fit.cohesion is None else [Handle(_("Cohesion"), 0.0, fit.cohesion, y_field=field)]
