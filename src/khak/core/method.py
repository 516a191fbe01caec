"""A test method: its readings, its reduction and its charts, declared once."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

import numpy as np

from khak.core.charts import Chart
from khak.core.checks import Check, Level, Refusal, status_of
from khak.core.readings import Readings
from khak.core.record import Record
from khak.core.results import Result, output_tables_of, outputs_of
from khak.core.screening import screen, unusual
from khak.core.text import Text, _
from khak.core.usage import Usage

In = TypeVar("In", bound=Readings)
Out = TypeVar("Out", bound=Result)


@dataclass(frozen=True, kw_only=True, eq=False)
class SheetType(Generic[In]):
    """A kind of sheet: a test, the equipment list, a specification."""

    name: Text  # what stands after `test` on the sheet
    title: Text
    readings: type[In]
    standards: tuple[str, ...] = ()  # the first is the default


@dataclass(frozen=True, kw_only=True, eq=False)
class Method(SheetType[In], Generic[In, Out]):
    """A type of sheet that can be reduced: a test."""

    result: type[Out]
    reduce: Callable[[In], Out]
    charts: Callable[[Out], Iterable[Chart]] = lambda result: ()
    not_covered: Text | None = None  # what of its standards khak leaves out, for the manual

    def run(self, readings: In, entered: In | None = None) -> Out:
        """Reduce, with the checks that every test shares. Raises Refusal.

        Any number that was `entered` on the sheet and takes no part gets a warning.
        """
        if self.standards and not readings.standard:
            readings = readings.changed(standard=readings.implied_standard() or self.standards[0])
        before = tuple(screen(readings))
        usage = Usage()
        readings = usage.watch(readings, entered) if entered else readings
        try:
            with np.errstate(divide="raise", over="raise", invalid="raise"):
                result = self.reduce(readings)
            after = tuple(_screen_result(result))
        except (ArithmeticError, np.linalg.LinAlgError) as cause:
            raise Refusal(
                "no_solution",
                _(
                    "These readings give no finite result. Look for a zero, a repeated value "
                    "or a number of the wrong size."
                ),
            ) from cause
        checks = (*result.checks, *before, *after)
        return result.changed(checks=(*checks, *_unused(usage, checks, _stopped_short(result))))


AnyMethod = Method[Any, Any]


def _stopped_short(result: Result) -> bool:
    """Whether the reduction gave up early and said why, which leaves numbers unused."""
    main = (name for name, output in outputs_of(type(result)).items() if output.headline)
    lacking = any(getattr(result, name) is None for name in main)
    return result.unfinished or (lacking and status_of(result.checks) != "ok")


def _unused(usage: Usage, others: Sequence[Check], as_notes: bool) -> Iterator[Check]:
    """The checks on unused numbers, but for those that another check names."""
    named = {check.cell for check in others if check.cell and check.cell.column is not None}
    level: Level = "note" if as_notes else "warning"
    return (replace(check, level=level) for check in usage.checks() if check.cell not in named)


def _screen_result(record: Record) -> Iterator[Check]:
    for name, output in outputs_of(type(record)).items():
        value = getattr(record, name)
        if isinstance(value, float):
            if not math.isfinite(value):
                raise FloatingPointError(name)
            if output.usual and not output.usual[0] <= value <= output.usual[1]:
                yield unusual(output.label, value, output.unit, output.usual)
    for name in output_tables_of(type(record)):
        found = [check for row in getattr(record, name) for check in _screen_result(row)]
        yield from found[:1]  # a slip of unit shows in every row; once says it
