"""The checks that the earthworks tests share: of their tins, and of a density beside its water."""

from collections.abc import Iterator
from dataclasses import replace

from khak.core.checks import Check, warning
from khak.core.places import Cell
from khak.core.rounding import Measure
from khak.core.text import _
from khak.mechanics import phases
from khak.methods.shared.state_checks import MINERAL, too_light

TIN_READINGS = ("tin_mass", "tin_and_wet_soil", "tin_and_dry_soil", "water_content")
DENSEST_ORDINARY = 2.7  # Mg/m3


def air_content(dry_density: float, water: float, gravity: float | None) -> float:
    """The air in percent of the whole volume."""
    solids = dry_density / (gravity or MINERAL)
    return 100 * (1 - solids - (phases.bulk(dry_density, water) - dry_density))


def unlike_fill(
    dry_density: float, water: float | None, gravity: float | None, at: Cell | None
) -> Iterator[Check]:
    """A very light soil is wet or has light particles, and a very heavy one has heavy ones."""
    if gravity is None and dry_density > DENSEST_ORDINARY:
        message = _(
            "A dry density of {found} takes particles as heavy as ore. Check the masses, the "
            "volume and their units, or enter the specific gravity."
        )
        yield warning("unusual_value", message, at, found=Measure(dry_density, "Mg/m3"))
    for check in too_light(phases.bulk(dry_density, water or 0.0), dry_density, gravity, at):
        yield replace(check, id="unusual_value")
