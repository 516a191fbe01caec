"""What the Rowe cell test has to assume, with the other way at hand."""

from collections.abc import Iterator

import numpy as np

from khak.core.guesses import Guess
from khak.core.rounding import Measure
from khak.core.text import _
from khak.methods.consolidation.rowe_cell.sheet import EQUAL, FREE, RoweCell
from khak.methods.shared.checks import assumed

LEAST_BACK_PRESSURE = 50  # kPa: less dissolves no air, and is not used


def all_guesses(test: RoweCell) -> Iterator[Guess]:
    if test.increments[0].back_pressure is None:
        back = _likely_back_pressure(test)
        other_way = _("it is {value}").fill(value=Measure(back or 0, "kPa"))
        yield Guess(
            assumed(_("back pressure"), 0, "kPa"), other_way, lambda test: _under(test, back)
        )
    if test.radial and test.strain_condition is None:
        yield Guess(
            assumed(_("strain condition"), EQUAL),
            _("it is {value}").fill(value=FREE),
            lambda test: test.changed(strain_condition=FREE),
        )


def _likely_back_pressure(test: RoweCell) -> float | None:
    """The pressure above which the first four loads double, if there is one."""
    stresses = np.array([row.stress for row in test.increments if row.stress][:4])
    if len(stresses) < 4 or any(row.back_pressure is not None for row in test.increments):
        return None
    backs = 2 * stresses[:-1] - stresses[1:]
    back = float(backs[0])
    return (
        back if LEAST_BACK_PRESSURE <= back < stresses[0] and np.ptp(backs) < 0.05 * back else None
    )


def _under(test: RoweCell, back: float | None) -> RoweCell | None:
    if back is None:
        return None
    return test.changed(
        increments=tuple(row.changed(back_pressure=back) for row in test.increments)
    )
