"""What a value's neighbours say: those in its hole, and those of like soil in the file."""

import math
import re
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from khak.audit.evidence import ANY_SLIP, Evidence, Scatter, Span, around
from khak.audit.findings import DIGITS, FRACTION, cited
from khak.audit.source import FileText, Stratum
from khak.core.rounding import Figures, Measure
from khak.core.text import Text, _
from khak.formats.ags.rows import StatedNumber
from khak.reader.ags.reported_tests import Key, ReportedTest, grouped

REACH = 5.0  # m up and down a hole
EACH_SIDE = 3  # neighbours
ALIKE = 1.25  # the factor within which a neighbour supports a value
BETWEEN = 1.15  # and the factor beyond the least and greatest of several
UNIFORM = 2.0  # the greatest over the least of neighbours that can show up two swapped digits
LEAST_FACTOR = 1.9  # by which a value must differ from its neighbours' median
DEVIATIONS = 4.0
LEAST_PEERS = 8
DRIEST = 0.5  # % of water, in a file of moist soils
DRY_DEPTH = 2.0  # m to which sand may have dried out

# Ground in which one sample says little about the next.
_ERRATIC = re.compile(
    r"peat|organic|made\s*ground|\bfill\b|top\s*soil|chalk|\bash\b|slag|spoil|waste|refuse|gyttja"
    r"|bentonit|diatom|volcan|pumice|tufa|\bmarl|lignit|\bcoal\b(?! frag)|\bquick|sensitive|\bwood",
    re.IGNORECASE,
)
_NAME = r"\b(CLAY|SILT|SAND|GRAVEL|COBBLES|\w+STONE)\b"
_CONSISTENCY = re.compile(r"\b(soft|firm|stiff|hard)\b", re.IGNORECASE)


class Soil(NamedTuple):
    """What the descriptions of a sample and its stratum tell."""

    name: str | None  # CLAY, SAND and so on
    consistency: str | None
    erratic: bool

    def is_like(self, other: "Soil") -> bool:
        return (self.name, self.erratic) == (other.name, other.erratic)


@lru_cache(maxsize=4096)
def _described(*descriptions: str) -> Soil:
    """The first description that names a soil is taken; logs put that name in capitals."""
    erratic = any(_ERRATIC.search(description) for description in descriptions)
    for words in descriptions:
        names = re.findall(_NAME, words) or re.findall(_NAME, words.upper())
        if names:
            consistency = _CONSISTENCY.search(" ".join(descriptions))
            return Soil(names[0], consistency[0].lower() if consistency else None, erratic)
    return Soil(None, None, erratic)


class Value(NamedTuple):
    """A positive result, and its test."""

    test: ReportedTest
    figure: StatedNumber


def depth_of(test: ReportedTest) -> float | None:
    specimen, top = test.general.number("SPEC_DPTH"), test.general.number("SAMP_TOP")
    return top if specimen is None or (top is not None and specimen < top) else specimen


class Ground:
    """The logs and descriptions of one file."""

    def __init__(self, text: FileText, descriptions: Mapping[Key, str]):
        self._text, self._descriptions = text, descriptions

    def stratum(self, test: ReportedTest) -> Stratum | None:
        hole, depth = test.general.words.get("LOCA_ID"), depth_of(test)
        return self._text.stratum(hole, depth) if hole and depth is not None else None

    def soil(self, test: ReportedTest) -> Soil:
        words, stratum = test.general.words, self.stratum(test)
        return _described(
            words.get("SPEC_DESC", ""),
            self._descriptions.get(test.sample, ""),
            stratum.description if stratum else "",
            words.get("REM", ""),
        )


