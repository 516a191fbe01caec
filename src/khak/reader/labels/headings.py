"""The headings of one sheet, each with the meanings that its words and its values allow."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from khak.core.cells import Value, as_text
from khak.core.normalise import plain_text
from khak.core.numerals import numeral
from khak.core.readings import Field, Placed, fields_of, labels_for, tables_of
from khak.core.sheet import Column
from khak.core.units import convertible
from khak.methods.shared.clock_times import CLOCK_TIME
from khak.methods.shared.loads import LoadReadings, RingCalibration
from khak.project.header import Header
from khak.reader.bind.blocks import by_label, labels_below
from khak.reader.labels.known import TEST
from khak.reader.labels.meanings import (
    EXACT,
    FACT,
    LEAST_COUNT,
    ROW_NUMBER,
    WORKED,
    Meaning,
    TypedLabels,
)
from khak.reader.labels.names import test_names
from khak.reader.labels.patterns import FALLBACK, notions_called
from khak.reader.labels.vocabulary import notions_in, quantities, terms_in
from khak.reader.labels.wording import NUMBER, quantity_at, unit_notions
from khak.reader.layout.lines import is_words

DESIGNATION = re.compile(
    r"\b(?:ASTM|AASHTO|BS|ISO|EN|IS|AS|DIN|NF|ISIRI|INSO|SANS|TMH|JIS|NZS"
    r"|ГОСТ|GOST|SNI|TS|NBR|DNIT|DNER-ME|UNE|NTP|MTC|NLT|NCh|IRAM)\b"
    r"(?![ -]?\d\d\b)"  # BS-01 and TS 12 are samples
    r"[ :.-]*[A-Z]{0,3} ?\d{2,}"
)

_CLOCK = re.compile(r"(?!0?0:00)\d\d?:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?")

MOST_HEADINGS = 400  # of a sheet with more, each heading is read by itself

_MISFIT = 5.0  # the cost of a meaning that the values speak against
_ELSEWHERE = 3.5  # of one that belongs in another table than its neighbours
_SAMPLED = 40  # values of a column
_MOST_SPECIMENS = 6  # of one row each: more rows are the readings of one curve
_STANDARD, _SAMPLE, _LOCATION = labels_for(Header, "standard", "sample", "location")
_RING, _LOAD = labels_for(LoadReadings, "ring_reading", "load")
_CALIBRATION: dict[str, str] = dict(
    zip(
        (_RING, _LOAD),
        labels_for(RingCalibration, "calibration_reading", "calibration_load"),
        strict=True,
    )
)
PLACES = labels_for(Header, "location", "sample", "sample_id", "depth", "test_name")


@dataclass(eq=False)
class Heading:
    """A column of the sheet, with its label as it is typed."""

    column: Column
    item: int  # the place of its line or table on the sheet
    section: int = 0  # lines of one specimen or limit have the same
    in_table: bool = False
    context: frozenset[str] = frozenset()  # the notions of a title above it
    meanings: Sequence[Meaning] = ()  # the likeliest first
    of_blank: bool = False  # its value is that of a blank, which stood among the trials

    @cached_property
    def cells(self) -> list[Value]:
        """The first of those that are not empty."""
        return list(islice((cell for cell in self.column.values if cell is not None), _SAMPLED))

    @property
    def text(self) -> str:
        return self.column.label

    @property
    def scope(self) -> tuple[bool, int]:
        """Within which a quantity has one heading."""
        return self.in_table, self.item if self.in_table else self.section

    @cached_property
    def names(self) -> list[str]:
        return list(dict.fromkeys(plain_text(as_text(cell)) for cell in self.cells))


def find_meanings(headings: Sequence[Heading], labels: TypedLabels, units: Sequence[str]) -> None:
    """Gives each heading its meanings. `units` hold for the headings that have none."""
    for heading in headings:
        found = (_in_place(m, heading, labels) for m in _of_words(heading, labels))
        _set(heading, [meaning for meaning in found if meaning])
    if len(headings) > MOST_HEADINGS:
        return
    exact = {m.field: heading for heading in headings for m in heading.meanings if m.cost == EXACT}
    for heading in headings:
        if heading in exact.values():  # khak's own label takes nothing from another of khak's
            own = (m for m in heading.meanings if exact.get(m.field, heading) is heading)
            _set(heading, [meaning for meaning in own if meaning.field is not FACT])
        _set(heading, [*heading.meanings, *_of_values(heading, headings, labels)])
        _set(heading, [*heading.meanings, *_as_clock(heading, headings, labels)])
    for item in {heading.item for heading in headings if heading.in_table}:
        table = [heading for heading in headings if heading.item == item]
        _take_as_calibration(table, headings, labels)
        _favour_one_table(table, labels)
    for heading in headings:
        _set(heading, [_with_least_count(m, heading, headings) for m in heading.meanings])
        _set(heading, [_with_unit(meaning, units) for meaning in heading.meanings])
        _set(heading, [*heading.meanings, *_as_worked(heading, headings, labels)])


def _set(heading: Heading, meanings: Sequence[Meaning]) -> None:
    heading.meanings = sorted(meanings, key=lambda meaning: meaning.cost)


def _of_words(heading: Heading, labels: TypedLabels) -> Sequence[Meaning]:
    text, column = heading.text, heading.column
    found = labels.meanings(text, heading.context)
    if found and found[0].field is TEST:  # it may head 1, 2, 3 and not the name of the test
        numbers = len(heading.names) > 1 and not any(map(test_names().find, heading.names))
        return labels.meanings("test no") if numbers else found
    plain = labels.meanings(text)
    if plain and column.unit != plain[0].unit:  # from a cell of its own
        return [meaning._replace(unit=column.unit) for meaning in found]
    units = {read.number.unit if (read := numeral(name)) else "" for name in heading.names}
    a_name = found and found[0].field.equipment and " " not in "".join(heading.names)  # 151H
    if len(units) == 1 and unit_notions(unit := units.pop()) and not (column.unit or a_name):
        with_unit = labels.meanings(f"{text} ({unit})", heading.context)
        better = with_unit and not with_unit[0].strange and with_unit[0].cost < FALLBACK
        better = better or (with_unit and found and found[0].field.kind == "number")
        if with_unit and (not found or found[0].strange or better):
            return [meaning._replace(unit=None) for meaning in with_unit]
    if not column.unit and _has_decimals(heading):
        weighings = labels.meanings(text, heading.context, frozenset({"mass"}))
        named = any(m.field.kind == "number" and not m.strange for m in found)
        return found if named else (*found, *weighings)
    return found


def _has_decimals(heading: Heading) -> bool:
    numbers = [read.number.value for name in heading.names if (read := numeral(name))]
    return len(numbers) == len(heading.names) and any(number % 1 for number in numbers)


def _in_place(meaning: Meaning, heading: Heading, labels: TypedLabels) -> Meaning | None:
    """What words with this meaning name where they stand, and over these values."""
    if heading.of_blank:
        return _for_blank(meaning, labels)
    if meaning.field.label == _LOCATION and not meaning.strange and _names_spots(heading):
        return Meaning(FACT, None, 0.0, worked=True)
    return _weighed(meaning, heading, labels)


def _weighed(meaning: Meaning, heading: Heading, labels: TypedLabels) -> Meaning | None:
    """The meaning, dearer if the values speak against it; None if they rule it out."""
    field, names = meaning.field, heading.names
    fits = True
    if field.label == LEAST_COUNT:
        fits = len(names) == 1 and meaning.unit != "div"
    elif field is WORKED:
        fits = any(re.search(r"\d", name) for name in names) or not names
    elif field.kind == "number" and heading.cells and not (meaning.unit and len(heading.cells) < 3):
        numbers = sum(_is_value(cell, field, labels) for cell in heading.cells)
        fits = 2 * numbers > len(heading.cells)
    elif field.kind in ("choice", "flag"):
        fits = all(labels.choice(name, field) for name in names)
    elif field.label == _STANDARD and meaning.cost >= FALLBACK:
        fits = all(map(DESIGNATION.search, names))
    elif field is FACT:
        measured = _has_decimals(heading) or any(map(_has_quantity, names))  # "Cone, 60 g"
        fits = not measured and (len(names) < 2 or all(map(is_words, names)))
    elif field.label == quantities()["names_a_test"] and meaning.cost != EXACT:
        fits = not all(term.role in ("word", "number") for name in names for term in terms_in(name))
    elif field is ROW_NUMBER:
        fits = not _has_decimals(heading) and all(len(name) < 12 for name in names)
    elif field.kind == "text" and meaning.cost >= FALLBACK and not meaning.strange:
        fits = _may_name_rows(field, heading, labels)
    if not fits:
        return meaning._replace(cost=meaning.cost + _MISFIT) if meaning.cost == EXACT else None
    several = len(names) > 1 and not _takes_several(field, labels)
    o_clock = field.unit == "s" and not meaning.unit and names and all(map(_CLOCK.fullmatch, names))
    notions = (set(notions_in(name)) for name in names)
    phases = field.key and names and all(n and n <= notions_called("directions") for n in notions)
    if several or o_clock or phases or (field.equipment and _has_decimals(heading)):
        return meaning._replace(cost=meaning.cost + _MISFIT)
    return meaning


def _for_blank(meaning: Meaning, labels: TypedLabels) -> Meaning | None:
    """A blank's weighings have labels of their own, and what else is said of it is a fact."""
    if label := quantities()["blanks"][labels.sheet_type.name].get(meaning.field.label):
        return meaning._replace(field=labels.readings[label], worked=False)
    return None if meaning.field.unit == "g" else Meaning(FACT, None, FALLBACK + 1, worked=True)


