"""The chart of the relative density test."""

from collections.abc import Iterator

import numpy as np

from khak.core.charts import Axis, Caption, Chart, Trace
from khak.core.text import _
from khak.mechanics import compactness
from khak.methods.earthworks.relative_density.sheet import (
    COMPACTNESS,
    RelativeDensityResult,
)


def charts(found: RelativeDensityResult) -> Iterator[Chart]:
    loosest, densest = found.min_dry_density, found.max_dry_density
    if not loosest or not densest:
        return
    along = np.linspace(loosest, densest, 40)
    traces = [
        Trace("curve", compactness.relative_density(along, loosest, densest), along),
        Trace("points", [0, 100], [loosest, densest], _("Loosest and densest")),
    ]
    bounds = [0, *COMPACTNESS]
    traces += [Trace("guide", [bound, bound], [0, 2 * densest]) for bound in bounds[1:-1]]
    if (relative := found.relative_density) is not None and (field := found.field_dry_density):
        traces += [
            Trace("construction", [-100, relative], [field, field]),
            Trace("result", [relative], [field], _("In the field")),
        ]
    # The names stand where the curve is not: above its loose half and below its dense one.
    span = densest - loosest
    captions = [
        Caption((low + high) / 2, loosest + span * (0.8 if high <= 50 else 0.2), name, angle=90)
        for low, (high, name) in zip(bounds, COMPACTNESS.items(), strict=False)
    ]
    yield Chart(
        "relative-density",
        _("Relative density"),
        Axis(_("relative density"), "%"),
        Axis(_("dry density"), "Mg/m3"),
        traces,
        captions,
    )
