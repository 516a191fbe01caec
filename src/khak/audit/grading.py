"""A grading's fractions, sizes and coefficients, against its curve."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise

from khak.audit.findings import (
    FRACTION,
    OTHER_SIZE,
    Finding,
    Interval,
    differs,
    impossible,
    shown,
    worst_of,
)
from khak.core.charts import Axis, Chart, Trace
from khak.core.rounding import Measure
from khak.core.text import Text, _
from khak.curves.grading import Grading, coefficients
from khak.formats.ags.rows import StatedNumber
from khak.reader.ags.reported_tests import ReportedTest

ROUNDING = 0.5  # points of passing
READING = 1.0  # points more, for a fraction read off a drawn curve
RISE = 2.0  # points by which a finer sieve may seem to pass more
RISE_IN_SEDIMENTATION = 5.0  # and the hydrometer, which is scaled to meet the sieves
SMALLEST_SIEVE = 0.063  # mm
DRAWING = 0.2  # the share by which a size read off a smooth curve may differ

# Each bound in mm as ISO 14688 has it, and as BS 1377 did.
_COBBLE, _GRAVEL, _SAND, _SILT = (63, 60), (2, 2), (0.063, 0.06), (0.002, 0.002)
_FRACTIONS = {
    "VCRE": (None, _COBBLE),
    "GRAV": (_COBBLE, _GRAVEL),
    "SAND": (_GRAVEL, _SAND),
    "SILT": (_SAND, _SILT),
    "CLAY": (_SILT, None),
    "FINE": (_SAND, None),
}
# The bounds in their place in the unified system (clay at 0.002 or 0.005 mm) and the highway one.
_AMERICAN: tuple[dict[float, float], ...] = (
    {63: 75, 2: 4.75, 0.063: 0.075},
    {63: 75, 2: 4.75, 0.063: 0.075, 0.002: 0.005},
    {63: 75, 0.063: 0.075},
)
_SIZES = {"D10": 10, "D30": 30, "D50": 50, "D60": 60}
_CURVE = _("the grading curve")


def points_of(test: ReportedTest) -> list[tuple[StatedNumber, StatedNumber]]:
    """Size and passing, from coarse to fine."""
    pairs = ((point.figures.get("SIZE"), point.figures.get("PERP")) for point in test.points)
    return [(size, passing) for size, passing in pairs if size and passing and size.value > 0]


def curve_of(points: list[tuple[StatedNumber, StatedNumber]]) -> Grading:
    return Grading.through((size.value, passing.value) for size, passing in points)


def grading(test: ReportedTest) -> Iterator[Finding]:
    points, stated = points_of(test), test.general.figures

    def chart() -> Chart:
        return _chart(curve_of(points), stated)

    if len(points) > 2 and max(p.value for _size, p in points) == points[0][1].value == 1:
        size, passing = points[0]
        what = _("{stated} passes the coarsest sieve, {size}.")
        yield impossible(passing, what.fill(stated=shown(passing), size=shown(size)), FRACTION, 10)
        return
    if rises := worst_of(_rises(points), chart):
        yield from rises
        return
    fractions: list[Finding] = []
    if len(points) > 1 and stated.keys() & {*_FRACTIONS, *_SIZES, "UC", "CC"}:
        curve = curve_of(points)
        fractions = worst_of(_fractions(curve, stated), chart)
        yield from worst_of(_sizes(curve, stated), chart)
    yield from fractions or _sums(stated)


def _rises(points: list[tuple[StatedNumber, StatedNumber]]) -> Iterator[Finding]:
    for (coarse, above), (fine, passing) in pairwise(points):
        sedimented = fine.value < SMALLEST_SIEVE
        allowed = RISE_IN_SEDIMENTATION if sedimented else RISE
        if (rise := passing.value - above.value) > allowed:
            what = _("{stated} passes {size}, but only {less} passes the coarser {coarser}.").fill(
                stated=shown(passing), size=shown(fine), less=shown(above), coarser=shown(coarse)
            )
            cause = _("A size or a percentage was probably mistyped.")
            if sedimented and coarse.value >= SMALLEST_SIEVE:
                cause = _("The sedimentation was probably not scaled to the whole sample.")
            yield impossible(passing, what, cause, rise / allowed)


def passing_at(curve: Grading, *sizes: float) -> Interval | None:
    """What passes the first size; between two points, anything between theirs is honest."""
    if (value := curve.passing_at(sizes[0])) is None:
        return None
    ends = [end for size in sizes for end in curve.bounds_at(size, near=1 if size < 1 else 1.3)]
    if sizes[-1] < curve.sizes[0]:
        ends = [value]
    return Interval(value, min(ends), max(ends)).widened(ROUNDING)


def _fractions(curve: Grading, stated: dict[str, StatedNumber]) -> list[Finding]:
    """None, if they fit at any system's sizes, of the whole soil or of what is not cobbles."""
    if not (faults := list(_fractions_at(curve, stated, {}))):
        return []
    without_cobbles = None if "VCRE" in stated and stated["VCRE"].value else curve.scalped(63)
    american = any(0.073 < size < 0.076 for size in curve.sizes)
    systems = ({}, *_AMERICAN) if american else ({},)
    for basis in filter(None, (curve, without_cobbles)):
        if any(not any(_fractions_at(basis, stated, sizes)) for sizes in systems):
            return []
    return faults


