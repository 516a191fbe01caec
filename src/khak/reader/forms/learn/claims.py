"""What each strip may be in one test, by its label, its unit and the size of its numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from statistics import fmean

from khak.core import sieves
from khak.core.normalise import plain_text
from khak.core.readings import Field
from khak.core.units import convert, convertible
from khak.reader.forms.learn.abbreviations import is_sum, spelt_out, with_slash
from khak.reader.forms.learn.expectations import (
    expectations,
    needed_labels,
    usual_sizes,
    usual_units,
)
from khak.reader.forms.learn.page import sieve_size
from khak.reader.forms.learn.strips.strip import Strip
from khak.reader.forms.learn.strips.texts import is_wordy, notions_of, unit_in
from khak.reader.labels.formulas import formulas
from khak.reader.labels.known import SIEVE_NUMBERS
from khak.reader.labels.meanings import FACT, LEAST_COUNT, WORKED, TypedLabels
from khak.reader.labels.patterns import notions_called
from khak.reader.labels.vocabulary import cached_by_language
from khak.reader.labels.wording import unit_notions

# Evidence is counted in points. A label that names a quantity word for word gives NAMED.
NAMED = 4.0
CLEAR = 2.0  # a reading is taken on this much alone
TOLD = 20.0  # by a person
_LIKE = 2.2  # for a label that has all of a wording's notions, among words that do not fit
_CUT_SHORT = 3.0  # for a label whose words were filled out from their starts
_SHORTENED = 1.2  # less, for a label that had to be spelt out
_GROUPED = 2.5  # less, for words that stand over other quantities too
_ONLY_FIT = 1.5  # for the one needed reading that a strip's unit and size allow
_MOST_CONSTANTS = 6  # different values
_UNIT_STATED = 0.5
_RARER_UNIT = 0.3  # for each place down the list of usual units
_UNIT_ON_PAGE = 0.4  # for one that another heading states
_UNUSUAL = 1.5  # a size beyond the usual ones, by no more than _FAR times
_FAR = 3.0
_RISING = ("time", "penetration", "shortening", "shear displacement", "cumulative retained")
_NONE: frozenset[str] = frozenset()


@dataclass(frozen=True, eq=False)
class Claim:
    """That a strip holds a quantity, in a unit."""

    strip: Strip
    field: Field
    unit: str | None  # None if it has none, or each cell has its own
    score: float
    named: float = 0.0  # the part of the score that its label gives
    is_unit_stated: bool = True

    @property
    def label(self) -> str:
        return self.field.label

    @property
    def scale(self) -> float:
        """What turns the strip's numbers into khak's unit."""
        return _scale(self.unit or self.strip.own_unit, self.field.unit)


@lru_cache(maxsize=1024)
def _scale(unit: str, to: str) -> float:
    to = to or "Mg/m3"  # a particle density stands for a specific gravity
    return convert(1.0, unit, to) if unit and to != "C" and convertible(unit, to) else 1.0


def texts_of(strip: Strip) -> list[tuple[str, float]]:
    """The ways to read a heading of several cells, each with its cost."""
    if not strip.label:
        return []
    own = strip.label.text
    others = [w.text for w in strip.heading if w != strip.label and not unit_in(w.text)]
    further = [text for text in others if is_wordy(text)]
    found = [(own, 0.0), *((f"{text} {own}", -0.1) for text in further[:1])]
    found += ((text, _GROUPED if strip.group else 1.0) for text in further[:1] if strip.down)
    found += ((text, 1.0) for text in others if not is_wordy(text) and len(text) < 8)
    found += [(strip.remark, 1.5)] if not is_wordy(own) and is_wordy(strip.remark) else []
    spelt = [
        (way, cost + _SHORTENED + 0.1 * place * is_sum(text))
        for text, cost in found
        for place, way in enumerate(spelt_out(text))
    ]
    found = spelt if spelt and is_sum(own) else found + spelt  # "Tin+W" is not the tin
    return [(with_slash(text[:150]), cost) for text, cost in found]


def named_by(strip: Strip, labels: TypedLabels) -> dict[Field, float]:
    """The points that a strip's heading gives to each quantity."""
    units = [unit for unit, sure in strip.stated_units if sure] or [strip.own_unit]
    implied = unit_notions("s" if units[0] == "clock" else units[0]) if units[0] else _NONE
    context = notions_of(strip.title.text) & notions_called("states") if strip.title else _NONE
    if strip.title and "in" not in notions_of(strip.title.text) and context == {"sand", "cone"}:
        context = _NONE  # the name of the test
    decimals = any(number % 1 for number in strip.numbers)
    is_temperature = "temperature" in implied and "temperature" in labels.readings
    found = {labels.readings["temperature"]: CLEAR} if is_temperature else {}
    if labels.sheet_type.name == "hydrometer" and _is_settling(strip.numbers):
        found[labels.readings["reading"]] = CLEAR + 1
    for text, cost in texts_of(strip):
        for field, points in _named((labels, text, context, implied, decimals)).items():
            found[field] = max(found.get(field, 0.0), points - cost)
    if strip.label and is_sum(strip.label.text) and not implied:
        return {field: points for field, points in found.items() if field.unit == "g"}
    return found


