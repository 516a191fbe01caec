"""The unit of a column of numbers, and the doubt about it where the file gives none that fits."""

import math

from khak.core.checks import Check, note, warning
from khak.core.places import Cell
from khak.core.rounding import Measure
from khak.core.text import _
from khak.core.units import convert, convertible

# Readings that scale a main result and look sound in another unit, each with those units and the
# greatest number that a soil test gives in them.
_STRESSES = ("NORM", "PEAK", "RES", "CELL", "DEVF", "UCS", "INCF", "SPRS")
_RIVALS: dict[str, dict[str, float]] = {
    **{name: {"MPa": 1.0, "kgf/cm2": 16.0} for name in _STRESSES},
    "K": {"cm/s": math.inf},
}


def factor_of(
    unit: str, due: str, spelt: str, name: str, greatest: float, at: Cell
) -> tuple[float, Check | None]:
    """What takes a column from the file's unit to the dictionary's, and any guess that it took."""
    if due in ("", unit) or (due == "DegC" and not unit.upper().endswith(("F", "K"))):
        return 1.0, None
    if unit in ("", "-"):
        return 1.0, _missing(due, spelt, name, greatest, at)
    if due != "DegC" and convertible(unit, due):
        return convert(1.0, unit, due), None
    message = _('{heading} cannot be in "{found}" and was read as {unit}. Check its values.')
    return 1.0, warning("wrong_unit", message, at, heading=spelt, found=unit, unit=due)


def _missing(due: str, spelt: str, name: str, greatest: float, at: Cell) -> Check:
    rivals = _RIVALS.get(name, {})
    if (rival := next((unit for unit in rivals if 0 < greatest <= rivals[unit]), None)) is None:
        message = _('"{label}" has no unit and was read as {unit}.')
        return note("unit_assumed", message, at, label=spelt, unit=due)
    return warning(
        "unit_assumed",
        _(
            "{heading} has no unit, and its greatest value was read as {value}. If it is in "
            "{rival}, that is {other}. Ask the laboratory for the unit."
        ),
        at,
        heading=spelt,
        value=Measure(greatest, due),
        rival=rival,
        other=Measure(convert(greatest, rival, due), due),
    )
