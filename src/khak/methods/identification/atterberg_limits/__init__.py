"""Liquid and plastic limits, by cup or fall cone and by thread: ASTM D4318 and ISO 17892-12."""

from khak.core.method import Method
from khak.core.text import _
from khak.methods.identification.atterberg_limits.charts import charts
from khak.methods.identification.atterberg_limits.reduce import reduce
from khak.methods.identification.atterberg_limits.sheet import AtterbergLimits, AtterbergResult

METHOD = Method(
    name=_("atterberg limits"),
    title=_("Atterberg limits"),
    standards=("ASTM D4318", "ISO 17892-12", "BS 1377", "AASHTO T 89", "AASHTO T 90"),
    readings=AtterbergLimits,
    result=AtterbergResult,
    reduce=reduce,
    charts=charts,
    not_covered=_("The 60 g cone and the one-point cone method: the cone is that of 80 g and 30°."),
)
