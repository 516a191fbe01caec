"""Rounding as the standards do it: on the decimal number, a half going up."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_HALF_UP, Context, Decimal

from khak.core.text import format_value

_WIDE = Context(prec=700)  # holds every digit of any float
_ROUNDING = ContextVar("rounding", default=True)


@contextmanager
def unrounded() -> Iterator[None]:
    """Let values through where a standard rounds on the way, to see how a result moves."""
    token = _ROUNDING.set(False)
    try:
        yield
    finally:
        _ROUNDING.reset(token)


def denoised(value: float) -> float:
    """The value without binary noise, for comparing with a limit: 0.1 + 0.2 is 0.3."""
    return float(f"{value:.12g}")


def _decimal(value: float) -> Decimal:
    return Decimal(f"{value:.12g}")


@dataclass(frozen=True)
class Step:
    """To the nearest multiple of a step, or up to the next one.

    >>> Step("0.01").text(2.675), Step("1", up=True)(14.1)
    ('2.68', 15.0)
    """

    size: str
    up: bool = False

    def __call__(self, value: float) -> float:
        return float(self.text(value)) if _ROUNDING.get() else float(value)

    def text(self, value: float) -> str:
        step = Decimal(self.size)
        count = (_decimal(value) / step).quantize(
            Decimal(1), ROUND_CEILING if self.up else ROUND_HALF_UP, _WIDE
        )
        return f"{_WIDE.multiply(count or Decimal(0), step):f}"

    def scaled(self, factor: float) -> "Step":
        """About as fine a step, in a unit whose numbers are `factor` times as large."""
        if factor == 1:
            return self
        return Step(f"1e{math.floor(math.log10(float(self.size) * factor) + 0.05)}", self.up)


@dataclass(frozen=True)
class Figures:
    """To so many significant figures; very small and very large numbers take an exponent.

    >>> Figures(2).text(0.0945), Figures(2).text(3.16e-7)
    ('0.095', '3.2e-7')
    """

    count: int

    def __call__(self, value: float) -> float:
        return float(self.text(value)) if _ROUNDING.get() else float(value)

    def text(self, value: float) -> str:
        if value == 0:
            return "0"
        number = Context(self.count, ROUND_HALF_UP).create_decimal(_decimal(value))
        number = number.quantize(Decimal(1).scaleb(number.adjusted() + 1 - self.count))
        return f"{number:f}" if -3 <= number.adjusted() < 7 else f"{number:e}"

    def scaled(self, factor: float) -> "Figures":
        return self


Rounding = Step | Figures

WHOLE, TENTH, HUNDREDTH, THOUSANDTH = Step("1"), Step("0.1"), Step("0.01"), Step("0.001")


@dataclass(frozen=True)
class Measure:
    """A number with its unit, for a message: it is shown in the reader's own units."""

    value: float
    unit: str = ""
    rounding: Rounding | None = None
    difference: bool = False  # so a temperature's zero does not enter its conversion

    def __str__(self) -> str:
        number = (
            self.rounding.text(self.value) if self.rounding else format_value(float(self.value))
        )
        return f"{number} {self.unit}".rstrip()
