"""The charts of the Rowe cell test."""

from collections.abc import Iterator

from khak.core.charts import Axis, Chart, Trace
from khak.core.text import _
from khak.methods.consolidation.rowe_cell.sheet import RoweResult
from khak.methods.consolidation.shared.compression_charts import compression_charts
from khak.methods.consolidation.shared.increment_results import (
    construction_charts,
    increment_name,
    rate_charts,
)
from khak.methods.shared import dissipation, saturation


def charts(found: RoweResult) -> Iterator[Chart]:
    yield from compression_charts(found)
    yield from rate_charts(found.increments, _("ch") if found.radial else _("cv"))
    if steps := found.saturation:
        pressures = [step.cell_pressure for step in steps]
        yield Chart(
            "saturation",
            _("Saturation"),
            Axis(_("cell pressure"), "kPa"),
            Axis(_("B value"), low=0, high=max(1.05, *(step.b for step in steps))),
            [
                Trace("joined", pressures, [step.b for step in steps], _("readings")),
                Trace("limit", [0, 2 * max(pressures)], [saturation.B_DUE] * 2, _("saturated")),
            ],
        )
    for number, row in enumerate(found.increments, 1):
        yield from construction_charts(row, number)
        if row.drained:
            name = increment_name(row.increment, row.stress)
            prefix, t50 = f"increment-{number}", row.pore_pressure_t50
            yield dissipation.chart(row.drained, t50, prefix, name, row.increment)
