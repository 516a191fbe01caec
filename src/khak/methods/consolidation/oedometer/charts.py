"""The charts of the oedometer test."""

from collections.abc import Iterator

from khak.core.charts import Chart
from khak.core.text import _
from khak.methods.consolidation.oedometer.sheet import OedometerResult
from khak.methods.consolidation.shared.compression_charts import compression_charts
from khak.methods.consolidation.shared.increment_results import (
    construction_charts,
    in_pairs,
    rate_charts,
)


def charts(found: OedometerResult) -> Iterator[Chart]:
    overview = [*compression_charts(found), *rate_charts(found.increments, _("cv"))]
    yield from in_pairs(overview)
    for number, row in enumerate(found.increments, 1):
        yield from construction_charts(row, number)