def _is_settling(numbers: Sequence[float]) -> bool:
    """Whether numbers are the density of a suspension, which falls towards that of water."""
    falls = len(numbers) > 4 and all(a >= b for a, b in pairwise(numbers))
    return falls and 0.995 <= numbers[-1] < numbers[0] - 0.005 < 1.05


@cached_by_language
def _named(
    key: tuple[TypedLabels, str, frozenset[str], frozenset[str], bool],
) -> dict[Field, float]:
    labels, text, context, implied, decimals = key
    meanings, unstated = [*labels.meanings(text, context, implied)], 0.0
    if not implied and not any(m.field.kind == "number" and not m.strange for m in meanings):
        meanings += labels.meanings(text, context, frozenset({"mass"})) if decimals else ()
        unstated = 0.5
    if decimals or implied:
        meanings = [m for m in meanings if m.field.kind != "text" and m.field is not FACT]
    least = min((meaning.cost for meaning in meanings if not meaning.strange), default=0.0)
    found = {field: _LIKE * share for field, share in labels.likenesses(text, implied).items()}
    if not any(not meaning.strange and meaning.cost < 1 for meaning in meanings):
        for field, cost in labels.cut_short(text, context, implied).items():
            found[field] = max(found.get(field, 0.0), _CUT_SHORT - 0.4 * cost)
    for meaning in meanings:
        points = NAMED - unstated - 0.4 * min(meaning.cost - least, 4) - 0.1 * min(max(least, 0), 5)
        if meaning.strange:
            points = max(1.0, 3.0 - 0.4 * len(meaning.strange) - 0.05 * meaning.cost)
        found[meaning.field] = max(
            found.get(meaning.field, 0.0), points - (meaning.field is WORKED)
        )
    return found


