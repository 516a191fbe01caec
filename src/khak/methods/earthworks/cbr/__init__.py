"""California bearing ratio: ASTM D1883, AASHTO T 193, BS 1377 and EN 13286-47."""

from khak.core.method import Method
from khak.core.text import _
from khak.methods.earthworks.cbr.charts import charts
from khak.methods.earthworks.cbr.reduce import reduce
from khak.methods.earthworks.cbr.sheet import RULES, Cbr, CbrResult

METHOD = Method(
    name=_("cbr"),
    title=_("California bearing ratio"),
    standards=tuple(RULES),
    readings=Cbr,
    result=CbrResult,
    reduce=reduce,
    charts=charts,
    not_covered=_(
        "The least CBR over a range of water contents, a load that peaks before the second "
        "penetration, and the test in place."
    ),
)
