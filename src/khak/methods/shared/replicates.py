"""Tables of trials: their numbers, their mean, and how well they must agree."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from statistics import fmean, median
from typing import TypeVar

from khak.core.checks import Check, Refusal, repeat, warning
from khak.core.places import Cell
from khak.core.readings import Row, text
from khak.core.rounding import TENTH, Figures, Measure, denoised
from khak.core.rules import Limit
from khak.core.text import Text, _

Trial = TypeVar("Trial", bound=Row)
Found = TypeVar("Found")


class NumberedTrial(Row):
    trial: str | None = text(_("trial"), _("The row's number, for the record."), off_template=True)


def reduce_trials(
    rows: Sequence[Trial], reduce: Callable[[Trial], Found]
) -> tuple[dict[Trial, Found], list[Check]]:
    """What each row gives. One that lacks a reading is left out with a warning, unless all do."""
    found, lacking = {}, {}
    for row in rows:
        try:
            found[row] = reduce(row)
        except Refusal as refusal:
            if refusal.check.id != "missing_value":
                raise
            lacking[row] = refusal
    if lacking and not found:
        raise next(iter(lacking.values()))
    message = _("{cause} Until then the row is left out.")
    return found, [
        warning("unfinished_trial", message, why.check.cell or row.cell(), cause=why.check.message)
        for row, why in lacking.items()
    ]


def mean_of(values: Iterable[float | None]) -> float | None:
    """The mean of the values that are not None."""
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def outliers(
    label: Text, values: Sequence[float], unit: str, limit: Limit, cells: Sequence[Cell | None]
) -> Iterator[Check]:
    """One check for each outlier, where a value is more percent from the mean than allowed."""
    if len(values) < 2:
        return
    mean = fmean(values)
    if not limit.broken_by(max(_off(one, mean) for one in values)):
        return
    allowed = limit.most or 0.0
    # One outlier drags the mean away from all the others; the median tells which it is.
    middle = median(values)
    offs = [_off(value, middle) for value in values]
    furthest = max(offs)
    for value, off, cell in zip(values, offs, cells, strict=True):
        if off > allowed or off == furthest:
            yield repeat(
                "trials_disagree",
                _(
                    'This trial gives {found} for "{label}", {off} from the middle of the trials. '
                    "All must lie within {allowed} of their mean. Exclude it or repeat it."
                ),
                cell,
                label=label,
                found=Measure(value, unit, Figures(4)),
                off=Measure(off, "%", TENTH),
                allowed=Measure(allowed, "%"),
            )


def _off(value: float, middle: float) -> float:
    return denoised(100 * abs(value - middle) / middle)


def range_too_wide(
    label: Text,
    values: Sequence[float],
    limit: Limit,
    unit: str,
    cells: Sequence[Cell | None],
    share_of: float | None = None,
) -> Iterator[Check]:
    """Replicates whose range is over the limit; it points at the one furthest out.

    With `share_of`, the limit is in percent of that value.
    """
    scale = share_of / 100 if share_of else 1.0
    if len(values) > 1 and limit.broken_by((max(values) - min(values)) / scale):
        middle = sorted(values)[(len(values) - 1) // 2]
        furthest = max(range(len(values)), key=lambda n: abs(values[n] - middle))
        yield repeat(
            "trials_disagree",
            _(
                'The trials of "{label}" run from {low} to {high}, but may differ by {allowed} '
                "at most. Check the readings, then exclude the faulty trial or repeat the test."
            ),
            cells[furthest],
            label=label,
            low=Measure(min(values), unit),
            high=Measure(max(values), unit),
            allowed=Measure((limit.most or 0.0) * scale, unit),
        )
