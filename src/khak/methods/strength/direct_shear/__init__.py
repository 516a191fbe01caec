"""Drained strength in the shear box: ASTM D3080, AASHTO T 236 and ISO 17892-10."""

from khak.core.method import Method
from khak.core.text import _
from khak.methods.strength.direct_shear.charts import charts
from khak.methods.strength.direct_shear.reduce import reduce
from khak.methods.strength.direct_shear.sheet import DirectShear, DirectShearResult

METHOD = Method(
    name=_("direct shear"),
    title=_("Direct shear"),
    standards=("ASTM D3080", "AASHTO T 236", "ISO 17892-10", "BS 1377"),
    readings=DirectShear,
    result=DirectShearResult,
    reduce=reduce,
    charts=charts,
    not_covered=_(
        "Reversals of the box: enter their residual stress directly. "
        "The test gives no shear strain and no modulus."
    ),
)
