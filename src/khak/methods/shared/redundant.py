"""Redundant readings: a value that is entered beside the readings that give it.

Both ways of checking give `contradictory_values`. It is an error where khak cannot tell which is
right (`refuse_`), and a warning where one of the two is the better source (`check_`).
"""

from collections.abc import Iterator

import numpy as np

from khak.core.checks import Check, Refusal, warning
from khak.core.places import Cell
from khak.core.readings import Field, Row, Series, fields_of
from khak.core.rounding import Measure, denoised
from khak.core.text import Text, _
from khak.core.units import Array

SHARE = 0.05  # rounding, and the corrections of whoever worked out the redundant value


def contradiction_warning(
    field: Field, at: Cell | None, stated: float, found: float, *, prevails: bool = False
) -> Check:
    """The warning for two values that disagree. The stated one was used if it `prevails`."""
    return warning(
        "contradictory_values",
        _(
            '"{label}" is {stated}, but the other readings give {found}; {used} was used. '
            "Check both and their units, then correct one or leave it empty."
        ),
        at,
        label=field.label,
        stated=Measure(stated, field.unit),
        found=Measure(found, field.unit),
        used=Measure(stated if prevails else found, field.unit),
    )


def _differ(stated: float, found: float, slack: float) -> bool:
    return denoised(abs(stated - found)) > max(SHARE * abs(found), slack)


def check_value(
    row: Row, name: str, found: float | None, slack: float, *, prevails: bool = False
) -> Iterator[Check]:
    """Warns if a stated value is over 5 % and over `slack` from what the readings give."""
    stated = getattr(row, name)
    if stated is not None and found is not None and _differ(stated, found, slack):
        field = fields_of(type(row))[name]
        yield contradiction_warning(field, row.cell(name), stated, found, prevails=prevails)


def check_column(
    series: Series, name: str, found: Array, row: int, slack: float
) -> Iterator[Check]:
    """Like `check_value` for a column, at its reading nearest to `row`."""
    stated = getattr(series, name)
    if stated is not None and len(rows := np.flatnonzero(~np.isnan(stated - found))):
        row = int(rows[abs(rows - row).argmin()])
        if _differ(*(pair := (float(stated[row]), float(found[row]))), slack):
            yield contradiction_warning(
                fields_of(type(series))[name], series.cell(name, index=row), *pair
            )


def check_unused(row: Row, name: str, partner: Text) -> Iterator[Check]:
    """Warns of a value that was not used because its `partner` is not given."""
    if getattr(row, name):
        message = _('"{label}" was not used, since it goes with "{partner}", which is not given.')
        label = fields_of(type(row))[name].label
        yield warning("unused_value", message, row.cell(name), label=label, partner=partner)


def check_pair(row: Row, name: str, *partners: str) -> Iterator[Check]:
    """Warns of a reading that is of no use because one of its `partners` is empty."""
    if lacking := [partner for partner in partners if getattr(row, partner) is None]:
        yield from check_unused(row, name, fields_of(type(row))[lacking[0]].label)


DAY = 86_400.0  # s: a clock time under this has no date


def refuse_contradiction(row: Row, name: str, found: float, allowed: float) -> None:
    """A value that is entered beside the readings that give it must agree with them."""
    stated = getattr(row, name)
    if stated is not None and denoised(abs(found - stated)) > allowed:
        raise contradiction_error(row, name, found)


def refuse_other_clock(row: Row, name: str, start: float, end: float) -> None:
    """A row's time must be that between two clock times, which may be whole minutes and undated."""
    time = row.need(name)
    between = end - start + DAY * round((time - (end - start)) / DAY)
    refuse_contradiction(row, name, between, allowed=max(60, 0.05 * time))


def contradiction_error(row: Row, name: str, found: float) -> Refusal:
    return disagreement_error(fields_of(type(row))[name], found, row.need(name), row.cell(name))


def disagreement_error(field: Field, found: float, stated: float, at: Cell | None) -> Refusal:
    return Refusal(
        "contradictory_values",
        _(
            'The other readings give {found} for "{label}", but {stated} is entered. '
            "Correct one of them, or leave it empty."
        ),
        at,
        label=field.label,
        found=Measure(found, field.unit),
        stated=Measure(stated, field.unit),
    )
