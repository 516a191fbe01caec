"""A value that cannot be recomputed, held against others that say roughly what it should be."""

import math
from collections.abc import Collection, Sequence
from statistics import median
from typing import NamedTuple

from khak.audit.findings import (
    DIGITS,
    MISCOPIED,
    SCALES,
    Finding,
    contradiction,
    out_of_line,
)
from khak.audit.slips import Slip, explained, slips
from khak.audit.source import FileText
from khak.core.text import Text
from khak.formats.ags.rows import StatedNumber

ANY_SLIP = SCALES | {DIGITS}


class Span(NamedTuple):
    low: float = 0.0
    high: float = math.inf

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high

    def widened(self, factor: float) -> "Span":
        return Span(self.low / factor, self.high * factor)

    def beyond(self, value: float) -> float:
        """The factor by which a value lies outside."""
        return max(self.low / value, value / self.high, 1)


def around(value: float, factor: float) -> Span:
    return Span(value, value).widened(factor)


class Evidence(NamedTuple):
    """What other results say of a value."""

    source: Text
    likely: Span  # here it supports the value
    possible: Span  # outside, it counts against the value if a slip would explain it
    utmost: Span = Span()  # outside, it counts whatever the rest says
    proves: Collection[Text] = ANY_SLIP  # the slips for which it needs no other evidence


class Scatter(NamedTuple):
    """The median of positive values, and a robust standard deviation of their logarithms."""

    middle: float
    deviation: float

    @classmethod
    def of(cls, values: Sequence[float], least: float) -> "Scatter":
        middle = median(values)
        deviation = 1.4826 * median(abs(math.log(value / middle)) for value in values)
        return cls(middle, min(max(deviation, least), 10))

    def within(self, deviations: float, times: float = 1.0) -> Span:
        return around(times * self.middle, math.exp(deviations * self.deviation))


def is_supported(figure: StatedNumber, evidence: Sequence[Evidence]) -> bool:
    value = figure.value
    return any(e.likely.holds(value) for e in evidence) and all(
        e.utmost.holds(value) for e in evidence
    )


def finding_against(
    figure: StatedNumber, evidence: Sequence[Evidence], text: FileText
) -> Finding | None:
    """A finding if nothing supports a value, and one slip would suit the evidence against it."""
    value = figure.value
    firm = [e for e in evidence if not e.utmost.holds(value)]
    against = firm or [e for e in evidence if not e.possible.holds(value)]
    if not against or is_supported(figure, evidence):
        return None

    def fits(slip: Slip) -> bool:
        meant = slip.meant.value
        if not all(e.likely.holds(meant) for e in against):
            return False
        if firm:
            return True
        # Two swapped digits often fit by chance: with one result against, they must suit all.
        strict = len(against) == 1 and slip.cause == DIGITS
        return all((e.likely if strict else e.possible).holds(meant) for e in evidence)

    fitting = list(filter(fits, slips(figure, text.typed(figure))))
    if not (firm or any(len(against) > 1 or s.cause in against[0].proves for s in fitting)):
        return None
    what = out_of_line(figure, [e.source for e in against])
    excess = max(e.possible.beyond(value) for e in against)
    finding = contradiction(figure, what, MISCOPIED, min(excess, 10))
    best = [s for s in fitting if all(e.likely.holds(s.meant.value) for e in evidence)]
    return explained(finding, *(best or fitting)) if fitting else finding
