"""Whether a soil can have the friction that its specimens show. The limits are khak's own."""

import math
from collections.abc import Iterator, Sequence

from khak.core.checks import Check, warning
from khak.core.places import Cell
from khak.core.rounding import TENTH, Measure
from khak.core.text import _
from khak.methods.shared.specimen import SpecimenState
from khak.methods.strength.shared.envelopes import EnvelopeFit

LEAST = 4.0  # degrees: a polished slip surface in bentonite
MOST = 60.0  # dense, angular gravel; only the fibres of peat give more
PEAT_WATER, PEAT_DRY_DENSITY = 150.0, 0.6  # % and Mg/m3


def friction_checks(
    fit: EnvelopeFit, states: Sequence[SpecimenState], at: Cell | None
) -> Iterator[Check]:
    """Holds a drained or effective envelope against all soils. `at` is what scales its loads."""
    if fit.friction_angle is None or fit.cohesion is None or not fit.highest:
        return
    found = Measure(fit.friction_angle, "deg", TENTH)
    by_friction = fit.highest * math.tan(math.radians(fit.friction_angle))
    # A flat envelope with cohesion is that of a clay which had no time to drain.
    if fit.friction_angle < LEAST and fit.cohesion < by_friction / 2:
        message = _(
            "The friction angle is {found} with hardly any cohesion, and even a polished slip "
            "surface has {least}. Check the loads, the specimen's size and their units."
        )
        yield warning("implausible_strength", message, at, found=found, least=Measure(LEAST, "deg"))
    elif fit.friction_angle > MOST and not any(map(_is_peat, states)):
        message = _(
            "The friction angle is {found}, and only peat has more than {most}. Check the loads, "
            "the pressures and their units; for a peat, enter its water content."
        )
        yield warning("unusual_value", message, at, found=found, most=Measure(MOST, "deg"))


def _is_peat(state: SpecimenState) -> bool:
    dry = state.dry_density
    return (state.water_content or 0) > PEAT_WATER or (dry is not None and dry < PEAT_DRY_DENSITY)
