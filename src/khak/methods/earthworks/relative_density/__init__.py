"""The loosest and densest states of clean sand or gravel: ASTM D4254 and D4253."""

from khak.core.method import Method
from khak.core.text import _
from khak.methods.earthworks.relative_density.charts import charts
from khak.methods.earthworks.relative_density.reduce import reduce
from khak.methods.earthworks.relative_density.sheet import RelativeDensity, RelativeDensityResult

METHOD = Method(
    name=_("relative density"),
    title=_("Relative density"),
    standards=("ASTM D4253", "ASTM D4254", "BS 1377"),
    readings=RelativeDensity,
    result=RelativeDensityResult,
    reduce=reduce,
    charts=charts,
    not_covered=_("The vibrating table's own checks, and the mould's size for each soil."),
)
