"""The numbers that may have been meant, where one was mistyped or given in another unit."""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from khak.audit.findings import (
    DIGITS,
    FRACTION,
    MISCOPIED,
    SCALES,
    UNIT_WEIGHT,
    WRONG_SCALE,
    Finding,
    shown,
)
from khak.core.rounding import Measure
from khak.core.text import Text, _, sentences
from khak.formats.ags.rows import StatedNumber
from khak.mechanics import phases
from khak.project.slips.typing_slips import swaps

_TYPED = re.compile(r"(#?)(\d{1,12}(?:[.,]\d{1,20})?|\.\d{1,20})([eE][-+]?\d{1,2})?(#?)")
# Powers of ten by which a value in each unit is commonly out.
_POWERS = {"%": (-1, 1, 2), "m/s": (-4, -3, -2, 2, 3, 4), "deg": (-1, 1)}
_ANY_POWER = (-3, -2, -1, 1, 2, 3)


class Slip(NamedTuple):
    """A stated number, and what may have been meant."""

    stated: StatedNumber
    meant: StatedNumber
    text: str  # as the file would have it
    cause: Text


def slips(figure: StatedNumber, typed: str) -> Iterator[Slip]:
    """Each single slip that could have given the typed number."""
    if not (found := _TYPED.fullmatch(typed)) or figure.value <= 0:
        return
    before, digits, exponent, after = found.groups("")
    mark, digits = "," if "," in digits else ".", digits.replace(",", ".")
    if not (number := Decimal(digits + exponent)):
        return

    def slip(meant: Decimal, cause: Text, scaled: bool = True) -> Slip:
        factor = float(meant / number)
        slack = figure.slack * factor if scaled else figure.slack
        text = before + f"{meant:{'E' if exponent else 'f'}}".replace(".", mark) + after
        return Slip(figure, figure._replace(value=figure.value * factor, slack=slack), text, cause)

    for power in _POWERS.get(figure.unit, _ANY_POWER):
        fraction = figure.unit == "%" and power == 2
        meant = (number if exponent else number.normalize()).scaleb(power)
        yield slip(meant, FRACTION if fraction else WRONG_SCALE)
    if figure.unit == "Mg/m3" and figure.value > 5:
        density = number / Decimal(phases.unit_weight(1.0))
        yield slip(Decimal(f"{density:.2f}"), UNIT_WEIGHT)  # round() fails past 28 digits
    if figure.unit != "m/s":
        for swapped in _swaps(digits):
            yield slip(Decimal(swapped + exponent), DIGITS, scaled=False)


def _swaps(digits: str) -> Iterator[str]:
    """With two neighbours among the first three significant digits changed about."""
    start = 0 if digits[:2].isdecimal() else len(digits) - len(digits.lstrip("0."))
    places = [n for n in range(start, len(digits)) if digits[n] != "."][:3]
    return swaps(digits, (pair for pair in pairwise(places) if pair[0] or digits[pair[1]] != "0"))


def explained(finding: Finding, *fitting: Slip) -> Finding:
    """The finding, moved to the number that slipped. It has a suggestion if only one slip fits."""
    slip, meant = fitting[0], [Measure(s.meant.value, s.meant.unit) for s in fitting]
    stated, cause, sure = slip.stated, slip.cause, len(fitting) == 1
    mend = _("{heading} would agree as {meant}, in place of {stated}.")
    if not sure:
        mend = _("{heading} would agree as any of {meant}, in place of {stated}.")
        cause = WRONG_SCALE if all(s.cause in SCALES for s in fitting) else MISCOPIED
    mend = mend.fill(meant=meant, stated=shown(stated), heading=stated.heading)
    check = replace(
        finding.check,
        message=sentences([finding.what, mend, cause]),
        cell=stated.cell,
        suggestion=slip.text if sure else None,
    )
    moved = (stated.cell, stated.heading) != (finding.stated.cell, finding.stated.heading)
    recomputed = (None if moved else finding.recomputed) or (meant[0] if sure else None)
    return replace(finding, check=check, stated=stated, recomputed=recomputed, cause=cause)
