"""A soil's class in all three systems, from its grading curve and its limits."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise, product

from khak.core.charts import Chart
from khak.core.checks import Check, note
from khak.core.record import Record
from khak.core.results import result
from khak.core.rounding import TENTH, WHOLE, Figures, Measure
from khak.core.text import Text, _
from khak.curves.grading import Grading, coefficients
from khak.methods.shared import gradation, plasticity
from khak.methods.shared.gradation import ASTM, MM, NEAR, FractionSizes
from khak.methods.shared.plasticity import ConsistencyLimits
from khak.methods.shared.soil_class import aashto, uscs, usda

BOULDERS = 300.0  # mm


class SoilClass(Record):
    """Results that anything with a class can inherit."""

    group_symbol: str | None = result(
        _("group symbol"),
        how=_("By ASTM D2487, on the values as reported and the part that passes 75 mm."),
        headline=True,
    )
    group_name: str | None = result(_("group name"), how=_("By ASTM D2487."), headline=True)
    possible_symbols: str | None = result(
        _("possible symbols"), how=_("What the soil could still be, while a value is missing.")
    )
    aashto_group: str | None = result(_("AASHTO group"), how=_("By AASHTO M 145."), headline=True)
    group_index: float | None = result(
        _("group index"),
        "",
        WHOLE,
        equation="GI = (F − 35) (0.2 + 0.005 (LL − 40)) + 0.01 (F − 15) (PI − 10)",
    )
    usda_texture: str | None = result(
        _("USDA texture"), how=_("On the part under 2 mm, with sand down to 0.05 mm.")
    )


@dataclass(frozen=True)
class SoilProperties:
    """What is known of a soil. `coefficients` are uniformity and curvature, if stated."""

    curve: Grading | None
    limits: ConsistencyLimits
    coefficients: tuple[float | None, float | None] | None = None
    peat: bool = False
    cobbles: bool = False
    boulders: bool = False
    capped_index: bool = False
    texture: tuple[float, float] | None = None  # the USDA's sand and clay, if stated

    def sand_and_clay(self) -> tuple[float, float] | None:
        """The USDA's sand and clay, where the curve has points near all three of its sizes."""
        if self.texture or self.curve is None or self.curve.sizes[0] > usda.SIZES[-1]:
            return self.texture
        bounds = [self.curve.bounds_at(size, NEAR) for size in usda.SIZES]
        earth, fines, clay = (low for low, _high in bounds)
        if any(high - low > 1 for low, high in bounds) or not 0 <= clay <= fines <= earth > 0:
            return None
        return 100 * (1 - fines / earth), 100 * clay / earth


def classify(soil: SoilProperties) -> tuple[SoilClass, list[Check]]:
    if soil.peat:
        symbol, name = uscs.PEAT
        return SoilClass(group_symbol=symbol, group_name=name, aashto_group=aashto.PEAT), []
    part = soil.curve and (soil.curve.scalped(ASTM.gravel) or soil.curve)
    if part is None or (fines := part.passing_at(ASTM.fines)) is None:
        message = _("The class needs the percentage that passes 0.075 mm. Add a sieve test.")
        return SoilClass(), [note("class_incomplete", message)]
    fines = min(max(fines, 0.0), 100.0)  # a hydrometer may read beyond either, and says so
    groups, checks = _unified(soil, part, fines)
    symbols = list(dict.fromkeys(group.symbol for group in groups))
    checks += gradation.far_apart(part, [ASTM.fines])
    highway = _highway(part, fines, soil.limits)
    if len(highway) > 1:
        message = _(
            "The AASHTO group is one of {groups}. To decide, add the 2 mm and 0.425 mm sieves."
        )
        checks.append(note("class_incomplete", message, groups=highway))
    elif not highway and len(groups) == 1:
        message = _("The AASHTO group needs both limits. Enter NP if the soil is non-plastic.")
        checks.append(note("class_incomplete", message))
    if soil.capped_index:
        checks.append(note("capped_index", _("The group index is by the older, capped formula.")))
    texture = soil.sand_and_clay()
    return SoilClass(
        group_symbol=symbols[0] if len(symbols) == 1 else None,
        group_name=groups[0].name if len(groups) == 1 else None,
        possible_symbols=", ".join(symbols) if len(symbols) > 1 else None,
        aashto_group=highway[0] if len(highway) == 1 else None,
        group_index=aashto.group_index(fines, soil.limits, soil.capped_index),
        usda_texture=usda.texture(*texture) if texture else None,
    ), checks


