"""Oversize: the coarse particles that were sieved off before a test."""

LEAST_OVERSIZE, MOST_OVERSIZE = 5, 40  # %, between which ASTM D4718 corrects
OVERSIZE_WATER = 2.0  # %, where it was not measured
HEAVIEST_USUAL_SOLIDS = 2.9  # the specific gravity that gives a soil the benefit of the doubt
