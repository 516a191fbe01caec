"""The plasticity index, against the limits."""

import operator
from collections.abc import Iterator

from khak.audit.findings import Finding, Interval, differs, propagated
from khak.core.text import _
from khak.formats.ags.rows import NON_PLASTIC
from khak.reader.ags.reported_tests import ReportedTest


def plasticity(test: ReportedTest) -> Iterator[Finding]:
    liquid, plastic, index = (test.general.figures.get(name) for name in ("LL", "PL", "PI"))
    if index and liquid and plastic and liquid.value >= plastic.value:
        # Standards subtract the rounded limits and some laboratories the unrounded: both pass.
        found = propagated(operator.sub, liquid, plastic)
        yield from differs(index, found, (liquid, plastic))
    elif index and test.general.words.get("PL") == NON_PLASTIC:
        cause = _("A non-plastic soil has no plasticity index.")
        yield from differs(index, Interval(0, 0, 0), _("a plastic limit of NP"), cause)