def _names_spots(heading: Heading) -> bool:
    """Whether its values are places on one specimen, as "top, edge" is."""
    named = ([term.notions[0] for term in terms_in(name)] for name in heading.names)
    spots = notions_called("spots")
    return len(heading.names) > 1 and all(one and spots.issuperset(one) for one in named)


def _has_quantity(text: str) -> bool:
    units = (quantity_at(text, number.start())[1] for number in re.finditer(NUMBER, text))
    return any(unit and unit.lower() not in ("km", "d", "h", "s") for unit in units)


def _is_value(cell: Value, field: Field, labels: TypedLabels) -> bool:
    """Whether a cell may be a number of this field: "3 x 25" is none."""
    if is_words(cell):
        return bool(labels.choice(str(cell), field))
    return not isinstance(cell, str) or not re.search(r"\d ?[x×] ?\d(?!0)", cell)


def _may_name_rows(field: Field, heading: Heading, labels: TypedLabels) -> bool:
    """Whether a heading such as "Sample no." numbers the trials or the specimens of one test."""
    if field.label not in labels.inner:
        return len(heading.names) == 1 and is_words(heading.names[0])
    if field.key and len(heading.names) == len(heading.cells) > _MOST_SPECIMENS:
        return False
    counted = ("1 2 3 4 5 6 7 8 9 10 11 12", "A B C D E F G H", "I II III IV V VI")
    in_order = any(row.startswith(" ".join(heading.names)) for row in counted)
    return len(heading.names) > 1 and (in_order or "sample" not in notions_in(heading.text))