class Claims:
    """The claims of a worksheet's strips for one test."""

    def __init__(self, strips: Sequence[Strip], labels: TypedLabels):
        self.labels, test = labels, labels.sheet_type.name
        self._usual = usual_sizes(test)
        self._units = {unit for strip in strips for unit, sure in strip.stated_units if sure}
        self._named = {strip: named_by(strip, labels) for strip in strips}
        self.least_counts = [strip for strip in strips if self._is_least_count(strip)]
        self._divisions = {
            f"{strip.numbers[0]:g} {unit.partition('/')[0]}"
            for strip in self.least_counts
            for unit in [unit for unit, _sure in strip.stated_units][:1] or ["mm"]
        }
        unnamed = (
            field
            for label, field in labels.fields.items()
            if label in self._usual and (label in needed_labels(test) or formulas("worked", label))
        )
        self._unnamed = [*unnamed, *filter(None, [labels.fields.get("sieve")])]
        self.of = {strip: self._of(strip) for strip in strips}
        # What a strip gives up by being something else: it may also be nothing that khak reads.
        self.best = {
            strip: max([0.0, *(c.score for c in own), *self._as_no_number(strip)])
            for strip, own in self.of.items()
        }

    def regret(self, claim: Claim) -> float:
        """What is given up with a claim: better ones on its strip, or on those that cross it."""
        return max(self.best[claim.strip], self._crossing[claim.strip]) - claim.score

    @cached_property
    def _crossing(self) -> dict[Strip, float]:
        best = {(s.page, at, s.down): points for s, points in self.best.items() for at in s.places}
        return {
            strip: fmean(best.get((strip.page, at, not strip.down), 0.0) for at in strip.places)
            for strip in self.best
        }

    def _as_no_number(self, strip: Strip) -> Iterator[float]:
        named = self._named[strip].items()
        return (points for field, points in named if field.kind == "text" or field is WORKED)

    def _is_least_count(self, strip: Strip) -> bool:
        """Whether it states the size of a dial's division."""
        if not (strip.is_single and strip.numbers and 0 < strip.numbers[0] < 1):
            return False
        named = self._named[strip].items()
        return any(field.label == LEAST_COUNT and points > CLEAR for field, points in named) or any(
            "leastcount" in unit_notions(unit) for unit, _sure in strip.stated_units[:1]
        )

    def _of(self, strip: Strip) -> list[Claim]:
        named = self._named[strip]
        fields = dict.fromkeys([*named, *(() if strip.is_serial else self._unnamed)])
        found = [
            c for f in fields if f is not WORKED for c in self.claims(strip, f, named.get(f, 0))
        ]
        return sorted(self._by_elimination(found), key=lambda claim: -claim.score)

    def _by_elimination(self, claims: list[Claim]) -> list[Claim]:
        """A stated unit hints at a reading, if the test has no other of that unit and size."""
        fitting = [
            claim for claim in claims if claim.is_unit_stated and claim.field.kind == "number"
        ]
        if len(fitting) != 1 or any(claim.named >= CLEAR for claim in claims):
            return claims
        only = fitting[0]
        is_needed = only.label in needed_labels(self.labels.sheet_type.name)
        if not is_needed or not only.strip.stated_units or only.strip.is_computed:
            return claims
        return [replace(c, score=c.score + _ONLY_FIT) if c is only else c for c in claims]

    def claims(self, strip: Strip, field: Field, named: float) -> Iterator[Claim]:
        """One for each unit that the strip may be in, if its numbers allow the quantity at all."""
        if field.label in expectations()["constants"] and len(set(strip.numbers)) > _MOST_CONSTANTS:
            return
        if field.kind == "sieve":
            yield from _as_sieves(strip, field, named)
        elif field.kind == "clock" and strip.own_unit == "clock":
            yield Claim(strip, field, None, named, named)
        elif strip.is_serial and not (
            named >= CLEAR and (field.label in _RISING or strip.stated_units)
        ):
            return
        elif field.kind == "number" and 2 * len(strip.numbers) > len(strip.positions):
            shape = _shape(strip, field.label) - strip.is_serial
            is_result = field.label in self.labels.others and field.label not in self._usual
            shape -= 1.5 * (is_result and not strip.is_single and not strip.stated_units)
            for unit, points, is_stated in self._units_for(strip, field, named):
                misfit = self._misfit(strip, field, unit)
                if not misfit or (named >= CLEAR and (misfit == 1 or is_stated)):
                    score = named + points + shape - _UNUSUAL * misfit
                    yield Claim(strip, field, unit, score, named, is_stated)

    def _units_for(
        self, strip: Strip, field: Field, named: float
    ) -> Iterator[tuple[str | None, float, bool]]:
        if own := strip.own_unit:
            if convertible("s" if own == "clock" else own, field.unit):
                yield None, 2 * _UNIT_STATED, True
            return
        stated = strip.stated_units
        fitting = [(unit, sure) for unit, sure in stated if field.unit and _fits(unit, field)]
        sure_units = [unit for unit, sure in stated if sure]
        if surely := [unit for unit, sure in fitting if sure]:
            yield surely[0], _UNIT_STATED, True
            return
        in_divisions = field.unit == "mm" and "div" in sure_units and len(usual_units(field)) > 4
        if sure_units and not in_divisions and not _may_be_read_in(field, sure_units[0], named):
            return
        if field.ratio_to_water and sure_units and convertible(sure_units[0], "Mg/m3"):
            yield sure_units[0], _UNIT_STATED, True
            return
        if not field.unit or field.unit == "div":
            yield None, 0.0, True
            return
        points = {unit: -_RARER_UNIT * min(n, 3) for n, unit in enumerate(usual_units(field))}
        if len(points) > 4 and field.unit == "mm":
            whole = in_divisions or not any(number % 1 for number in strip.numbers)
            points |= dict.fromkeys(self._divisions if whole else (), _UNIT_STATED)
            points = {u: p for u, p in points.items() if u[0] == "0" or not in_divisions}
        points |= {unit: _UNIT_STATED for unit, _sure in fitting}
        for unit, own_points in points.items():
            if convertible(unit, field.unit):
                is_stated = unit in dict(fitting)
                on_page = _UNIT_ON_PAGE * (unit in self._units) / (1 + is_stated)
                yield unit, own_points + on_page, is_stated

    def _misfit(self, strip: Strip, field: Field, unit: str | None) -> int:
        """0 for numbers of the usual size, 1 if they are near it and 2 if far."""
        usual = self._usual.get(field.label) or field.usual
        if not strip.size or not usual:
            return int(bool(usual))
        size = strip.size * _scale(unit or strip.own_unit, field.unit)
        size = convert(size, unit, "C") if unit == "F" else size
        least, most = usual
        if least <= size <= most:
            return 0
        return 1 if least / _FAR <= size <= most * _FAR else 2


