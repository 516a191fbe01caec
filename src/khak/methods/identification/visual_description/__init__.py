"""A soil named by eye and hand: ASTM D2488, or in the wording of AS 1726."""

from khak.core.method import Method
from khak.core.text import _
from khak.methods.identification.visual_description.reduce import reduce
from khak.methods.identification.visual_description.sheet import (
    AUSTRALIAN,
    VisualDescription,
    VisualResult,
)

METHOD = Method(
    name=_("visual description"),
    title=_("Visual description"),
    standards=("ASTM D2488", AUSTRALIAN),
    readings=VisualDescription,
    result=VisualResult,
    reduce=reduce,
    not_covered=_(
        "Of AS 1726, all but the wording of the minor parts: the sizes and symbols stay those of "
        "the Unified system."
    ),
)