class Profile:
    """One quantity, down each hole of a file."""

    def __init__(self, values: Sequence[Value], ground: Ground):
        self._values, self._ground = values, ground
        placed = [(depth, v) for v in values if (depth := depth_of(v.test)) is not None]
        placed.sort(key=lambda pair: pair[0])
        self._holes = grouped(placed, lambda pair: pair[1].test.general.get("LOCA_ID"))

    def is_like_next(self, value: Value) -> bool:
        """Whether the next sample above or below has much the same."""
        near = around(value.figure.value, ALIKE)
        return any(side and near.holds(side[0].figure.value) for side in self._sides(value.test))

    def evidence(self, value: Value) -> Iterator[Evidence]:
        soil, figure = self._ground.soil(value.test), value.figure
        if item := self._neighbours(value, soil):
            yield item
        if not soil.erratic and (scatter := self._peers.get(soil)):
            source = _("the median of {median} for like soil in this file").fill(
                median=Measure(scatter.middle, figure.unit, Figures(2))
            )
            possible = around(scatter.middle, _factor(scatter))
            # Soft soil varies too much for its name alone to show up two swapped digits.
            firm = soil.consistency in ("firm", "stiff", "hard")
            proves = _proved_by(soil) if firm else _proved_by(soil) - {DIGITS}
            yield Evidence(source, scatter.within(2), possible, proves=proves)
        if figure.value < DRIEST and self._least > 5 * DRIEST and not _may_be_dry(value.test, soil):
            source = _("the other values in this file")
            yield Evidence(source, Span(2 * DRIEST), Span(DRIEST), proves={FRACTION})

    def _sides(self, test: ReportedTest) -> tuple[list[Value], list[Value]]:
        """Other samples above and below, the nearest first."""
        hole, depth = self._holes.get(test.general.get("LOCA_ID"), []), depth_of(test)
        if depth is None:
            return [], []
        n, most, sample = (
            bisect_left(hole, depth, key=lambda pair: pair[0]),
            3 * EACH_SIDE,
            test.sample,
        )
        above, below = (
            [v for at, v in side if abs(at - depth) <= REACH and v.test.sample != sample]
            for side in (reversed(hole[max(n - most, 0) : n]), hole[n : n + most])
        )
        return above[:EACH_SIDE], below[:EACH_SIDE]

    def _neighbours(self, value: Value, soil: Soil) -> Evidence | None:
        ground, stratum = self._ground, self._ground.stratum(value.test)
        above, below = (
            [
                other.figure
                for other in side
                if ground.stratum(other.test) == stratum and ground.soil(other.test).is_like(soil)
            ]
            for side in self._sides(value.test)
        )
        near = sorted((*above, *below), key=lambda figure: figure.cell.row)
        # With no log, the first or last sample of a hole may be all that was taken of its stratum.
        enclosed = bool(stratum or soil.name or (above and below))
        if len(near) < 2:
            return None
        values = [figure.value for figure in near]
        likely = Span(min(values), max(values)).widened(BETWEEN)
        uniform = max(values) <= UNIFORM * min(values)
        possible = Span() if soil.erratic else around(median(values), self._factor)
        proves = _proved_by(soil) if enclosed and uniform else _proved_by(soil) - {DIGITS}
        return Evidence(
            _("its neighbours in the hole ({values})").fill(values=[*map(cited, near)]),
            likely,
            possible,
            proves=proves,
        )

    @cached_property
    def _factor(self) -> float:
        """How far neighbours may differ, from how far they do in this file."""
        steps = [
            upper.figure.value / lower.figure.value
            for hole in self._holes.values()
            for (_top, upper), (_foot, lower) in pairwise(hole)
        ]
        return _factor(Scatter.of(steps, 0), 2) if len(steps) >= LEAST_PEERS else LEAST_FACTOR

    @cached_property
    def _least(self) -> float:
        """What nine values in ten exceed; 0 if there are too few to say."""
        values = sorted(value.figure.value for value in self._values)
        return values[len(values) // 10] if len(values) >= LEAST_PEERS else 0.0

    @cached_property
    def _peers(self) -> dict[object, Scatter]:
        named = [(soil, v) for v in self._values if (soil := self._ground.soil(v.test)).name]
        return {
            soil: Scatter.of([value.figure.value for _soil, value in same], 0.15)
            for soil, same in grouped(named, lambda pair: pair[0]).items()
            if len(same) >= LEAST_PEERS
        }


def _factor(scatter: Scatter, terms: int = 1) -> float:
    """The factor that counts as far, where each value of the scatter holds so many errors."""
    return max(math.exp(DEVIATIONS * scatter.deviation / math.sqrt(terms)), LEAST_FACTOR)


def _may_be_dry(test: ReportedTest, soil: Soil) -> bool:
    """Rock, and sand or gravel near the surface."""
    if soil.name in ("SAND", "GRAVEL", "COBBLES"):
        return (depth_of(test) or 0) < DRY_DEPTH
    return soil.name not in (None, "CLAY", "SILT")


def _proved_by(soil: Soil) -> frozenset[Text]:
    """Ten times wetter may be peat and ten times drier gravel, unless it is known to be neither."""
    if soil.name in ("CLAY", "SILT"):
        return ANY_SLIP
    return frozenset({DIGITS, FRACTION} if soil.name is None else ())
