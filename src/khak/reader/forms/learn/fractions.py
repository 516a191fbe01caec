"""Sieves that a form names by the fractions between them: ">10", "10-5", "5-2"."""

import re
from collections.abc import Mapping

from khak.core.normalise import plain_text
from khak.reader.forms.contents import Place

_SIZE = r"(\d{1,3}(?:[.,]\d+)?)"
_FRACTION = re.compile(rf"(?:>|{_SIZE} ?[-–] ?) ?{_SIZE}(?: ?(?:mm|мм))?")
_FEWEST = 4


def fractions_in(texts: Mapping[Place, str]) -> dict[Place, float]:
    """The lower size in mm of each, if they run down to that of a sand, as depths do not."""
    found: dict[Place, list[float]] = {}
    for place, text in texts.items():
        if len(text) < 20 and (sizes := _FRACTION.fullmatch(plain_text(text))):
            found[place] = sorted(float(s.replace(",", ".")) for s in sizes.groups() if s)
    chained: dict[Place, float] = {}
    for (row, column), own in found.items():
        for after in ((row + 1, column), (row, column + 1)):
            if after in found and 0 < found[after][0] < found[after][-1] == own[0]:
                chained |= {(row, column): own[0], after: found[after][0]}
    return chained if len(chained) >= _FEWEST and min(chained.values()) < 1 else {}
