"""Whether any soil can have a density and a water content together.

No one range will do: a dry density of 0.16 Mg/m3 is that of a wet peat, and of no moist clay.
Densities are in Mg/m3 and water contents in percent. The limits are khak's own.
"""

from collections.abc import Iterator

from khak.core.checks import Check, note, warning
from khak.core.places import Cell
from khak.core.rounding import HUNDREDTH, TENTH, WHOLE, Measure
from khak.core.text import _
from khak.methods.shared.quantities import USUAL_GRAVITY

MINERAL, LIGHT, HEAVY = 2.65, 2.45, 3.2  # quartz; porous or organic grains below; ore above
# Of the whole volume. Dry dune sand holds about 45 % of air, and dry loess up to 60 %.
MOST_AIR = 70.0  # %
MOST_AIR_IF_LIGHT = 82.0  # %: dry pumice and diatomite, drained peat
# Solid mineral grains stand looser than this dry density only as a wet clay.
DENSE_GRAINS, LOOSEST_DRY, MOST_AIR_IF_OPEN = 2.6, 0.8, 50.0
LOOSEST_ORE = 0.9  # the void ratio beyond which too dense a specimen is a slip, and not tailings
DENSITY_ERROR = 1.03  # what weighing and measuring can add


def too_light(
    bulk: float, dry: float | None, gravity: float | None, at: Cell | None
) -> Iterator[Check]:
    """Warns of more air than a soil holds: only water keeps very large voids open."""
    # With no water content, the least air is that of a soil which is all water.
    filled = bulk if dry is None else dry / (gravity or MINERAL) + bulk - dry
    most = MOST_AIR_IF_LIGHT if gravity and gravity < LIGHT else MOST_AIR
    if gravity and gravity >= DENSE_GRAINS and dry and dry < LOOSEST_DRY:
        most = MOST_AIR_IF_OPEN
    if (air := 100 * (1 - filled)) > most:
        yield warning(
            "implausible_state",
            _(
                "At a bulk density of {bulk}, {air} of the specimen would be air, and such a "
                "soil holds {most} at most. Check its size and mass, and their units."
            ),
            at,
            bulk=Measure(bulk, "Mg/m3"),
            air=Measure(air, "%", WHOLE),
            most=Measure(most, "%"),
        )


def too_dense(water: float, dry: float, at: Cell | None) -> Iterator[Check]:
    """With no specific gravity: warns if no particles are heavy enough to leave the water room."""
    solids = DENSITY_ERROR / dry - water / 100  # cm3 for a gram of them, with no air
    if solids >= 1 / HEAVY:
        return
    ore = solids >= 1 / USUAL_GRAVITY[1] and water / 100 / solids <= LOOSEST_ORE
    yield (note if ore else warning)(
        "implausible_state",
        _(
            "A dry density of {dry} leaves no room for {water} of water, unless the specific "
            "gravity is over {heavy}. Check the size and the weighings, or enter the specific "
            "gravity."
        ),
        at,
        dry=Measure(dry, "Mg/m3", HUNDREDTH),
        water=Measure(water, "%", TENTH),
        heavy=HEAVY,
    )


def other_particles(
    voids: float, dry: float | None, water: float | None, at: Cell | None
) -> Iterator[Check]:
    """With no specific gravity: warns of a stated void ratio that needs one which no soil has."""
    low, high = USUAL_GRAVITY
    gravity = dry * (1 + voids) if dry else None
    overfull = water is not None and water / 100 * (gravity or low) > 1.1 * voids
    if overfull or (gravity and not low <= gravity <= high):
        message = _(
            "No soil has a void ratio of {voids} at this density and water content. Check all "
            "three."
        )
        yield warning("implausible_state", message, at, voids=Measure(voids, ""))
