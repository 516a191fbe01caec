"""The readings of one load increment, as strain."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from khak.core.checks import Check
from khak.core.places import Cell
from khak.core.text import _
from khak.core.units import Array
from khak.methods.consolidation.shared.increments import (
    Increment,
    IncrementReadings,
)
from khak.methods.shared import columns


@dataclass(frozen=True, eq=False)
class IncrementStrain:
    """One increment's readings as strain: a share of the initial height, compression positive."""

    increment: Increment
    stress: float
    column: str
    time: Array | None  # since the change of load
    strain: Array  # at each reading, NaN where there is none
    start: float | None  # before the change of load
    loading: float  # 1 if the stress rose, -1 if it fell, else 0

    @property
    def read(self) -> NDArray[np.intp]:
        return np.flatnonzero(~np.isnan(self.strain))

    @property
    def end(self) -> float:
        return float(self.strain[self.read[-1]])

    @property
    def duration(self) -> float | None:
        last = np.nan if self.time is None else self.time[self.read[-1]]
        return None if np.isnan(last) else float(last)

    def cell(self, reading: int = -1) -> Cell | None:
        series = self.increment.readings
        return series.cell(self.column, index=self.read[reading]) if series else None

    def stray(self, reading: int) -> Check:
        """The warning for one of its readings that is out of line."""
        series = self.increment.readings or IncrementReadings()
        check = columns.stray_reading(series, self.column, int(self.read[reading]))
        message = _("{name}: {finding}").fill(name=self.increment.name, finding=check.message)
        return replace(check, message=message)

    def zero(self) -> float | None:
        """The reading at time zero, if others follow it."""
        if self.time is None or len(self.read) < 2 or self.time[self.read[0]] != 0:
            return None
        return float(self.strain[self.read[0]])

    def first(self) -> float:
        """The first reading after time zero."""
        return float(self.strain[self.read[0 if self.zero() is None else 1]])

    def movement(self) -> float:
        """From its early readings to its late ones, so that no single one decides."""
        values = self.strain[self.read[0 if self.zero() is None else 1 :]]
        if len(values) < 6:
            return self.end - self.first()
        return float(np.sort(values[-3:])[1] - np.sort(values[:3])[1])
