"""The checks of the unconfined compression test."""

from collections.abc import Iterator

from khak.core.checks import Check, note, warning
from khak.core.rounding import TENTH
from khak.core.text import _
from khak.methods.strength.shared import cylinder, loading
from khak.methods.strength.shared.cylinder import StressStrainCurve
from khak.methods.strength.shared.loading import Failure
from khak.methods.strength.unconfined_compression.sheet import Specimen, Unconfined

LEAST_DIAMETER = 30  # mm
LARGE_DIAMETER = 72  # mm
PARTICLES_ACROSS, PARTICLES_ACROSS_LARGE = 10, 6  # the diameter over the largest particle
RATE = (0.5, 2.0)  # % of strain a minute


def specimen_checks(
    test: Unconfined,
    specimen: Specimen,
    curve: StressStrainCurve,
    failure: Failure,
    rate: float | None,
) -> Iterator[Check]:
    """The curve, the failure point, the specimen's size and the rate of strain."""
    strain = curve.used(curve.strain)
    yield from curve.loading.checks
    yield from curve.redundant_stress("axial_stress", failure)
    yield from cylinder.lone_point(specimen, strain, test.strain_limit, specimen.failure_strain)
    yield from loading.no_peak(specimen, failure, strain.max(), test.strain_limit)
    large = (specimen.diameter or 0) >= LARGE_DIAMETER
    particles = PARTICLES_ACROSS_LARGE if large else PARTICLES_ACROSS
    yield from loading.too_small(
        specimen, "diameter", LEAST_DIAMETER, particles, test.largest_particle
    )
    yield from cylinder.rate_outside(specimen, rate, *RATE)


def remoulding_checks(any_intact: bool, sensitivity: float | None) -> Iterator[Check]:
    if not any_intact:
        yield note("all_remoulded", _("The strength is that of remoulded soil."))
    elif sensitivity is not None and TENTH(sensitivity) < 1:
        message = _(
            "The remoulded soil is stronger than the intact one. Check which specimen is which, "
            "and whether it dried or the intact one was fissured."
        )
        yield warning("remoulded_stronger", message)
