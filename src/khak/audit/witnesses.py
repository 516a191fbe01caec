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


class Witness(NamedTuple):
    """What other results say of a value."""

    source: Text
    likely: Span  # here it bears the value out
    possible: Span  # outside, it objects, and is heard if a slip explains the value
    utmost: Span = Span()  # outside, its objection stands whatever the others say
    proves: Collection[Text] = ANY_SLIP  # the slips for which no second objection is needed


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


def borne_out(figure: StatedNumber, witnesses: Sequence[Witness]) -> bool:
    value = figure.value
    return any(w.likely.holds(value) for w in witnesses) and all(
        w.utmost.holds(value) for w in witnesses
    )


def doubted(figure: StatedNumber, witnesses: Sequence[Witness], text: FileText) -> Finding | None:
    """A finding if no witness bears a value out, and one slip would satisfy those that object."""
    value = figure.value
    firm = [w for w in witnesses if not w.utmost.holds(value)]
    against = firm or [w for w in witnesses if not w.possible.holds(value)]
    if not against or borne_out(figure, witnesses):
        return None

    def fits(slip: Slip) -> bool:
        meant = slip.meant.value
        if not all(w.likely.holds(meant) for w in against):
            return False
        if firm:
            return True
        # Some swap of two digits often fits by chance, so on one objection it must suit everything.
        strict = len(against) == 1 and slip.cause == DIGITS
        return all((w.likely if strict else w.possible).holds(meant) for w in witnesses)

    fitting = list(filter(fits, slips(figure, text.typed(figure))))
    if not (firm or any(len(against) > 1 or s.cause in against[0].proves for s in fitting)):
        return None
    what = out_of_line(figure, [w.source for w in against])
    excess = max(w.possible.beyond(value) for w in against)
    finding = contradiction(figure, what, MISCOPIED, min(excess, 10))
    best = [s for s in fitting if all(w.likely.holds(s.meant.value) for w in witnesses)]
    return explained(finding, *(best or fitting)) if fitting else finding