def _fits(unit: str, field: Field) -> bool:
    """A length is not read in tonnes, though g would make a mass of a force."""
    is_force = (
        field.unit == "g" and "load" in unit_notions(unit) and "mass" not in unit_notions(unit)
    )
    return convertible(unit, field.unit) and not (is_force and unit != "kgf")


def _may_be_read_in(field: Field, unit: str, named: float) -> bool:
    """Whether a unit of another kind is only a manner of speaking: a ring's dial in 0.01 mm."""
    kinds = unit_notions(unit)
    if field.unit == "N/div":
        return named >= CLEAR and bool(kinds & {"load", "mass"})
    if field.unit == "div":
        return named >= CLEAR and "distance" in kinds
    unitless = not field.unit and bool(kinds & {"density", "division"})
    return unitless and (named >= CLEAR or field.ratio_to_water)


def _shape(strip: Strip, label: str) -> float:
    """Points for numbers that run as this quantity's do."""
    if label not in ("blows", "passing", *_RISING):
        return 0.0
    numbers = strip.numbers
    falls = len(numbers) > 2 and all(a >= b for a, b in pairwise(numbers))
    rises = len(numbers) > 2 and all(a <= b for a, b in pairwise(numbers))
    steady = (falls or rises) and numbers[0] != numbers[-1]
    if label == "blows":
        around = 6 <= min(numbers) <= 25 <= max(numbers) <= 60  # the 25 of the liquid limit
        is_spread = around and max(numbers) - min(numbers) > 2 * len(numbers) > 4
        return -NAMED if any(n % 1 for n in numbers) else is_spread * (0.9 + 1.2 * steady)
    if label == "passing":
        top = max(numbers)
        return NAMED * (steady and len(numbers) > 4 and top == 100 and numbers[0] == top)
    if label == "time" and strip.own_unit == "clock" and numbers[0] > 5 * 3600:
        return -1.0  # more likely the time of day
    if label in _RISING:
        return 0.4 * (steady and rises)
    return 0.0


def sieve_sizes(strip: Strip) -> dict[int, float]:
    """By position: the opening of each sieve that is named, or else the number as it stands."""
    page, found = strip.page, dict[int, float]()
    for position, place in zip(strip.positions, strip.places, strict=True):
        if size := page.fractions.get(place) or sieve_size(page.texts.get(place, "")):
            found[position] = size
        elif amount := strip.amounts.get(position):
            found[position] = amount.value * _scale(amount.unit, "mm")
    return found


def _as_sieves(strip: Strip, field: Field, named: float) -> Iterator[Claim]:
    """Sieves are known by their standard sizes, in order."""
    sizes = [size for size in sieve_sizes(strip).values() if size]
    stated = [unit for unit, sure in strip.stated_units if sure and convertible(unit, "mm")]
    text = plain_text(strip.label.text) if strip.label else ""
    if field.label != "sieve":
        if named >= CLEAR and strip.is_single:
            yield Claim(strip, field, next(iter(stated), None), named, named)
        return
    if len(sizes) < 3 or strip.is_computed or strip.is_serial:
        return
    ways: list[tuple[str | None, list[float]]] = [(next(iter(stated), None), sizes)]
    if strip.numbers and not stated:
        ways += [(SIEVE_NUMBERS, sizes)] if not any(size % 1 for size in sizes) else []
        ways += [("um", sizes)] if min(sizes) > 20 else []
    for unit, numbers in ways:
        if unit == SIEVE_NUMBERS:
            openings = [sieves.BY_NUMBER.get(number, 0.0) for number in numbers]
        else:
            openings = [convert(n, unit, "mm") if unit and strip.numbers else n for n in numbers]
        known = sum(any(abs(size - own) < 0.03 * own for own in sieves.SIZES) for size in openings)
        steps = [a > b for a, b in pairwise(openings)]
        is_stack = known >= 0.8 * len(sizes) and (all(steps) or not any(steps))
        are_apart = all(abs(a - b) > 0.04 * max(a, b) for a, b in pairwise(openings))
        is_stack = is_stack and are_apart and min(openings) < 6 and max(openings) <= 300
        points = (CLEAR + 0.5 * all(steps) + 0.1 * len(sizes)) * is_stack
        points += 0.5 * (unit == SIEVE_NUMBERS and "number" in notions_of(text))
        if is_stack or (named >= CLEAR and unit == ways[0][0]):
            yield Claim(strip, field, unit, named + points, named + points)
