"""Swell or collapse on wetting, and the swell pressure: ASTM D4546, methods A, B and C."""

from khak.core.method import Method
from khak.core.text import _
from khak.methods.consolidation.swell.charts import charts
from khak.methods.consolidation.swell.reduce import reduce
from khak.methods.consolidation.swell.sheet import Swell, SwellResult

METHOD = Method(
    name=_("swell"),
    title=_("Swell or collapse"),
    standards=("ASTM D4546",),
    readings=Swell,
    result=SwellResult,
    reduce=reduce,
    charts=charts,
    not_covered=_(
        "The swell pressure at constant volume, and the apparatus deflection: take it off the "
        "readings before entering them."
    ),
)
