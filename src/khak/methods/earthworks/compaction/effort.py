"""The two compactive efforts, and how far a sheet's ramming is from each."""

import math
from typing import NamedTuple

from khak.core.text import Text, _
from khak.mechanics.earthworks import compaction_energy

STANDARD, MODIFIED = _("standard effort"), _("modified effort")
ENERGY = {STANDARD: 600.0, MODIFIED: 2700.0}  # kJ/m3
SMALL_MOULD, LARGE_MOULD = 943.9, 2124.0  # cm3
MOULDS = (SMALL_MOULD, 1000.0, LARGE_MOULD, 2305.0)  # with the two of BS 1377
USUAL = {STANDARD: (2495.0, 304.8, 3.0), MODIFIED: (4536.0, 457.2, 5.0)}  # rammer, drop, layers
BLOWS_PER_VOLUME = 25 / SMALL_MOULD
# The share by which the energy may be off. Standards differ in what a sheet leaves unsaid.
ALLOWED, ALLOWED_IN_PART = 0.05, 0.1


class Ramming(NamedTuple):
    """What a sheet says of it, in g, mm and cm3."""

    rammer_mass: float | None
    drop: float | None
    layers: float | None
    blows: float | None
    volume: float | None

    def energy_as(self, effort: Text) -> float:
        """The energy in kJ/m3, with what is not given taken as usual for this effort."""
        return compaction_energy(*self._completed(effort))

    def fits(self, effort: Text) -> bool:
        allowed = ALLOWED if all(self) else ALLOWED_IN_PART
        return abs(self.energy_as(effort) / ENERGY[effort] - 1) <= allowed

    def nearest(self) -> Text:
        return min(
            ENERGY, key=lambda effort: abs(math.log(self.energy_as(effort) / ENERGY[effort]))
        )

    def effort(self) -> Text | None:
        """The effort that it shows. Blows and mould are the same for both, and show none."""
        telling = self.rammer_mass or self.drop or self.layers
        return self.nearest() if telling and self.fits(self.nearest()) else None

    def furthest_from(self, effort: Text) -> str:
        """The name of the reading that departs most from this effort."""
        mass, drop, layers, blows, volume = self._completed(effort)
        usual = USUAL[effort]
        ratios = {
            "rammer_mass": mass / usual[0],
            "drop": drop / usual[1],
            "layers": layers / usual[2],
            "blows": blows / volume / BLOWS_PER_VOLUME,
        }
        return max(ratios, key=lambda name: abs(math.log(ratios[name])))

    def _completed(self, effort: Text) -> tuple[float, float, float, float, float]:
        mass, drop, layers = USUAL[effort]
        blows = self.blows or BLOWS_PER_VOLUME * (self.volume or SMALL_MOULD)
        volume = self.volume or min(MOULDS, key=lambda v: abs(v * BLOWS_PER_VOLUME - blows))
        return self.rammer_mass or mass, self.drop or drop, self.layers or layers, blows, volume
