"""Bulk and dry density of a specimen by measuring it: ASTM D7263 and ISO 17892-2."""

from collections.abc import Iterator

from khak.core.checks import Check, note, warning
from khak.core.method import Method
from khak.core.readings import Readings, quantity
from khak.core.results import Result, result
from khak.core.rounding import HUNDREDTH, TENTH, Measure, denoised
from khak.core.text import _
from khak.mechanics import specimens
from khak.methods.shared import quantities, redundant
from khak.methods.shared.specimen import SoilSpecimen, SpecimenState

LEAST_VOLUME = 50.0  # cm3


class Density(Readings, SoilSpecimen):
    diameter: float | None = quantities.diameter(
        _("The specimen's mean diameter, or the inside of its ring."),
        also=("specimen diameter",),
        symbol="D",
        usual=(15, 1000),
    )
    height: float | None = quantities.height(
        _("The specimen's mean height."), also=("length",), symbol="H", usual=(10, 2500)
    )
    volume: float | None = quantity(
        _("volume"),
        "cm3",
        _("Of a specimen of any shape, in place of its diameter and height."),
        also=("specimen volume",),
        symbol="V",
        above=0,
        off_template=True,
    )


class DensityResult(Result, SpecimenState):
    bulk_density: float | None = result(
        _("bulk density"),
        "Mg/m3",
        HUNDREDTH,
        equation="ρ = m / V",
        usual=quantities.USUAL_DENSITY,
        headline=True,
    )
    dry_density: float | None = result(
        _("dry density"),
        "Mg/m3",
        HUNDREDTH,
        equation="ρ_d = ρ / (1 + w / 100)",
        usual=quantities.USUAL_DENSITY,
        headline=True,
    )
    volume: float | None = result(_("volume"), "cm3", TENTH, equation="V = π D² H / 4")


def reduce(test: Density) -> DensityResult:
    volume = _volume(test)
    state, checks = test.state(volume)
    if state.bulk_density is None and state.dry_density is None:
        raise test.missing("wet_soil", "bulk_density")
    return DensityResult(**state.values(), volume=volume, checks=(*checks, *_checks(state, volume)))


def _volume(test: Density) -> float | None:
    if test.diameter and test.height:
        volume = specimens.circle_area(test.diameter) * test.height / 1000
        redundant.refuse_contradiction(test, "volume", volume, allowed=0.01 * volume)
        return volume
    if test.volume is None and (test.wet_soil or test.dry_soil):
        raise test.missing("height" if test.diameter else "diameter", "volume")
    return test.volume


def _checks(state: SpecimenState, volume: float | None) -> Iterator[Check]:
    if volume and denoised(volume) < LEAST_VOLUME:
        yield warning(
            "specimen_too_small",
            _("The specimen's volume is {found}, where {least} is due. Use a larger specimen."),
            found=Measure(volume, "cm3"),
            least=Measure(LEAST_VOLUME, "cm3"),
        )
    if state.dry_density is None:
        yield note("no_water_content", _("With no water content there is no dry density."))


METHOD = Method(
    name=_("density"),
    title=_("Density of a specimen"),
    standards=("ASTM D7263", "ISO 17892-2", "BS 1377"),
    readings=Density,
    result=DensityResult,
    reduce=reduce,
    not_covered=_("Finding the volume by immersion: work it out, and enter it."),
)
