"""The charts of the unconfined compression test."""

from collections.abc import Iterator

from khak.core.charts import Axis, Chart
from khak.core.text import _
from khak.methods.strength.shared.curve_charts import curve_chart
from khak.methods.strength.unconfined_compression.sheet import UnconfinedResult


def charts(found: UnconfinedResult) -> Iterator[Chart]:
    return curve_chart(
        "stress-strain",
        _("Stress against strain"),
        Axis(_("axial strain"), "%", low=0),
        Axis(_("axial stress"), "kPa", low=0),
        [row.plotted for row in found.specimens],
        "failure_strain",
    )
