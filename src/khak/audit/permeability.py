"""What a sample's grading, plasticity and consolidation say of its permeability."""

import math
from collections.abc import Hashable, Iterator, Sequence

from khak.audit import grading
from khak.audit.evidence import Evidence, Scatter, Span, around
from khak.audit.expectations import citing, limits_of, positive
from khak.audit.ground import Soil
from khak.core.rounding import Figures, Measure
from khak.core.text import _
from khak.core.units import convert
from khak.mechanics import phases
from khak.reader.ags.reported_tests import ReportedTest

LEAST_PEERS = 4  # tests on like soil, with the one in doubt
CLAY = Span(1e-11, 5e-9)  # m/s
PLASTIC_INDEX = 12  # from which a soil of mostly fine particles counts as clay
FINEST_D10 = 0.004  # mm; below it, the clay and not the pores' size sets the permeability


def of_permeability(related: Sequence[ReportedTest], erratic: bool) -> Iterator[Evidence]:
    yield from _by_oedometer(related)
    if erratic:
        return
    if (sizes := _sizes(related)) and sizes[0] >= FINEST_D10:
        d10, d60, line = sizes
        hazen = 0.01 * d10**2
        # Hazen's rule is for clean uniform sand. Other soils are tighter, and scatter more.
        below, above = (1, 1) if d10 >= 0.06 and d60 <= 6 * d10 else (4, 2)
        source = _("the {estimate} that Hazen's rule gives for the grading on line {line}")
        yield Evidence(
            source.fill(estimate=Measure(hazen, "m/s", Figures(1)), line=line),
            Span(hazen / 5 / below, hazen * 3 * above),
            Span(hazen / 25 / below, hazen * 12 * above),
            Span(hazen / 2000 / below, hazen * 300 * above),
        )
    elif _is_clay(related) and (limits := limits_of(related)):
        # Clay that is fissured, or compacted dry, is far more open than the usual.
        yield Evidence(citing(*limits[:2]), CLAY, Span(5e-13, 1e-7), Span(1e-14, 1e-5))


def likeness(related: Sequence[ReportedTest], soil: Soil) -> Hashable:
    """What samples share whose permeabilities can be compared; None if that is not known."""
    if soil.erratic:
        return None
    if (sizes := _sizes(related)) and sizes[0] >= FINEST_D10:
        return round(2 * math.log10(sizes[0]))
    return "CLAY" if _is_clay(related) else soil.name


def by_peers(values: Sequence[float]) -> Evidence | None:
    if len(values) < LEAST_PEERS:
        return None
    scatter = Scatter.of(values, 0.6)
    source = _("the median of {median} for like soil in this file")
    return Evidence(
        source.fill(median=Measure(scatter.middle, "m/s", Figures(2))),
        scatter.within(2),
        around(scatter.middle, max(math.exp(3.5 * scatter.deviation), 25)),
    )


def _is_clay(related: Sequence[ReportedTest]) -> bool:
    limits = limits_of(related)
    return bool(limits and limits[0].value - limits[1].value >= PLASTIC_INDEX and limits[2] >= 0.5)


def _sizes(related: Sequence[ReportedTest]) -> tuple[float, float, str] | None:
    """D10 and D60 in mm, and the line of their grading."""
    for test in (test for test in related if test.group == "GRAG"):
        d10, d60 = test.general.number("D10"), test.general.number("D60")
        if len(points := grading.points_of(test)) > 1:
            curve = grading.curve_of(points)
            d10, d60 = curve.size_at(10), curve.size_at(60)
        if d10 and 0 < d10 < 100:
            return d10, d60 or math.inf, test.general.cell.address
    return None


def _by_oedometer(related: Sequence[ReportedTest]) -> Iterator[Evidence]:
    """k = c_v m_v γ_w, over the increments."""
    for test in (test for test in related if test.group == "CONG"):
        found = [
            convert(pair[0].value, "m2/yr", "m2/s") * pair[1].value / 1000 * phases.unit_weight(1.0)
            for point in test.points
            if (pair := positive(point, "CVRT", "INMV") or positive(point, "CVLG", "INMV"))
        ]
        if found and min(found) > 0:
            span = Span(min(found), max(found))
            source = _(
                "the {estimate} that follows from cv and mv of the test on line {line}"
            ).fill(
                estimate=Measure(Scatter.of(found, 0).middle, "m/s", Figures(1)),
                line=test.general.cell.address,
            )
            yield Evidence(source, span.widened(3), span.widened(20))
