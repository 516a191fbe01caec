"""Oversize: the coarse particles that were sieved off before a test."""

from khak.core.guesses import Guess
from khak.core.text import _
from khak.methods.shared.assumptions import assumed_or

LEAST_OVERSIZE, MOST_OVERSIZE = 5, 40  # %, between which ASTM D4718 corrects
OVERSIZE_WATER = 2.0  # %, where it was not measured
HEAVIEST_USUAL_SOLIDS = 2.9  # the specific gravity that gives a soil the benefit of the doubt


def water_guess(other: float) -> Guess:
    """The oversize's water content was not measured, and may as well be `other`."""
    return assumed_or(_("oversize water content"), "oversize_water", OVERSIZE_WATER, other, "%")
