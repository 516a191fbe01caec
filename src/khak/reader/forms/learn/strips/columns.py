"""Finds the strips that run down the columns of a worksheet."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import takewhile

from khak.reader.forms.contents import Place
from khak.reader.forms.learn.abbreviations import spelt_out
from khak.reader.forms.learn.page import Page
from khak.reader.forms.learn.strips.runs import strips_in_run
from khak.reader.forms.learn.strips.strip import HEADING_CELLS, VALUES, Strip, Words
from khak.reader.forms.learn.strips.texts import (
    is_wordy,
    names_a_quantity,
    names_a_row,
    sums_up,
    terms_of,
)


class Columns:
    """Finds the strips that run down."""

    def __init__(self, page: Page, rows: dict[int, list[int]], in_row: dict[Place, Strip]):
        self._page, self._rows, self._in_row = page, rows, in_row
        self._columns: dict[int, list[int]] = defaultdict(list)
        self._with_values: set[int] = set()
        for row, columns in rows.items():
            for column in columns:
                self._columns[column].append(row)
                if page.kinds[row, column] in VALUES:
                    self._with_values.add(row)

    def strips(self) -> Iterator[Strip]:
        for column, rows in self._columns.items():
            run: list[int] = []
            earlier: tuple[int, tuple[Words, ...]] = -1, ()
            for row in (*rows, None):
                is_value = row is not None and self._page.kinds[row, column] in VALUES
                if len(run) == 1 and row is not None and self._heads(run[0], row, column):
                    run = []
                if run and (row is None or not is_value or self._ends(run, row, column)):
                    heading = self._heading(run, column, *earlier)
                    yield from strips_in_run(self._page, True, column, run, heading)
                    run, earlier = [], (run[-1], heading)
                run += [row] if row is not None and is_value else []

    def _heads(self, first: int, row: int, column: int) -> bool:
        """Whether a column's first number is its heading, as "50 kPa" over a specimen's loads."""
        top, below = (self._page.amounts.get((r, column)) for r in (first, row))
        return bool(top and below and top.unit not in ("", "%", "clock") and not below.unit)

    def _is_title(self, row: int) -> bool:
        """Whether a row has one text and nothing else, as "Plastic limit" has within a table."""
        if row in self._with_values or len(columns := self._rows.get(row, [])) != 1:
            return False
        return not (row - 1 in self._with_values and self._page.repeats((row, columns[0])))

    def _row_label(self, row: int, column: int) -> str:
        """The words that head a cell's row, unless they only name a sieve or a phase."""
        strip = self._in_row.get((row, column))
        if not strip or not strip.label or not is_wordy(text := strip.label.text):
            return ""
        return "" if names_a_row(text) or self._is_among_readings(strip.label.place) else text

    def _ends(self, run: Sequence[int], row: int, column: int) -> bool:
        between = range(run[-1] + 1, row)
        covered = [self._page.merged.get((r, column)) for r in between]
        if any(first in self._page.texts for first in covered) or any(map(self._is_title, between)):
            return True
        empty = sum(
            r not in self._with_values and not first
            for r, first in zip(between, covered, strict=True)
        )
        label, last = self._row_label(row, column), self._row_label(run[-1], column)
        if empty > 1 or (label and (empty or sums_up(label))):
            return True
        if between and not any(covered) and self._stands_alone(row, run[-1], column):
            return True
        if label and not last:  # a remark beside one row does not end the table
            below = (row + 1, column)
            goes_on = below in self._page.amounts and not self._row_label(*below)
            goes_on = goes_on or self._is_as_full(row, run[-1], column)
            return (names_a_quantity(label) or not goes_on) and not self._is_under_sieves(
                row, column
            )
        if last and not label and (len(run) == 1 or self._row_label(run[-2], column)):
            is_remark = not names_a_quantity(last) and self._is_as_full(run[-1], row, column)
            return not (is_remark and (run[0] - 1, column) in self._page.texts)
        return False

    def _stands_alone(self, row: int, last: int, column: int) -> bool:
        """Whether a cell is one value beside its own label, and the `last` row was a table's."""
        own, above = (self._in_row.get((r, column)) for r in (row, last))
        if not (own and above and own.label and own.is_single) or above.is_single:
            return False
        is_named = is_wordy(own.label.text) or bool(spelt_out(own.label.text))
        return is_named and not names_a_row(own.label.text)

    def _is_as_full(self, row: int, other: int, column: int) -> bool:
        """Whether a row has numbers in most of the columns that another row of its table has."""
        own, usual = (self._in_row.get((r, column)) for r in (row, other))
        both = set(own.positions).intersection(usual.positions) if own and usual else ()
        return bool(usual) and len(both) >= max(3, 0.8 * len(usual.positions if usual else ()))

    def _is_under_sieves(self, row: int, column: int) -> bool:
        """Whether a row is the pan's, in words that are not known."""
        label = self._in_row[row, column].label
        if not label or any(term.role == "word" for term in terms_of(label.text)):
            return False
        above = ((other, label.place[1]) for other in range(row - 1, -1, -1))
        names = takewhile(self._page.texts.__contains__, above)
        return any(self._page.kinds[place] == "sieve" for place in names)

    def _heading(
        self, run: Sequence[int], column: int, last: int, earlier: tuple[Words, ...]
    ) -> tuple[Words, ...]:
        """A section of a table has the `earlier` heading, of the strip that ended at `last`."""
        page, found, empty, top = self._page, list[Words](), 0, run[0] - 1
        between = [row for row in range(max(last + 1, run[0] - 5), run[0]) if row in self._rows]
        if 0 <= last > run[0] - 6 and between and all(map(self._is_title, between)):
            if not self._row_label(run[0], column):
                return earlier
        elif self._is_title(top) and top - 1 not in self._with_values:
            top -= len(self._rows.get(top - 1, ())) > 2
        top -= self._is_among_readings((top, column))
        for row in range(top, max(run[0] - 40, -1), -1):
            place = page.merged.get((row, column), (row, column))
            if place in page.texts:
                if found and row in self._with_values and (empty or self._labels_a_row(place)):
                    break
                if not found or found[-1].place != place:
                    found.append(Words(page.texts[place], place))
            elif row in self._columns[column] and page.kinds[place] != "spare":
                if found or len(run) < 3 or run[0] - row > 3:  # else it is a specimen's stress
                    break
            elif found or row not in self._with_values:
                empty += 1
            if len(found) == HEADING_CELLS or empty > (not any(is_wordy(w.text) for w in found)):
                break
        return tuple(found)

    def _is_among_readings(self, place: Place) -> bool:
        """Whether words stand for a number in a table's first row, and so head nothing."""
        page, (row, column) = self._page, place
        beside = (column - 1, column + 1)
        is_between = {place, (row - 1, column)} <= page.texts.keys()
        is_between = is_between and (row + 1, column) in page.amounts
        return is_between and any(
            (row - 1, c) in page.texts and {(row, c), (row + 1, c)} <= page.amounts.keys()
            for c in beside
        )

    def _labels_a_row(self, place: Place) -> bool:
        after = (self._in_row.get((place[0], place[1] + n)) for n in range(1, 8))
        return any(strip and strip.label and strip.label.place == place for strip in after)
