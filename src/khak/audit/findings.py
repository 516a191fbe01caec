"""What an audit finds, and how far apart a stated and a recomputed value may honestly be."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from khak.core.charts import Chart
from khak.core.checks import Check, repeat, warning
from khak.core.places import Cell
from khak.core.rounding import Figures, Measure, denoised
from khak.core.text import Text, _, sentences
from khak.formats.ags.rows import StatedNumber

WRONG_SCALE = _("The decimal mark or the unit is probably wrong.")
MISCOPIED = _("One of the values was probably miscopied, or belongs to another test.")
OTHER_SIZE = _("The column seems to hold {other}.")
RETAINED = _("The column seems to hold the percentage retained.")
NOT_HALVED = _("The deviator stress was probably not halved.")
FRACTION = _("A fraction was probably entered for a percentage.")
UNIT_WEIGHT = _("A unit weight in kN/m3 was probably entered for a density.")
DIGITS = _("Two digits were probably swapped.")
COLUMNS = _("Two columns were probably swapped: {headings}.")
SHIFTED = _("{heading} probably stands one row {way}, from about line {first} to line {last}.")
NO_BACK_PRESSURE = _("The cell pressure was probably mistyped, or lacks the back pressure.")
OTHER_SOLIDS = _("The measured particle density was probably not used.")

SCALES = frozenset({WRONG_SCALE, FRACTION, UNIT_WEIGHT})
# Causes that spoil a whole column at once.
MISPLACED = SCALES | {OTHER_SIZE, RETAINED, NOT_HALVED, NO_BACK_PRESSURE, OTHER_SOLIDS}


@dataclass(frozen=True, eq=False)
class Finding:
    """One stated value that cannot be right."""

    check: Check  # its message ends with the cause
    stated: StatedNumber
    recomputed: Measure | None
    what: Text  # the message without the cause
    cause: Text
    excess: float  # how many times what is allowed
    chart: Chart | None = None
    affected: int = 1  # values of its test
    also: tuple[Cell, ...] = ()  # the lines of other tests with the same fault


class Interval(NamedTuple):
    """A recomputed value, and the least and most that it could honestly be stated as."""

    value: float
    low: float
    high: float

    def widened(self, by: float = 0.0, share: float = 0.0) -> "Interval":
        room = by + share * abs(self.value)
        return Interval(self.value, self.low - room, self.high + room)

    def including(self, *others: "Interval") -> "Interval":
        spans = (self, *others)
        return Interval(self.value, min(s.low for s in spans), max(s.high for s in spans))

    def holds(self, value: float, slack: float = 0.0) -> bool:
        return denoised(self.low - slack) <= denoised(value) <= denoised(self.high + slack)


def propagated(formula: Callable[..., float], *inputs: StatedNumber) -> Interval | None:
    """A formula's value, and how far the rounding of its inputs can move it, all at their worst.

    None if the inputs, or their rounding, leave it without a value.
    """
    values = [figure.value for figure in inputs]
    try:
        low = high = centre = formula(*values)
        for n, figure in enumerate(inputs):
            moved = [
                formula(*values[:n], figure.value + shift, *values[n + 1 :]) - centre
                for shift in (-figure.slack, figure.slack)
            ]
            low, high = low + min(0, *moved), high + max(0, *moved)
    except ArithmeticError:
        return None
    return Interval(centre, low, high) if math.isfinite(high - low) else None


def shown(figure: StatedNumber) -> Measure:
    return Measure(figure.value, figure.unit)


def cited(figure: StatedNumber) -> Text:
    return _("{heading} {value} on line {line}").fill(
        heading=figure.heading, value=shown(figure), line=figure.cell.address
    )


def out_of_line(figure: StatedNumber, others: list[Text]) -> Text:
    return _("{heading} is {stated}, which is out of line with {others}.").fill(
        heading=figure.heading, stated=shown(figure), others=others
    )


def differs(
    stated: StatedNumber,
    found: Interval | None,
    sources: Iterable[StatedNumber] | Text,
    cause: Text | None = None,
) -> Iterator[Finding]:
    """The finding, if a stated value lies outside what its sources allow."""
    if found is None or found.holds(stated.value, stated.slack):
        return
    if cause is None:
        scales = (10.0**power for power in (-3, -2, -1, 1, 2, 3))
        scaled = stated.value and any(
            found.holds(stated.value * s, stated.slack * s) for s in scales
        )
        cause = WRONG_SCALE if scaled and found.low > found.high / 2 else MISCOPIED
    recomputed = Measure(found.value, stated.unit, Figures(3))
    what = _("{heading} is {stated}, but {recomputed} follows from {sources}.").fill(
        heading=stated.heading,
        stated=shown(stated),
        recomputed=recomputed,
        sources=sources if isinstance(sources, Text) else [*{f.heading: f for f in sources}],
    )
    room = abs((found.high if stated.value > found.value else found.low) - found.value)
    excess = abs(stated.value - found.value) / max(room + stated.slack, 1e-12)
    yield disagreement(stated, what, cause, excess, recomputed)


def disagreement(
    stated: StatedNumber, what: Text, cause: Text, excess: float, recomputed: Measure | None = None
) -> Finding:
    check = warning("differs_from_stated", sentences([what, cause]), stated.cell)
    return Finding(check, stated, recomputed, what, cause, excess)


def impossible(stated: StatedNumber, what: Text, cause: Text, excess: float) -> Finding:
    check = repeat("impossible_result", sentences([what, cause]), stated.cell)
    return Finding(check, stated, None, what, cause, excess)


def contradiction(
    stated: StatedNumber, what: Text, cause: Text, excess: float, recomputed: Measure | None = None
) -> Finding:
    check = warning("contradicts_other_test", sentences([what, cause]), stated.cell)
    return Finding(check, stated, recomputed, what, cause, excess)


def worst_of(
    findings: Iterable[Finding], chart: Callable[[], Chart] | None = None
) -> list[Finding]:
    """One finding for values that one slip would spoil together; it names the others."""
    ranked = sorted(findings, key=lambda finding: -finding.excess)
    if not ranked:
        return []
    worst, *rest = ranked
    check = worst.check
    if rest:
        others = [
            f.stated.heading if f.stated.cell == worst.stated.cell else _on_line(f.stated)
            for f in sorted(rest, key=lambda f: f.stated.cell.row)
        ]
        also = _("Also affected: {others}.").fill(others=others)
        check = replace(check, message=sentences([check.message, also]))
    return [replace(worst, check=check, chart=chart() if chart else None, affected=len(ranked))]


def _on_line(figure: StatedNumber) -> Text:
    return _("line {line}").fill(line=figure.cell.address)
