"""Unconfined compressive strength: ASTM D2166 and AASHTO T 208."""

from khak.core.method import Method
from khak.core.text import _
from khak.methods.strength.unconfined_compression.charts import charts
from khak.methods.strength.unconfined_compression.reduce import reduce
from khak.methods.strength.unconfined_compression.sheet import Unconfined, UnconfinedResult

METHOD = Method(
    name=_("unconfined compression"),
    title=_("Unconfined compression"),
    standards=("ASTM D2166", "AASHTO T 208"),
    readings=Unconfined,
    result=UnconfinedResult,
    reduce=reduce,
    charts=charts,
    not_covered=_("Stress-controlled loading, and the sketch of the failed specimen."),
)
