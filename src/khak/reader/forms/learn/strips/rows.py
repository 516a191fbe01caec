"""Finds the strips that run along the rows of a worksheet."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise, takewhile

from khak.reader.forms.learn.abbreviations import with_slash
from khak.reader.forms.learn.page import Page
from khak.reader.forms.learn.strips.runs import strips_in_run
from khak.reader.forms.learn.strips.strip import HEADING_CELLS, VALUES, Strip, Words
from khak.reader.forms.learn.strips.texts import CODE, is_wordy, names_a_quantity, unit_in
from khak.reader.labels.wording import wordings

_UNLIKE = 40  # times as large
_REACH = 25  # rows, up and down a column


def strips_in_row(page: Page, row: int, rows: dict[int, list[int]]) -> Iterator[Strip]:
    def is_value(column: int) -> bool:
        return page.kinds[row, column] in VALUES

    groups = [(value, list(run)) for value, run in groupby(rows[row], is_value)]
    for index, (value, columns) in enumerate(groups):
        if not value:
            continue
        before = groups[index - 1][1] if index else []
        after = groups[index + 1][1][0] if index + 1 < len(groups) else None
        heading = _row_heading(page, row, before, follows_values=index > 1)
        runs = list(_cut_at_gaps(page, row, columns))
        for run in runs:
            near = after is not None and run is runs[-1] and after - run[-1] < 5
            unit = _unit_at(page, row, after or 0) if near else None
            own = heading if run is runs[0] else ()
            for strip in strips_in_run(page, False, row, run, own, unit or ""):
                if strip.is_single and run is runs[-1]:
                    strip.remark = _remark_at(page, row, run[-1] + 1 + bool(unit))
                yield strip


def _remark_at(page: Page, row: int, column: int) -> str:
    """Words just after a value that head no other: "Cz | 5 | blank reading"."""
    is_last = all((row, column + n) not in page.kinds for n in (1, 2))
    is_last = is_last and (row + 1, column) not in page.amounts
    return page.texts.get((row, column), "") if is_last else ""


def _unit_at(page: Page, row: int, column: int) -> str | None:
    """The L of "D | 38 | L | 76" is no litre, nor the Cm of "Gs | 2.7 | | Cm | 1" a length."""
    text = page.texts.get((row, column), "").strip()
    is_apart = (row, column - 1) not in page.kinds and (row, column - 1) not in page.merged
    has_value = (row, column + 1) in page.amounts
    is_symbol = has_value and (is_apart or (len(text) == 1 and text.isupper()))
    return None if is_symbol else unit_in(with_slash(text[:60]))


def _row_heading(
    page: Page, row: int, before: Sequence[int], follows_values: bool
) -> tuple[Words, ...]:
    """The nearest words, with any unit or symbol after them and any side heading before."""
    texts = [Words(page.texts[row, c], (row, c)) for c in before if (row, c) in page.texts]
    if follows_values and len(texts) > 1 and unit_in(texts[0].text):
        del texts[0]  # that of the values before
    found: list[Words] = []
    for words in reversed(texts[-HEADING_CELLS:]):
        if len(found) == 1 and _is_anothers_value(page, words, found[0]):
            break
        found.append(words)
        if is_wordy(words.text):
            break
    if found:
        side = page.merged.get(beside := (row, found[-1].place[1] - 1), beside)
        is_over_rows = side[0] != row or page.merged.get((row + 1, side[1])) == side
        if side in page.texts and (is_over_rows or (len(texts) == 2 and not follows_values)):
            found.append(Words(page.texts[side], side))
    return tuple(found)


def _is_anothers_value(page: Page, words: Words, label: Words) -> bool:
    """As B2 is in "Sample | B2 | | Gs | 2.68"."""
    after = (words.place[0], words.place[1] + 1)
    is_apart = after not in page.kinds and after not in page.merged
    return is_apart and bool(CODE.fullmatch(words.text)) and names_a_quantity(label.text)


def _cut_at_gaps(page: Page, row: int, columns: Sequence[int]) -> Iterator[list[int]]:
    """Empty columns part two things, unless a row beside has values on both sides of them too."""
    run = [columns[0]]
    for left, right in pairwise(columns):
        gap = sum((row, c) not in page.merged for c in range(left + 1, right))
        beside = (
            all(page.kinds.get((near, c)) in VALUES for c in (columns[0], right))
            and not any((near, c) in page.texts for c in range(left + 1, right))
            for near in (row - 1, row + 1)
        )
        if gap and (
            gap > 5
            or not any(beside)
            or _are_unlike(page, row, columns[0], right)
            or _starts_a_table(page, row, run[0], right)
        ):
            yield run
            run = []
        run.append(right)
    yield run


def _starts_a_table(page: Page, row: int, left: int, right: int) -> bool:
    """Whether the right column is no further trial: it has its own unit, or rows of its own."""
    rows = {row}
    for step in (-1, 1):
        near = range(row + step, row + step * _REACH, step)
        rows.update(takewhile(lambda other: (other, right) in page.amounts, near))
    own, other = (page.texts.get((min(rows) - 1, c), "")[:200] for c in (right, left))
    if own and wordings(own)[0].unit and not (other and wordings(other)[0].unit):
        return True
    return bool(own) and sum(page.kinds.get((near, left)) not in VALUES for near in rows) > 1


def _are_unlike(page: Page, row: int, left: int, right: int) -> bool:
    """Whether two columns differ too much in size, in this row or one beside, to be trials."""
    pairs = (
        [page.amounts.get((near, c)) for c in (left, right)] for near in (row - 1, row, row + 1)
    )
    sizes = (sorted((a.value, b.value)) for a, b in pairs if a and b)
    return any(0 < _UNLIKE * small < large for small, large in sizes)
