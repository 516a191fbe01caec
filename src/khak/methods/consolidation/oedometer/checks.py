"""The checks of the oedometer test."""

from collections.abc import Iterator

from khak.core.checks import Check, warning
from khak.core.rounding import TENTH
from khak.core.text import _
from khak.methods.consolidation.oedometer.sheet import Oedometer

LEAST_DIAMETER, LEAST_DIAMETER_ISO = 50, 35  # mm
LEAST_HEIGHT = 12  # mm
PARTICLES_HIGH, PARTICLES_HIGH_ISO = 10, 5  # the height over the largest particle
WIDTH_TO_HEIGHT = 2.5  # at least, to keep the ring's friction small


def size_checks(test: Oedometer) -> Iterator[Check]:
    if test.standard.startswith(("ISO", "BS")):
        diameter, particles = LEAST_DIAMETER_ISO, PARTICLES_HIGH_ISO
    else:
        diameter, particles = LEAST_DIAMETER, PARTICLES_HIGH
    yield from test.too_small(diameter, LEAST_HEIGHT, test.largest_particle, particles)
    if test.diameter and test.height and TENTH(test.diameter / test.height) < WIDTH_TO_HEIGHT:
        yield warning(
            "specimen_shape",
            _(
                "The specimen is {ratio} times as wide as high, where 2.5 is the least. Friction "
                "on the ring takes part of the load; use a flatter ring."
            ),
            test.cell("height"),
            ratio=TENTH(test.diameter / test.height),
        )
