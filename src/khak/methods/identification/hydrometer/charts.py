"""The charts of the hydrometer test."""

from collections.abc import Iterator

from khak.core.charts import Chart
from khak.methods.identification.hydrometer.sheet import HydrometerResult
from khak.methods.shared import gradation


def charts(found: HydrometerResult) -> Iterator[Chart]:
    trace = gradation.grading_trace(found.curve, cells=found.cells)
    yield gradation.grading_chart([trace], found.bounds)
