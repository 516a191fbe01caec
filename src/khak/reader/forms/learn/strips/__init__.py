"""The runs of numbers on a worksheet, each with the words that head it.

A cell may lie in a strip along its row and in one down its column. Which of them the form means is
left to their labels and their arithmetic, unless one plainly has no label.
"""

from collections import defaultdict
from collections.abc import Iterator

from khak.core.normalise import plain_text
from khak.reader.forms.contents import Place
from khak.reader.forms.learn.page import Page
from khak.reader.forms.learn.phrases import stated_in
from khak.reader.forms.learn.strips.columns import Columns
from khak.reader.forms.learn.strips.margins import drop_margin_labels
from khak.reader.forms.learn.strips.rows import strips_in_row
from khak.reader.forms.learn.strips.sieve_rows import register_rows
from khak.reader.forms.learn.strips.strip import Strip, Words
from khak.reader.forms.learn.strips.tables import number_tables
from khak.reader.forms.learn.strips.texts import (
    CODE,
    is_caption,
    is_symbol,
    is_wordy,
    names_a_quantity,
    unit_in,
)

MOST_STRIPS = 400  # of one worksheet


def strips_of(page: Page) -> list[Strip]:
    """In reading order, with their tables numbered."""
    rows: dict[int, list[int]] = defaultdict(list)
    for row, column in sorted(page.kinds.keys() - page.numbering):
        rows[row].append(column)
    across = [strip for row in rows for strip in strips_in_row(page, row, rows)]
    drop_margin_labels(across)
    register = register_rows(across)
    across = [register.get(strip, strip) for strip in across]
    sieved = {place for strip in register.values() for place in strip.places}
    in_row = {strip.place(n): strip for strip in across for n in strip.extent}
    down = [s for s in Columns(page, rows, in_row).strips() if sieved.isdisjoint(s.places)]
    in_column = {place: strip for strip in down for place in strip.places}
    kept = [strip for strip in across if not _gives_way(strip, in_column)]
    kept += (strip for strip in down if not _gives_way(strip, in_row))
    kept += _phrases(page, {strip.label.place for strip in across if strip.label})
    kept.sort(key=lambda strip: (not strip.label, strip.places[0]))
    kept = sorted(kept[:MOST_STRIPS], key=lambda strip: strip.places[0])
    number_tables(kept)
    return kept


def _phrases(page: Page, labels: set[Place]) -> Iterator[Strip]:
    for place, text in page.texts.items():
        for words, number in stated_in(text) if place not in labels or "=" in text else ():
            row, column = place
            own = range(column, column + 1)
            yield Strip(page, False, row, (column,), own, (Words(words, place),), phrase=number)


def _has_label(strip: Strip) -> bool:
    text = strip.label.text if strip.label else ""
    is_code = CODE.fullmatch(plain_text(text)) and strip.label and not is_symbol(strip.label.text)
    if strip.label and not strip.down and not is_wordy(text):
        is_unit = unit_in(text) and not text.isupper()  # specimen C is in no degrees
        is_code = is_code or (strip.page.repeats(strip.label.place) and not is_unit)
    return bool(text) and not is_code and not (is_wordy(text) and is_caption(text))


def _spans_columns(strip: Strip, crossing: Strip) -> bool:
    """Whether a heading holds for several columns: it is merged, or typed again over each."""
    own = (words for words in strip.heading if not CODE.fullmatch(plain_text(words.text)))
    page, (row, column) = strip.page, next(own, strip.heading[0]).place  # past a tin's name
    if column != strip.line or page.merged.get((row, column + 1)) == (row, column):
        return True
    typed = list(filter(None, (page.texts.get((row, n)) for n in crossing.positions)))
    return 0 < 2 * len(set(typed)) <= len(typed) and not any(map(unit_in, typed))


def _gives_way(strip: Strip, crossing: dict[Place, Strip]) -> bool:
    """Whether the strips that cross it have labels, and it has none."""
    others = [crossing[place] for place in strip.places if place in crossing]
    labelled = {other.label for other in others if _has_label(other)}
    has_own_labels = len(labelled) == len(others) == len(strip.places) > 1
    if strip.down and strip.heading and has_own_labels and _spans_columns(strip, others[-1]):
        return True  # a title over rows that each have a label
    if strip.is_single and others and not strip.down:
        return not _has_label(strip) and (bool(labelled) or not others[0].is_single)
    if strip.is_single and others:
        wordy = others[0].label and is_wordy(others[0].label.text)
        return bool(wordy) or not _has_label(strip)
    if not _has_label(strip):
        return 2 * sum(map(_has_label, others)) > len(strip.places)
    measured = [label for label in labelled if label and names_a_quantity(label.text)]
    is_code = bool(strip.label and CODE.fullmatch(plain_text(strip.label.text)))
    return is_code and len(measured) > max(2, len(strip.places) / 2)
