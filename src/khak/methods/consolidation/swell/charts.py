"""The charts of the swell test."""

from collections.abc import Iterator

from khak.core.charts import Axis, Chart, Handle, Trace
from khak.core.rounding import Measure
from khak.core.text import Text, _
from khak.methods.consolidation.swell.sheet import (
    SpecimenResult,
    SwellResult,
    loading_points,
    strains_by_stress,
)


def charts(found: SwellResult) -> Iterator[Chart]:
    wetted = [(one, one.wetting) for one in found.specimens if one.wetting]
    in_time, in_stress = [], []
    for group, (one, wet) in enumerate(wetted):
        part, label = wet.wetted, _legend(one)
        if (timed := part.time > 0).sum() > 1:
            picked = len(part.cells) == len(timed)
            cells = (
                [cell for cell, on in zip(part.cells, timed, strict=True) if on] if picked else []
            )
            strain = wet.strain(part.height[timed])
            in_time.append(Trace("joined", part.time[timed], strain, label, group, cells))
        if wet.loaded:
            stresses, strains = map(list, zip(*loading_points(wet), strict=True))
            ends = [stretch.cells[-1] for stretch in (part, *wet.loaded)]
            in_stress.append(Trace("joined", stresses, strains, label, group, ends))
    up = Axis(_("swell"), "%")
    if in_time:
        across = Axis(_("time"), "s", "log", shown_in="min")
        yield Chart("wetting", _("Swell against time"), across, up, in_time)
    if len(points := strains_by_stress([wet for _one, wet in wetted])) > 1:
        stresses, strains = map(list, zip(*points, strict=True))
        group = len(wetted) if in_stress else 0
        in_stress.append(Trace("joined", stresses, strains, _("wetted under load"), group))
    if in_stress:
        in_stress.append(Trace("construction", [1e-3, 1e6], [0, 0]))
        handles = []
        if pressure := found.swell_pressure:
            in_stress.append(Trace("result", [pressure], [0], _("swell pressure")))
            handles.append(Handle(_("swell pressure"), pressure, 0, "swell_pressure"))
        across = Axis(_("stress"), "kPa", "log")
        yield Chart("loading", _("Swell against stress"), across, up, in_stress, handles=handles)


def _legend(one: SpecimenResult) -> Text:
    return _("wetted at {stress}").fill(stress=Measure(one.stress or 0, "kPa"))
