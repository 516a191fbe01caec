"""Grading by sieving: ASTM D6913, ISO 17892-4 and BS 1377."""

from khak.core.method import Method
from khak.core.text import _
from khak.methods.identification.sieve.charts import charts
from khak.methods.identification.sieve.reduce import reduce
from khak.methods.identification.sieve.sheet import Sieve, SieveResult

METHOD = Method(
    name=_("sieve"),
    title=_("Sieve analysis"),
    standards=("ASTM D6913", "ISO 17892-4", "BS 1377", "ASTM D422", "ASTM C136", "AASHTO T 27"),
    readings=Sieve,
    result=SieveResult,
    reduce=reduce,
    charts=charts,
    not_covered=_("The greatest mass that each sieve may hold, and the fineness modulus."),
)
