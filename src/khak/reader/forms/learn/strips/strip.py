"""One run of numbers along a row or down a column, with its heading and its title."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from khak.core.cells import Number
from khak.core.places import Cell
from khak.reader.forms.contents import Place, name_of
from khak.reader.forms.learn.abbreviations import with_slash
from khak.reader.forms.learn.page import Amount, Page, amount_of
from khak.reader.forms.learn.phrases import stated_in
from khak.reader.forms.learn.strips.texts import is_short_label, is_wordy, unit_in
from khak.reader.labels.wording import wordings

VALUES = ("number", "spare", "sieve")
HEADING_CELLS = 4
_TITLE_ROWS = 14  # between a title and the last strip under it
_PLAIN_UNIT = re.compile(r"/|°[CF]")  # that is no symbol
_NUMBERING = re.compile(r"\d|(?<= )(?:[A-F]|I{1,3}|IV|V)(?= ?[(\[,]|$)")


class Words(NamedTuple):
    text: str
    place: Place


@dataclass(eq=False)
class Strip:
    page: Page
    down: bool
    line: int  # its column, or its row
    positions: tuple[int, ...]  # of its numbers or sieves, along the line
    extent: range  # with the spare cells of unused trials
    heading: tuple[Words, ...] = ()  # the nearest first
    unit_after: str = ""  # in the cell that follows it
    remark: str = ""  # the words that follow a single value
    table: int = 0  # strips that stand together have the same
    phrase: Number | None = None  # its one number, if that stands among words: "Dia. = 38 mm"

    def place(self, position: int) -> Place:
        return (position, self.line) if self.down else (self.line, position)

    @cached_property
    def places(self) -> list[Place]:
        return [self.place(position) for position in self.positions]

    @cached_property
    def cells(self) -> tuple[Cell, ...]:
        return tuple(map(self.page.cell, self.places))

    @cached_property
    def amounts(self) -> dict[int, Amount]:
        if amount := amount_of(self.phrase):
            return {self.positions[0]: amount}
        found = ((n, self.page.amounts.get(self.place(n))) for n in self.positions)
        return {position: amount for position, amount in found if amount}

    @cached_property
    def numbers(self) -> list[float]:
        return [amount.value for amount in self.amounts.values()]

    @property
    def is_single(self) -> bool:
        return len(self.positions) == 1

    @cached_property
    def is_computed(self) -> bool:
        """By most of its cells, since one formula may have been typed over."""
        places = self.places[:12]
        return 2 * sum(map(self.page.is_computed, places)) > len(places)

    @cached_property
    def is_serial(self) -> bool:
        return len(self.numbers) > 1 and self.numbers == list(range(1, len(self.numbers) + 1))

    @cached_property
    def origins(self) -> set[tuple[Page, Place]]:
        """Its cells, and those that they repeat."""
        own = {(self.page, place) for place in self.places[:40]}
        return own | {self.page.origin(place) for _page, place in own}

    @cached_property
    def precedents(self) -> set[tuple[Page, Place]]:
        return self.page.precedents(self.places[:3] + self.places[-2:])

    @cached_property
    def label(self) -> Words | None:
        """The cell of its heading that says most nearly what it is."""
        if self.group:
            return self.heading[0]
        named = [words for words in self.heading if is_wordy(words.text)]
        named.sort(key=lambda words: self.down and bool(stated_in(words.text)))
        others = [words for words in self.heading if not unit_in(words.text)]
        return next(iter(named or others or self.heading[-1:]), None)

    @property
    def group(self) -> Words | None:
        """Words over several columns, if this one has a short label of its own: "T+WS (g)"."""
        if not self.down or len(self.heading) < 2 or not is_short_label(self.heading[0].text):
            return None
        row, column = (words := self.heading[1]).place
        is_wide = self.page.merged.get((row, column + 1)) == words.place
        return words if is_wide and is_wordy(words.text) else None

    @cached_property
    def own_unit(self) -> str:
        """The unit in its cells, as a percentage's format gives it."""
        units = [amount.unit for amount in self.amounts.values()][:40]
        return max(units, key=units.count, default="")

    @cached_property
    def stated_units(self) -> list[tuple[str, bool]]:
        """The units in its heading, each with whether it is surely one and no symbol."""
        found = [(self.unit_after, True)] if self.unit_after else []
        for words in self.heading:
            if (unit := unit_in(words.text)) and (
                len(self.heading) > 1 or _PLAIN_UNIT.search(f"{unit} {words.text}")
            ):
                found.append((unit, len(unit) > 1 or unit in ("g", "%") or "°" in words.text))
            elif len(words.text) < 200 and (wording := wordings(with_slash(words.text))[0]).unit:
                found.append((wording.unit, wording.sure and words == self.label))
        return found

    @cached_property
    def size(self) -> float:
        """The upper quartile of its numbers, less the 0 or the negative one of an unused trial."""
        sizes = sorted(number for number in self.numbers if number > 0)
        sizes = sizes or sorted(-number for number in self.numbers if number)
        return sizes[3 * len(sizes) // 4] if sizes else 0.0

    @cached_property
    def stem(self) -> str:
        """Its label without numbers, which is alike for each specimen."""
        text = self.label.text if self.label else ""
        if self.down and self.heading and self.heading[0] != self.label:  # under a shared title
            text += "" if unit_in(own := self.heading[0].text) else _NUMBERING.sub("", f" {own}")
        return re.sub(r"[.,-]", "", name_of(_NUMBERING.sub("", text) if is_wordy(text) else text))

    @cached_property
    def title(self) -> Words | None:
        """The nearest words above its heading that stand over no value of their own."""
        return next(titles_above(self), None)

    def overlap(self, other: "Strip") -> int:
        """How many trials it has in common with a strip that runs the same way."""
        alike = self.down == other.down and self.page is other.page
        return len(set(self.positions).intersection(other.positions)) if alike else 0

    def follows_from(self, page: Page) -> bool:
        """Whether its formulas work it out from the cells of another worksheet."""
        is_elsewhere = self.page is not page and self.is_computed
        return is_elsewhere and any(own is page for own, _place in self.precedents)

    def is_looked_up_for(self, page: Page) -> bool:
        """Whether it takes a value from a list for each trial of another worksheet."""
        if self.page is page or self.is_single or not self.page.is_looked_up(self.places[0]):
            return False
        return any(own is page for own, _place in self.precedents)

    @cached_property
    def means(self) -> list[set[tuple[Page, Place]]]:
        """For each mean of several cells that it rests on, those cells."""
        found = (page.operands(place, "AVERAGE") for page, place in self.precedents)
        return [cells for cells in found if len(cells) > 1]

    @cached_property
    def repeated(self) -> set[tuple[Page, Place]]:
        """The cells of other worksheets that it shows again."""
        return {cell for cell in self.origins if cell[0] is not self.page}

    @cached_property
    def peaked(self) -> set[tuple[Page, Place]]:
        """The cells of the curves whose greatest values it has."""
        found = (self.page.operands(place, "MAX") for place in self.places[:12])
        return {page.origin(place) for cells in found for page, place in cells}

    def gathers(self, strips: Sequence["Strip"]) -> bool:
        """Whether it shows again the values of several strips, as a table of specimens does."""
        own = (s for s in strips if (s.page, s.places[0]) in self.repeated)
        return bool(self.repeated) and len({strip.table for strip in own}) > 1

    def runs_with(self, other: "Strip") -> bool:
        """Whether two strips on different worksheets may hold the same trials, in their order."""
        used = [sum(map(bool, strip.numbers[1:])) + 1 for strip in (self, other)]
        counts = len(self.positions), len(other.positions), len(other.extent)
        is_as_long = counts[0] in counts[1:] or used[0] == used[1]
        return self.page is not other.page and min(counts) > 1 and is_as_long

    def distance(self, other: "Strip") -> int:
        (row, column), (other_row, other_column) = self.places[0], other.places[0]
        return abs(row - other_row) + abs(column - other_column) + 99 * (self.page != other.page)


def titles_above(strip: Strip) -> Iterator[Words]:
    """Words above a strip, over its label or its values, with no values beside them."""
    page, (top, left) = strip.page, strip.places[0]
    start = min([left, *(words.place[1] for words in strip.heading)]) - 1 - 3 * strip.down
    seen = {words.place for words in strip.heading[:1]}
    for row in range(top - 1, max(top - _TITLE_ROWS, -1), -1):
        for column in range(left, start - 1, -1) if strip.down else range(start, left + 1):
            place = page.merged.get((row, column), (row, column))
            if place in seen or not is_wordy(page.texts.get(place, "")):
                continue
            seen.add(place)
            beside = [page.kinds.get((row, c)) for c in range(place[1] + 1, left + 2)]
            numbers = [a.value for c in (left, left + 1) if (a := page.amounts.get((row, c)))]
            is_alone = numbers == [1, 2] or not any(kind in VALUES for kind in beside)
            if is_alone and beside.count("text") < 2 and not _is_heading_row(strip, row):
                yield Words(page.texts[place], place)


def _is_heading_row(strip: Strip, row: int) -> bool:
    return (
        strip.down
        and any(words.place == (row, strip.line) for words in strip.heading[:2])
        and ((row, strip.line + 1) not in strip.page.merged)
    )
