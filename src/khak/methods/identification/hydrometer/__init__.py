"""Grading of the fines by hydrometer: ASTM D422 and D7928, with the 152H or the 151H."""

from khak.core.method import Method
from khak.core.text import _
from khak.methods.identification.hydrometer.charts import charts
from khak.methods.identification.hydrometer.reduce import reduce
from khak.methods.identification.hydrometer.sheet import Hydrometer, HydrometerResult

METHOD = Method(
    name=_("hydrometer"),
    title=_("Hydrometer analysis"),
    standards=("ASTM D422", "ASTM D7928", "AASHTO T 88", "ISO 17892-4", "BS 1377"),
    readings=Hydrometer,
    result=HydrometerResult,
    reduce=reduce,
    charts=charts,
    not_covered=_(
        "The pipette, and the calibration constants A and B of D7928: give a blank reading."
    ),
)
