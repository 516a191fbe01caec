"""Values that no soil can have, whatever the rest of their test says."""

from collections.abc import Iterator

from khak.audit.findings import WRONG_SCALE, Finding, impossible, shown, worst_of
from khak.core.rounding import Measure
from khak.core.text import _
from khak.reader.ags.reported_tests import ReportedTest, grouped

# fmt: off
_POSSIBLE = {
    heading: bounds
    for headings, bounds in {
        "PERP 425 200 375 VCRE GRAV SAND SILT CLAY FINE STRN STRA": (0, 100),
        "MC MCI IMC IWC NMC MCT MCBT PI SLIM": (0, 3000),
        "LL": (8, 3000),
        "PL": (4, 3000),
        "MCOP": (1.5, 3000),
        "BDEN DDEN MAXD DMAX DMIN IDEN": (0.02, 3.5),
        "PDEN": (1, 5.3),
        "IVR INCE VOID": (0, 50),
        "PHI RPHI": (-10, 80),  # a total-stress envelope may fall a little
        "UC": (1, 1e7),
        "TOP BASE": (0, 1000),
        "K": (0, 1),
        "SIZE": (0, 2000),
        "NORM RES CELL INCF CVRT CVLG": (0, 1e6),
        "PEAK CU": (0.5, 1e6),
        "DEVF UCS": (1, 1e6),
    }.items()
    for heading in headings.split()
}
# fmt: on
# The first cannot be more than the second, give or take this share of it.
_ORDERED = (("PL", "LL", 0.0), ("DMIN", "DMAX", 0.0), ("RES", "PEAK", 0.1))


def out_of_range(test: ReportedTest) -> Iterator[Finding]:
    found = []
    for line in test.lines:
        for name, figure in line.figures.items():
            bounds = _POSSIBLE.get(name)
            if not bounds or bounds[0] - figure.slack <= figure.value <= bounds[1] + figure.slack:
                continue
            low, high = bounds
            what = _("{heading} is {stated}, and only {low} to {high} is possible.").fill(
                heading=figure.heading,
                stated=shown(figure),
                low=Measure(low, figure.unit),
                high=Measure(high, figure.unit),
            )
            cause = _("It was mistyped, or worked out from a wrong reading.")
            if figure.value > 3 * high or 0 < figure.value < low / 3:
                cause = WRONG_SCALE
            beyond = max(low - figure.value, figure.value - high)
            size = low if 0 < figure.value < low else min(high, 100)
            found.append(impossible(figure, what, cause, 1 + 20 * beyond / size))
    for same in grouped(found, lambda finding: finding.stated.heading).values():
        yield from worst_of(same)


def out_of_order(test: ReportedTest) -> Iterator[Finding]:
    found = []
    for line in test.lines:
        for first, second, share in _ORDERED:
            less, more = line.figures.get(first), line.figures.get(second)
            if not less or not more:
                continue
            allowed = less.slack + more.slack + share * abs(more.value)
            if less.value - more.value > allowed:
                what = _("{heading} is {stated}, more than the {other} of {other_heading}.").fill(
                    heading=less.heading,
                    stated=shown(less),
                    other=shown(more),
                    other_heading=more.heading,
                )
                cause = _("The two were probably swapped, or one was mistyped.")
                found.append(impossible(less, what, cause, (less.value - more.value) / allowed))
    yield from worst_of(found)