def _fractions_at(
    curve: Grading, stated: dict[str, StatedNumber], sizes: dict[float, float]
) -> Iterator[Finding]:
    for name, bounds in _FRACTIONS.items():
        if name not in stated:
            continue
        coarse, fine = ((sizes[b[0]],) if b and b[0] in sizes else b for b in bounds)
        top = passing_at(curve, *coarse) if coarse else Interval(100, 100, 100)
        foot = passing_at(curve, *fine) if fine else Interval(0, 0, 0)
        if top and foot:
            found = Interval(top.value - foot.value, top.low - foot.high, top.high - foot.low)
            cause = _("The fractions were probably taken from another curve, or at other sizes.")
            yield from differs(stated[name], found.widened(READING), _CURVE, cause)


def _size_at(curve: Grading, percent: float) -> Interval | None:
    if (value := curve.size_at(percent)) is None:
        return None
    finest = curve.size_at(percent - ROUNDING - 0.01) or 0.0
    coarsest = curve.size_at(percent + ROUNDING + 0.01) or curve.sizes[-1]
    # Some laboratories interpolate in size, not in its logarithm.
    n = min(max(bisect_left(curve.sizes, coarsest), 1), len(curve.sizes) - 1)
    (small, large), (less, more) = curve.sizes[n - 1 : n + 1], curve.passing[n - 1 : n + 1]
    if more > less:
        share = min((percent + ROUNDING - less) / (more - less), 1)
        coarsest = max(coarsest, small + share * (large - small))
    return Interval(value, finest * (1 - DRAWING), coarsest * (1 + DRAWING))


def _sizes(curve: Grading, stated: dict[str, StatedNumber]) -> Iterator[Finding]:
    sizes = {name: _size_at(curve, percent) for name, percent in _SIZES.items()}
    for name in _SIZES:
        if figure := stated.get(name):
            yield from differs(figure, sizes[name], _CURVE, _other_size(figure, sizes))
    d10, d30, d60 = sizes["D10"], sizes["D30"], sizes["D60"]
    if not (d10 and d30 and d60 and d10.low):
        return
    found = coefficients(d10.value, d30.value, d60.value)
    least, most = (
        coefficients(d10.high, d30.low, d60.low),
        coefficients(d10.low, d30.high, d60.high),
    )
    if (figure := stated.get("UC")) and found[0] and least[0] and most[0]:
        yield from differs(figure, Interval(found[0], least[0], most[0]), _CURVE)
    if (figure := stated.get("CC")) and found[1]:
        low, high = d30.low**2 / (d10.high * d60.high), d30.high**2 / (d10.low * d60.low)
        yield from differs(figure, Interval(found[1], low, high), _CURVE)


def _other_size(stated: StatedNumber, sizes: dict[str, Interval | None]) -> Text | None:
    for name, size in sizes.items():
        if size and size.holds(stated.value, stated.slack):
            return OTHER_SIZE.fill(other=name)
    return None


def _sums(stated: dict[str, StatedNumber]) -> Iterator[Finding]:
    """Checks that fractions add up, where no curve settles them."""
    fines = ("FINE",) if "FINE" in stated else ("SILT", "CLAY")
    if stated.keys() >= {"GRAV", "SAND", *fines}:
        parts = [stated[name] for name in ("GRAV", "SAND", *fines, "VCRE") if name in stated]
        total, allowed = sum(part.value for part in parts), ROUNDING * len(parts) + READING
        if total - 100 > allowed or ("VCRE" in stated and 100 - total > allowed):
            what = _("The fractions add up to {total}.").fill(total=Measure(total, "%"))
            cause = _("One of them was probably mistyped, or counted twice.")
            yield impossible(parts[0], what, cause, abs(total - 100) / allowed)
            return
    if stated.keys() >= {"SILT", "CLAY", "FINE"}:
        total = stated["SILT"].value + stated["CLAY"].value
        found = Interval(total, total, total).widened(2 * ROUNDING + READING)
        yield from differs(stated["FINE"], found, (stated["SILT"], stated["CLAY"]))


def _chart(curve: Grading, stated: dict[str, StatedNumber]) -> Chart:
    marks = [(stated[name].value, float(p)) for name, p in _SIZES.items() if name in stated]
    left = 100.0
    for name in ("VCRE", "GRAV", "SAND", "SILT"):
        if name not in stated and name != "VCRE":
            break
        left -= stated[name].value if name in stated else 0
        if name in stated and (bound := _FRACTIONS[name][1]):
            marks.append((bound[0], left))
    traces = [Trace("joined", curve.sizes, curve.passing, _("Readings"))]
    if marks := [mark for mark in marks if mark[0] > 0]:
        sizes, passing = zip(*marks, strict=True)
        traces.append(Trace("flagged", sizes, passing, _("As stated")))
    size = Axis(_("particle size"), "mm", "log", shown_in="mm")
    return Chart("grading", _("Grading curve"), size, Axis(_("passing"), "%"), traces)
