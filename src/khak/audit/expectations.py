"""What a sample's other results say of its water content, limits, strength and optimum."""

from collections.abc import Iterator, Sequence

from khak.audit.evidence import Evidence, Scatter, Span, around
from khak.audit.findings import FRACTION, SCALES, cited
from khak.audit.specimens import WATERS
from khak.core.text import Text
from khak.formats.ags.rows import DataRow, StatedNumber
from khak.mechanics import phases, plasticity
from khak.reader.ags.reported_tests import ReportedTest

SOLIDS = 2.7  # Mg/m3, for a rough saturation
ORGANIC = 100.0  # the liquid limit above which a soil may be peat, whatever it is called
_NATURAL = ("LNMC", "LDEN", "CONG", "TRIG", "TREG", "LUCT")


def positive(line: DataRow, *names: str) -> list[StatedNumber]:
    """All the named figures, if the row has each above zero."""
    figures = [figure for name in names if (figure := line.figures.get(name)) and figure.value > 0]
    return figures if len(figures) == len(names) else []


def citing(*figures: StatedNumber) -> Text:
    return Text("{figures}").fill(figures=[*map(cited, figures)])


def natural_waters(test: ReportedTest) -> Iterator[tuple[DataRow, StatedNumber]]:
    if test.group in _NATURAL and not test.general.words.get("COND", "").upper().startswith("RE"):
        for line in test.lines:
            yield from ((line, figure) for name in WATERS for figure in positive(line, name))


def weighed(line: DataRow) -> bool:
    """Whether a row's two densities confirm its water content."""
    return line.figures.keys() >= {"BDEN", "DDEN"}


def limits_of(related: Sequence[ReportedTest]) -> tuple[StatedNumber, StatedNumber, float] | None:
    """The liquid and plastic limits, and the share of the soil that they were measured on."""
    for test in related:
        if test.group == "LLPL" and (limits := positive(test.general, "LL", "PL")):
            passing = test.general.number("425") or 100
            if limits[0].value > limits[1].value:
                return limits[0], limits[1], min(max(passing / 100, 0.2), 1)
    return None


def of_water(
    figure: StatedNumber, related: Sequence[ReportedTest], erratic: bool
) -> Iterator[Evidence]:
    """Peat and quick clay are wetter than their liquid limit, and stones hold no water."""
    for line, other in (found for test in related for found in natural_waters(test)):
        if (other.cell, other.heading) != (figure.cell, figure.heading):
            item = Evidence(
                citing(other),
                around(other.value, 1.25),
                around(other.value, 4 if erratic else 1.7),
                Span(other.value / 40) if figure.value < 1.5 else Span(),
            )
            yield item if weighed(line) else item._replace(proves={FRACTION})
    if limits := limits_of(related):
        liquid, plastic, share = limits
        wettest = plastic.value + 0.7 * (liquid.value - plastic.value)
        wettest_share = 5 if liquid.value > ORGANIC else 2 if erratic else 1.25
        yield Evidence(
            citing(liquid, plastic),
            Span(0.5 * share * plastic.value, wettest),
            Span(0.2 * share * plastic.value, wettest_share * liquid.value),
            Span(0.06 * plastic.value * (share if figure.value > 1 else 1)),
        )
    elif liquids := [
        f for test in related if test.group == "LLPL" for f in positive(test.general, "LL")
    ]:
        liquid = liquids[0]
        yield Evidence(
            citing(liquid),
            Span(0.2 * liquid.value, liquid.value),
            Span(0.03 * liquid.value, (5 if erratic else 2) * liquid.value),
        )


def of_liquid_limit(plastic: StatedNumber, ratios: Scatter | None) -> Evidence:
    """`ratios` are the file's of liquid to plastic limit."""
    likely, possible = _ratios(ratios)
    return Evidence(
        citing(plastic),
        Span(likely.low * plastic.value, likely.high * plastic.value),
        Span(possible.low * plastic.value, possible.high * plastic.value),
    )


def of_plastic_limit(liquid: StatedNumber, ratios: Scatter | None) -> Evidence:
    likely, possible = _ratios(ratios)
    # No natural soil plots far above the U-line.
    least = liquid.value - plasticity.u_line(liquid.value) - 3
    return Evidence(
        citing(liquid),
        Span(liquid.value / likely.high, liquid.value / likely.low),
        Span(max(liquid.value / possible.high, least), liquid.value / possible.low),
    )


def _ratios(ratios: Scatter | None) -> tuple[Span, Span]:
    if ratios is None:
        return Span(1.3, 3.2), Span(1, 5.5)
    return ratios.within(2), Span(1, max(ratios.within(5).high, 4.5))


def of_strength(
    figure: StatedNumber, test: ReportedTest, related: Sequence[ReportedTest]
) -> Iterator[Evidence]:
    """Of a deviator stress or an unconfined strength: the set's others, and the liquidity."""
    others = [f for p in test.points[:6] for f in positive(p, "DEVF") if f.cell != figure.cell]
    if len(others) > 1:
        span = Span(min(f.value for f in others), max(f.value for f in others))
        yield Evidence(citing(*others), span.widened(1.6), span.widened(4), proves=SCALES)
    waters = [water for one in (test, *related) for _line, water in natural_waters(one)]
    if waters and (limits := limits_of(related)) and limits[2] > 0.6:
        liquid, plastic, _share = limits
        index = plasticity.liquidity_index(
            waters[0].value, plastic.value, liquid.value - plastic.value
        )
        if liquid.value - plastic.value >= 10:
            # Remoulded clay is about a hundred times stronger at its plastic than its liquid
            # limit. Intact clay may be stronger by its sensitivity, or weaker by its fissures.
            remoulded = 340 / 100 ** min(max(index, 0), 1)
            yield Evidence(
                citing(waters[0], liquid, plastic),
                Span(remoulded / 5, max(3 * remoulded, 100)),
                Span(remoulded / 20, max(15 * remoulded, 400)),
                proves=SCALES,
            )


def of_optimum(test: ReportedTest, related: Sequence[ReportedTest]) -> Iterator[Evidence]:
    """The optimum lies a little short of saturation, and near or below the plastic limit."""
    for densest in positive(test.general, "MAXD"):
        if 1.2 < densest.value < 2.4:
            full = 100 * phases.void_ratio(densest.value, SOLIDS) / SOLIDS
            yield Evidence(citing(densest), Span(0.65 * full, 1.05 * full), Span(0.3 * full))
    if limits := limits_of(related):
        liquid, plastic, share = limits
        likely = Span(0.55 * share * plastic.value, 1.15 * plastic.value)
        possible = Span(0.3 * share * plastic.value, min(1.8 * plastic.value, 1.1 * liquid.value))
        yield Evidence(citing(liquid, plastic), likely, possible, Span(0, 1.5 * liquid.value))


def of_twin(twin: StatedNumber, likely: float, possible: float) -> Evidence:
    """Of a value that was measured twice, as at both ends of a specimen."""
    return Evidence(citing(twin), around(twin.value, likely), around(twin.value, possible))
