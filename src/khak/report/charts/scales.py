"""An axis in the reader's units: where it starts and ends, and its ticks."""

import math
from dataclasses import dataclass

import numpy as np

from khak.core.charts import Axis, Numbers
from khak.core.rounding import denoised
from khak.core.units import Array, convert, shown_in
from khak.language.locale import Locale, raised

_MARGIN = 0.04  # of the span, so that no marker sits on the frame by chance
_FARTHEST = 1e30  # beyond this, and below its inverse, a span cannot be ruled in floats


@dataclass(frozen=True)
class Scale:
    axis: Axis
    unit: str  # the reader's, which all the numbers here are in
    low: float
    high: float
    ticks: tuple[float, ...]
    minor: tuple[float, ...]

    @property
    def labels(self) -> list[str]:
        return _labels(self.ticks, self.axis.scale == "linear")

    def along(self, values: Numbers) -> Array:
        """How far each value stands from the left or the bottom, from 0 to 1."""
        low, high = transformed(self.axis, [self.low, self.high])
        share: Array = (transformed(self.axis, values) - low) / (high - low)
        return 1 - share if self.axis.reverse else share


def unit_for(axis: Axis, locale: Locale) -> str:
    return axis.shown_in or shown_in(axis.unit, locale.system)


def converted(axis: Axis, values: Numbers, unit: str) -> Array:
    """The values in the reader's unit; NaN for any that has no place on such an axis."""
    shown = convert(np.asarray(values, dtype=float), axis.unit, unit)
    placed = np.abs(shown) < _FARTHEST
    if axis.scale != "linear":
        placed &= shown > 1 / _FARTHEST if axis.scale == "log" else shown >= 0
    return np.where(placed, shown, np.nan)


def transformed(axis: Axis, values: Numbers) -> Array:
    """Numbers in proportion to distance along the axis."""
    numbers = np.asarray(values, dtype=float)
    if axis.scale != "linear":
        numbers = np.log10(numbers) if axis.scale == "log" else np.sqrt(numbers)
    return numbers


def extent(axis: Axis, values: Array, unit: str) -> tuple[float, float]:
    """The ends of an axis that holds these values with a margin, unless the axis sets them."""
    low, high = (_end(axis, end, unit) for end in (axis.low, axis.high))
    held = [end for end in (low, high) if end is not None]
    if (values := values[np.isfinite(values)]).size:
        held += [values.min(), values.max()]
    ends = transformed(axis, [min(held, default=1), max(held, default=1)])
    least, most = float(ends[0]), float(ends[1])
    margin = (most - least) * _MARGIN
    if margin <= max(1e-7 * abs(most), 1 / _FARTHEST):
        margin = 0.3 if axis.scale == "log" else abs(most) / 10 if abs(most) > 1 / _FARTHEST else 1
    start, stop = least - margin, most + margin
    if axis.scale == "log":
        start, stop = 10**start, 10**stop
    elif least >= 0:
        start = max(start, 0)
    if axis.scale == "sqrt":
        start, stop = start**2, stop**2
    low, high = start if low is None else low, stop if high is None else high
    return (low, high) if denoised(low) < denoised(high) else (start, stop)


def _end(axis: Axis, end: float | None, unit: str) -> float | None:
    shown = math.nan if end is None else float(converted(axis, [end], unit)[0])
    return None if math.isnan(shown) else shown


def with_ticks(
    axis: Axis, unit: str, low: float, high: float, step: float | None = None, most: int = 7
) -> Scale:
    """The axis in at `most` so many round steps. With no `step` given, free ends move outward."""
    if axis.scale == "log":
        low, high, ticks, minor = _by_decades(axis, low, high)
        if most < len(ticks) / 1.5:
            ticks, minor = ticks[:: math.ceil(len(ticks) / most / 1.5)], ticks
    else:
        start, stop = transformed(axis, [low, high])
        if step is None:
            step = round_step((stop - start) / most)
            if axis.low is None:
                start = math.floor(denoised(start / step * 2)) * step / 2
            if axis.high is None:
                stop = math.ceil(denoised(stop / step * 2)) * step / 2
        power = 2 if axis.scale == "sqrt" else 1
        low, high = float(start**power), float(stop**power)
        ticks = [denoised(tick**power) for tick in _multiples(step, start, stop)]
        minor = [denoised(tick**power) for tick in _multiples(step / 2, start, stop)]
    if axis.ticks and (axis.shown_in or unit == axis.unit):  # converted, they would not be round
        ticks = _within([denoised(t) for t in converted(axis, axis.ticks, unit)], low, high)
        minor = minor if axis.scale == "log" else []
    return Scale(axis, unit, low, high, tuple(ticks), tuple(t for t in minor if t not in ticks))


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10 and so on that is no less than `least`."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(n * decade for n in (1, 2, 5, 10) if n * decade >= denoised(least) * (1 - 1e-9))


def _multiples(step: float, low: float, high: float) -> list[float]:
    first, last = math.ceil(denoised(low / step)), math.floor(denoised(high / step))
    return [n * step for n in range(first, last + 1)]


def _within(values: list[float], low: float, high: float) -> list[float]:
    return [value for value in values if denoised(low) <= value <= denoised(high)]


def _by_decades(
    axis: Axis, low: float, high: float
) -> tuple[float, float, list[float], list[float]]:
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)

    def times(*digits: int) -> list[float]:
        return [float(f"{digit}e{power}") for power in powers for digit in digits]

    decades = math.log10(high / low)
    if decades < 0.5:
        return low, high, [*map(denoised, _multiples(round_step((high - low) / 6), low, high))], []
    ends = times(1, 2, 5) if decades > 1 else times(*range(1, 10))
    if axis.low is None:
        low = max((end for end in ends if end <= low), default=low)
    if axis.high is None:
        high = min((end for end in ends if end >= high), default=high)
    digits = (1,) if decades > 2.3 else (1, 2, 5) if decades > 1 else (1, 2, 3, 4, 5, 7)
    ticks = _within(times(*digits), low, high)
    minor = _within(times(*range(1, 10)), low, high) if decades < 10 else []
    return low, high, ticks, minor


def _labels(ticks: tuple[float, ...], aligned: bool) -> list[str]:
    sizes = [abs(tick) for tick in ticks if tick]
    if sizes and (max(sizes) >= 1e7 or (max(sizes) < 1e-3 if aligned else min(sizes) < 1e-4)):
        short = (np.format_float_scientific(tick, 5, trim="-", exp_digits=1) for tick in ticks)
        return [raised(label).removeprefix("1×").replace("0×10⁰", "0") for label in short]
    labels = [np.format_float_positional(tick + 0.0, 8, trim="-") for tick in ticks]
    if aligned:
        places = max((len(label.partition(".")[2]) for label in labels), default=0)
        labels = [f"{tick + 0.0:.{places}f}" for tick in ticks]
    return [label.replace("-", "−") for label in labels]