def _takes_several(field: Field, labels: TypedLabels) -> bool:
    tables = tables_of(labels.sheet_type.readings).values()
    placed = field.label in PLACES and any(issubclass(t.record, Placed) for t in tables)
    return field.label in labels.inner or field.prose or field.kind == "date" or placed


def _of_values(
    heading: Heading, headings: Sequence[Heading], labels: TypedLabels
) -> Iterator[Meaning]:
    """A column of "LL" and "PL" gives the limit, whatever its heading."""
    if len(heading.names) < 2 or not all(map(is_words, heading.names)):
        return
    taken = {other.meanings[0].field for other in headings if other.meanings}
    for field in labels.readings.values():
        grouping = field.starts_group and field.choices and field not in taken
        if grouping and all(labels.choice(name, field) for name in heading.names):
            yield Meaning(field, None, 2 * EXACT)


def _as_clock(
    heading: Heading, headings: Sequence[Heading], labels: TypedLabels
) -> Iterator[Meaning]:
    """Beside a column of elapsed times, "Time" over times of day is the clock."""
    clock = labels.readings.get(CLOCK_TIME.label)
    if not clock or not _is_o_clock(heading) or any(m.field is clock for m in heading.meanings):
        return
    timed = [
        other
        for other in headings
        if other.scope == heading.scope and any(m.field.by_clock for m in other.meanings[:1])
    ]
    if heading in timed and not all(map(_is_o_clock, timed)):
        yield Meaning(clock, None, 0.0)


def _is_o_clock(heading: Heading) -> bool:
    return bool(heading.names) and all(re.search(r"\d:\d\d", name) for name in heading.names)


def _take_as_calibration(
    table: Sequence[Heading], headings: Sequence[Heading], labels: TypedLabels
) -> None:
    """A table of only dial readings and loads is the ring's, if the test's own lacks the loads."""
    own = {h: label for h in table if (label := _surely(h)) != ROW_NUMBER.label}
    paired = sorted(own.values()) == sorted(_CALIBRATION)
    others = {_surely(heading) for heading in headings if heading not in table}
    if paired and _RING in others and _LOAD not in others and _CALIBRATION[_RING] in labels.inner:
        for heading, label in own.items():
            field = labels.readings[_CALIBRATION[label]]
            _set(heading, [heading.meanings[0]._replace(field=field)])


