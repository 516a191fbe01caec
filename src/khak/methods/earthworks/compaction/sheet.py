"""The readings and results of the compaction test."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from khak.core.checks import Check, Refusal, warning
from khak.core.places import Cell
from khak.core.readings import Readings, choice, quantity, table, text
from khak.core.record import Record
from khak.core.results import Result, result, rows
from khak.core.rounding import HUNDREDTH, TENTH, THOUSANDTH, WHOLE, Figures, Measure
from khak.core.text import Text, _
from khak.curves.compaction import CompactionCurve
from khak.mechanics.earthworks import compaction_energy
from khak.methods.shared import moisture, quantities
from khak.methods.shared.moisture import Moisture
from khak.methods.shared.mould import Mould
from khak.methods.shared.quantities import reuse

STANDARD, MODIFIED = _("standard effort"), _("modified effort")
ENERGY = {STANDARD: 600.0, MODIFIED: 2700.0}  # kJ/m3
SMALL_MOULD, LARGE_MOULD = 943.9, 2124.0  # cm3
MOULDS = (SMALL_MOULD, 1000.0, LARGE_MOULD, 2305.0)  # with the two of BS 1377
USUAL = {STANDARD: (2495.0, 304.8, 3.0), MODIFIED: (4536.0, 457.2, 5.0)}  # rammer, drop, layers
BLOWS_PER_VOLUME = 25 / SMALL_MOULD
# The share by which the energy may be off. Standards differ in what a sheet leaves unsaid.
ALLOWED, ALLOWED_IN_PART = 0.05, 0.1
EFFORT = {
    "ASTM D698": STANDARD,
    "ASTM D1557": MODIFIED,
    "AASHTO T 99": STANDARD,
    "AASHTO T 180": MODIFIED,
    "BS 1377": None,  # holds both
}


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


class Procedure(NamedTuple):
    mould: float  # cm3
    sieve: float  # mm: what passes it is compacted
    most_oversize: float  # %


PROCEDURES = {
    "ASTM": {
        "A": Procedure(SMALL_MOULD, 4.75, 25),
        "B": Procedure(SMALL_MOULD, 9.5, 25),
        "C": Procedure(LARGE_MOULD, 19, 30),
    },
    "AASHTO": {
        "A": Procedure(SMALL_MOULD, 4.75, 40),
        "B": Procedure(LARGE_MOULD, 4.75, 40),
        "C": Procedure(SMALL_MOULD, 19, 30),
        "D": Procedure(LARGE_MOULD, 19, 30),
    },
}


class Effort(Readings, Mould):
    method: str | None = choice(
        _("method"),
        [Text(letter) for letter in "ABCD"],
        _("The standard's procedure, which sets the mould and the sieve."),
        spellings={f"method {letter}": letter for letter in "ABCD"},
    )
    effort: str | None = choice(
        _("effort"),
        [STANDARD, MODIFIED],
        _("The light or the heavy rammer, where the standard holds both."),
        also=("compactive effort",),
        spellings={
            "standard": STANDARD,
            "light": STANDARD,
            "modified": MODIFIED,
            "heavy": MODIFIED,
        },
        off_template=True,
    )
    rammer_mass: float | None = quantity(
        _("rammer mass"),
        "g",
        _("The falling part."),
        also=("hammer mass",),
        typed_in="kg",
        symbol="m_r",
        above=0,
        off_template=True,
    )
    drop: float | None = quantity(
        _("drop"),
        "mm",
        _("The rammer's free fall."),
        also=("drop height", "height of drop", "height of fall"),
        symbol="h",
        above=0,
        off_template=True,
    )
    layers: float | None = quantity(
        _("layers"),
        "",
        _("In the mould."),
        also=("number of layers",),
        symbol="n_l",
        above=0,
        instrument="",
        off_template=True,
    )
    blows: float | None = quantities.blows(
        _("25 in the small mould and 56 in the large one."), off_template=True
    )

    def implied_standard(self) -> str | None:
        effort = self.effort or self._ramming(self.mould_volume).effort()
        return "ASTM D1557" if effort == MODIFIED else None

    def _ramming(self, volume: float | None) -> Ramming:
        return Ramming(self.rammer_mass, self.drop, self.layers, self.blows, volume)

    def procedure(self) -> Procedure | None:
        procedures = PROCEDURES.get(self.standard.split()[0])
        if not procedures or not self.method:
            return None
        if self.method not in procedures:
            raise Refusal(
                "unknown_choice",
                _("{standard} has no method {found}. Its methods are {known}."),
                self.cell("method"),
                standard=self.standard,
                found=self.method,
                known=list(procedures),
            )
        return procedures[self.method]

    def energy(self) -> float | None:
        """The compaction energy in kJ/m3, where the sheet says how the soil was rammed."""
        ramming = self._ramming(self.volume())
        return ramming.energy_as(ramming.nearest()) if all(ramming) else None

    def named_effort(self) -> str | None:
        return self.effort or EFFORT[self.standard] or self._ramming(self.volume()).effort()

    def departures(self) -> Iterator[Check]:
        due = EFFORT[self.standard]
        if due and self.effort and self.effort != due:
            message = _("{standard} is for {due}, but the sheet says {found}. Correct one of them.")
            at = self.cell("effort")
            yield warning(
                "wrong_effort", message, at, standard=self.standard, due=due, found=self.effort
            )
        procedure, volume = self.procedure(), self.volume()
        yield from self._wrong_energy(volume or (procedure.mould if procedure else None))
        if procedure and volume and abs(volume / procedure.mould - 1) > 0.016:
            yield warning(
                "wrong_mould",
                _("The mould holds {found}, but method {method} uses {due}. Check both."),
                self.cell("mould_volume", "mould_diameter"),
                found=Measure(volume, "cm3"),
                method=self.method,
                due=Measure(procedure.mould, "cm3"),
            )
        else:
            yield from self.shape_checks()

    def _wrong_energy(self, volume: float | None) -> Iterator[Check]:
        ramming, named = self._ramming(volume), self.named_effort()
        effort = next((one for one in ENERGY if one == named), ramming.nearest())
        if ramming.fits(effort):
            return
        yield warning(
            "wrong_effort",
            _(
                "The ramming gives {found}, but {effort} is {due}. Check the rammer, drop, "
                "layers, blows and mould."
            ),
            self.cell(ramming.furthest_from(effort)),
            found=Measure(ramming.energy_as(ramming.effort() or effort), "kJ/m3", WHOLE),
            effort=effort,
            due=Measure(ENERGY[effort], "kJ/m3"),
        )


class CompactionPoint(Moisture):
    point: str | None = text(
        _("point"),
        _("The point's number. Rows with the same one, or none below it, are tins of one point."),
        also=("trial", "determination", "no", "ردیف"),
        starts_group=True,
        off_template=True,
    )
    mould_and_soil: float | None = quantities.mould_and_soil()
    wet_soil: float | None = quantities.wet_soil(_("The compacted soil alone."), off_template=True)
    mould_mass: float | None = reuse(Mould, "mould_mass", off_template=True)
    bulk_density: float | None = quantities.bulk_density()
    dry_density: float | None = quantities.dry_density()


class Compaction(Effort):
    specific_gravity: float | None = quantities.specific_gravity()
    oversize: float | None = quantities.oversize()
    oversize_gravity: float | None = quantities.oversize_specific_gravity()
    oversize_water: float | None = quantities.oversize_water_content()
    required_compaction: float = quantities.required_compaction(
        _("The range of water content that reaches this relative compaction is reported."),
        default=95.0,
        symbol="R",
        off_template=True,
    )
    max_dry_density: float | None = quantities.max_dry_density(
        _("The top of a curve drawn by hand."), also=("mdd",), override=True, off_template=True
    )
    optimum_water_content: float | None = quantities.optimum_water_content(
        override=True, off_template=True
    )
    points: tuple[CompactionPoint, ...] = table(_("Points"), CompactionPoint)


class PointResult(Record):
    water_content: float = result(_("water content"), "%", TENTH, equation=moisture.EQUATION)
    bulk_density: float = result(
        _("bulk density"), "Mg/m3", THOUSANDTH, equation="ρ = (m_ms − m_m) / V"
    )
    dry_density: float = result(
        _("dry density"),
        "Mg/m3",
        THOUSANDTH,
        equation="ρ_d = ρ / (1 + w / 100)",
    )
    saturation: float | None = result(
        _("saturation"), "%", WHOLE, equation="S = w G_s / (G_s ρ_w / ρ_d − 1)"
    )
    cell: Cell | None = None


class CompactionResult(Result):
    max_dry_density: float | None = result(
        _("max dry density"),
        "Mg/m3",
        HUNDREDTH,
        equation="ρ_max",
        how=_(
            "The top of a cubic spline through the points, its slopes limited against overshoot."
        ),
        headline=True,
    )
    optimum_water_content: float | None = result(
        _("optimum water content"),
        "%",
        lambda found: Figures(2) if found.standard == "BS 1377" else TENTH,
        equation="w_opt",
        how=_("The water content at that top."),
        headline=True,
    )
    corrected_max_dry_density: float | None = result(
        _("max dry density with oversize"),
        "Mg/m3",
        HUNDREDTH,
        equation="ρ_cor = 100 ρ_max G_c / (ρ_max P + G_c (100 − P))",
        headline=True,
    )
    corrected_optimum_water_content: float | None = result(
        _("optimum water content with oversize"),
        "%",
        TENTH,
        equation="w_cor = (w_opt (100 − P) + w_c P) / 100",
        headline=True,
    )
    saturation_at_optimum: float | None = result(
        _("saturation at optimum"),
        "%",
        WHOLE,
        equation="S_opt = w_opt G_s / (G_s ρ_w / ρ_max − 1)",
    )
    required_compaction: float | None = result(_("required compaction"), "%", WHOLE)
    driest_water_content: float | None = result(
        _("driest water content that reaches it"),
        "%",
        TENTH,
        how=_("Where the curve's dry side falls to the required share of its top."),
    )
    wettest_water_content: float | None = result(
        _("wettest water content that reaches it"),
        "%",
        TENTH,
        how=_("Where the curve's wet side falls to the required share of its top."),
    )
    specific_gravity: float | None = result(_("specific gravity"), "", HUNDREDTH)
    effort: str | None = result(_("effort"))
    energy: float | None = result(
        _("compaction energy"), "kJ/m3", WHOLE, equation="E = m_r g h n_l n_b / V"
    )
    points: tuple[PointResult, ...] = rows(_("Points"), PointResult)
    standard: str = ""
    stony: bool = False  # so much was sieved off that the maximum is not the whole soil's
    curve: CompactionCurve | None = None