def _unified(
    soil: SoilProperties, part: Grading, fines: float
) -> tuple[list[uscs.Group], list[Check]]:
    by_grading = TENTH(fines) <= uscs.DUAL
    uniformity, curvature = soil.coefficients or (None, None)
    checks: list[Check] = []
    if by_grading and soil.coefficients is None:
        uniformity, curvature, checks = _coefficients(part)
    low, high = part.bounds_at(ASTM.sand, NEAR)
    oversize = _oversize(soil)
    groups = list(
        dict.fromkeys(
            group
            for passing in reversed(_stretches(low, high, _sand_limits(fines)))
            for group in uscs.groups(
                100 - passing, fines, soil.limits, uniformity, curvature, oversize
            )
        )
    )
    if len(groups) > 1:
        wanted = (
            (TENTH(fines) >= uscs.CLEAN and len(soil.limits.zones()) > 1, _("both limits (or NP)")),
            (by_grading and curvature is None, _("D10, D30 and D60")),
            (low != high, _("the percentage that passes 4.75 mm")),
        )
        checks.append(
            note(
                "class_incomplete",
                _("The soil is one of: {groups}. To decide, give {needed}."),
                groups=_shortest(groups),
                needed=[words for lacking, words in wanted if lacking],
            )
        )
    return groups, checks


def _sand_limits(fines: float) -> list[float]:
    """The percentages passing 4.75 mm at which a group's symbol or name changes."""
    return [fines + uscs.NAMED, (100 + fines) / 2, 100 - uscs.NAMED]


def _stretches(low: float, high: float, limits: Iterable[float]) -> list[float]:
    """Both ends of a range, and a value from each stretch into which the limits cut it."""
    cuts = sorted({low, high, *(limit for limit in limits if low < limit < high)})
    return sorted({*cuts, *((one + other) / 2 for one, other in pairwise(cuts))})


def _shortest(groups: list[uscs.Group]) -> list[str]:
    symbols = list(dict.fromkeys(group.symbol for group in groups))
    return symbols if len(symbols) > 1 else [group.name for group in groups]


def _oversize(soil: SoilProperties) -> list[Text]:
    curve = soil.curve
    stones = curve.passing_at(ASTM.gravel) if curve else None
    if curve is None or stones is None:
        return uscs.oversize_words(soil.cobbles, soil.boulders)
    blocks = curve.passing_at(BOULDERS) or 100.0
    return uscs.oversize_words(
        soil.cobbles or TENTH(blocks - stones) > 0, soil.boulders or TENTH(blocks) < 100
    )


def _coefficients(part: Grading) -> tuple[float | None, float | None, list[Check]]:
    d10, d30, d60 = map(part.size_at, (10, 30, 60))
    checks = []
    if d10 is None and (d10 := part.size_beyond(10)):
        message = _(
            "D10 lies below the finest sieve. For the class alone, the curve was carried on to "
            "{size}."
        )
        checks.append(note("d10_extrapolated", message, size=Measure(d10, MM, Figures(2))))
    for size in filter(None, (d10, d30, d60)):
        n = bisect_left(part.sizes, size)
        if 0 < n < len(part.sizes) and size < part.sizes[n] > NEAR * part.sizes[n - 1]:
            message = _(
                "Whether the soil is well graded rests on a straight line from {fine} to "
                "{coarse}. Add sieves between them."
            )
            fine, coarse = (Measure(part.sizes[end], MM) for end in (n - 1, n))
            checks.append(note("sieves_far_apart", message, fine=fine, coarse=coarse))
            break
    return *coefficients(d10, d30, d60), checks


def _highway(part: Grading, fines: float, limits: ConsistencyLimits) -> list[str]:
    """Every group that the curve leaves possible."""
    coarse, fine = (_stretches(*part.bounds_at(size, NEAR), aashto.PASSING) for size in (2, 0.425))
    # A finer sieve passes no more, unless the curve was measured so.
    cases = [case for case in product(coarse, fine) if case[0] >= case[1]] or [(coarse[0], fine[0])]
    return sorted({found for case in cases if (found := aashto.group(*case, fines, limits))})


def class_charts(soil: SoilProperties, bounds: FractionSizes = ASTM) -> Iterator[Chart]:
    if soil.curve and len(soil.curve.sizes) > 2 and soil.coefficients is None:
        yield gradation.grading_chart([gradation.grading_trace(soil.curve)], bounds)
    if chart := plasticity.plasticity_chart([(None, soil.limits)]):
        yield chart
    if texture := soil.sand_and_clay():
        yield usda.triangle(*texture)
