"""One-dimensional consolidation under loads in steps: ASTM D2435, AASHTO T 216, ISO 17892-5."""

from khak.core.method import Method
from khak.core.text import _
from khak.methods.consolidation.oedometer.charts import charts
from khak.methods.consolidation.oedometer.reduce import reduce
from khak.methods.consolidation.oedometer.sheet import Oedometer, OedometerResult

METHOD = Method(
    name=_("oedometer"),
    title=_("Oedometer consolidation"),
    standards=("ASTM D2435", "AASHTO T 216", "ISO 17892-5", "BS 1377"),
    readings=Oedometer,
    result=OedometerResult,
    reduce=reduce,
    charts=charts,
    not_covered=_(
        "Loading at a constant rate of strain, the correction of cv for temperature, and a curve "
        "through the ends of primary consolidation: each increment's last reading is used."
    ),
)
