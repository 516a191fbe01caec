"""Dry density against water content: ASTM D698 and D1557, AASHTO T 99 and T 180, BS 1377."""

from khak.core.method import Method
from khak.core.text import _
from khak.methods.earthworks.compaction.charts import charts
from khak.methods.earthworks.compaction.reduce import reduce
from khak.methods.earthworks.compaction.sheet import EFFORT, Compaction, CompactionResult

METHOD = Method(
    name=_("compaction"),
    title=_("Compaction"),
    standards=tuple(EFFORT),
    readings=Compaction,
    result=CompactionResult,
    reduce=reduce,
    charts=charts,
    not_covered=_("The one-point method, and the vibrating hammer's own checks."),
)