def _surely(heading: Heading) -> str:
    """The label of its likeliest meaning, if that takes account of every word."""
    return next(
        (meaning.field.label for meaning in heading.meanings[:1] if not meaning.strange), ""
    )


def _favour_one_table(table: Sequence[Heading], labels: TypedLabels) -> None:
    """A table's headings mostly belong to one of the test's tables."""
    readings = labels.sheet_type.readings
    firsts = {heading.meanings[0].field.label for heading in table if heading.meanings}
    leaves = list(_lineages(readings, frozenset(by_label(readings))))
    if not leaves:
        return
    own = max(leaves, key=lambda leaf: (len(firsts & leaf[1]), len(firsts & leaf[0])))[1]
    for heading in table:
        meanings = []
        for meaning in heading.meanings:
            label = meaning.field.label
            if not meaning.worked and label in labels_below(readings) - own:
                meanings += [meaning._replace(worked=True)] if label in labels.outputs else []
                meaning = meaning._replace(cost=meaning.cost + _ELSEWHERE)
            meanings.append(meaning)
        _set(heading, meanings)


def _lineages(
    record: type, above: frozenset[str]
) -> Iterator[tuple[frozenset[str], frozenset[str]]]:
    """For each table: its own labels, and those with the labels of the rows that it is part of."""
    for table in tables_of(record).values():
        own = frozenset(str(field.label) for field in fields_of(table.record).values())
        yield own, own | above
        yield from _lineages(table.record, own | above)


def _with_least_count(meaning: Meaning, heading: Heading, headings: Sequence[Heading]) -> Meaning:
    """A dial that is read in divisions takes their size as its unit."""
    if meaning.field.unit != "mm" or meaning.field.label == LEAST_COUNT:
        return meaning
    notions = notions_in(plain_text(heading.text))
    numbers = [read.number for name in heading.names if (read := numeral(name))]
    unit = meaning.unit or next((number.unit for number in numbers), "")
    bare = not unit and bool(notions & {"dial", "reading"}) and not _has_decimals(heading)
    if not bare and not (unit and convertible(unit, "div")):
        return meaning
    sizes: dict[int, set[str]] = {}
    for other in headings:
        if size := least_count(other):
            shared = notions & notions_in(plain_text(other.text)) - {"dial"}
            sizes.setdefault(len(shared), set()).add(size)
    if not sizes or len(nearest := sizes[max(sizes)]) > 1:
        return meaning if bare else meaning._replace(cost=meaning.cost + FALLBACK)
    return meaning._replace(unit=nearest.pop())


def _with_unit(meaning: Meaning, units: Sequence[str]) -> Meaning:
    field = meaning.field
    measured = field.kind == "number" and field.unit and not field.two_numbers and not meaning.unit
    suited = [
        u for u in units if measured and unit_notions(u) & unit_notions(field.unit) - {"unit"}
    ]
    return meaning._replace(unit=suited[0]) if len(set(suited)) == 1 else meaning


def least_count(heading: Heading) -> str | None:
    """The size of a division that a heading states, as a unit: "0.01 mm"."""
    meaning = next(iter(heading.meanings), None)
    if not meaning or meaning.strange or meaning.field.label != LEAST_COUNT:
        return None
    read = numeral(heading.names[0]) if len(heading.names) == 1 else None
    unit = read and (read.number.unit or meaning.unit or "").partition("/")[0].strip()
    return f"{read.number.value!r} {unit}" if read and unit and convertible(unit, "mm") else None


def _as_worked(
    heading: Heading, headings: Sequence[Heading], labels: TypedLabels
) -> Iterator[Meaning]:
    """A result or an average may be the author's own, and a second name only a fact."""
    twice = sum(h.text == heading.text and h.scope == heading.scope for h in headings) > 1
    own = any(m.cost == EXACT and m.field.kind == "number" for m in heading.meanings)
    if twice or (own and not heading.in_table):
        return
    average = "average" in notions_in(plain_text(heading.text))
    for meaning in heading.meanings:
        field = meaning.field
        if meaning.worked or meaning.strange:
            continue
        second_name = labels.is_test and len(heading.names) == 1 and meaning.cost != EXACT
        if field.kind == "number" and (average or field.label in labels.outputs):
            yield meaning._replace(cost=meaning.cost + FALLBACK, worked=True)
        elif field.kind == "text" and field.label not in {*labels.inner, _SAMPLE} and second_name:
            yield Meaning(FACT, None, meaning.cost + FALLBACK + 1, worked=True)
