"""A specimen's water content, densities, void ratio and saturation, against each other."""

from collections.abc import Iterator

from khak.audit.findings import (
    MISCOPIED,
    Finding,
    Interval,
    differs,
    impossible,
    propagated,
    shown,
    worst_of,
)
from khak.core.rounding import WHOLE, Measure
from khak.core.text import _
from khak.formats.ags.rows import DataRow, StatedNumber
from khak.mechanics import phases
from khak.reader.ags.reported_tests import ReportedTest, grouped

TRIMMINGS = 0.03  # of a dry density: the water content may be the trimmings', not the specimen's
MOST_SATURATION = 110.0  # %, with every input at its kindest
HEAVY_SOLIDS = 2.8  # Mg/m3: what a particle density that was not measured could well be

WATERS = ("MC", "MCI", "IMC", "IWC", "MCT", "MCBT")


def state(test: ReportedTest, heavy: float = HEAVY_SOLIDS) -> Iterator[Finding]:
    """The first fault of each specimen: its other values follow from that one.

    `heavy` is the most that a particle density could well be where none was measured.
    """
    found = [f for line in test.lines if (f := next(_faults(test, line, heavy), None))]
    for same in grouped(found, lambda finding: finding.check.id).values():
        yield from worst_of(same)


def _faults(test: ReportedTest, line: DataRow, heavy: float) -> Iterator[Finding]:
    figures = line.figures
    bulk, dry = figures.get("BDEN"), figures.get("DDEN")
    if dry is None and bulk is None:
        return
    waters = [figures[name] for name in WATERS if name in figures]
    if line.group == "CBRT" and "NMC" in test.general.figures:
        waters.append(test.general.figures["NMC"])
    solids = figures.get("PDEN") or test.general.figures.get("PDEN")
    voids = figures.get("IVR") or figures.get("VOID")
    if bulk and dry:
        yield from _densities(bulk, dry, waters, soaked="SKDT" in line.words)
    if voids and dry and solids:
        found = propagated(phases.void_ratio, dry, solids)
        room = TRIMMINGS * (1 + voids.value)
        yield from differs(voids, found and found.widened(room), (dry, solids))
    if dry and waters and "SKDT" not in line.words:
        driest = min(waters, key=lambda water: water.value)
        yield from beyond_saturation(driest, dry, solids, heavy)
        if solids and (stated := figures.get("SATR")):
            yield from _saturation(stated, driest, dry, solids)
    elif bulk and waters and not dry and line.group != "CBRT":
        yield from _too_heavy(bulk, min(waters, key=lambda water: water.value), solids, heavy)


def _too_heavy(
    bulk: StatedNumber, water: StatedNumber, solids: StatedNumber | None, heavy: float
) -> Iterator[Finding]:
    """Saturation, where the file gives the bulk density alone."""
    dry = bulk._replace(value=phases.dry(bulk.value, water.value))
    for found in beyond_saturation(water, dry, solids, heavy):
        what = _("{heading} is {stated}, more than soil with {water} of water can weigh.")
        what = what.fill(heading=bulk.heading, stated=shown(bulk), water=shown(water))
        yield impossible(bulk, what, found.cause, found.excess)


def _densities(
    bulk: StatedNumber, dry: StatedNumber, waters: list[StatedNumber], soaked: bool
) -> Iterator[Finding]:
    spans = [span for water in waters if (span := propagated(phases.dry, bulk, water))]
    if dry.value - dry.slack > bulk.value + bulk.slack:
        what = _("{heading} is {stated}, more than the bulk density of {bulk}.")
        what = what.fill(heading=dry.heading, stated=shown(dry), bulk=shown(bulk))
        swapped = waters and propagated(phases.dry, dry, waters[0])
        cause = MISCOPIED
        if swapped and swapped.widened(share=TRIMMINGS).holds(bulk.value):
            cause = _("The bulk and dry densities were probably swapped.")
        yield impossible(dry, what, cause, 1 + (dry.value / bulk.value - 1) / TRIMMINGS)
    elif spans:
        found = spans[0].including(*spans)
        if soaked:  # its water content before soaking may not be in the file
            found = found.including(Interval(bulk.value, bulk.value, bulk.value))
        same = _("The bulk density was probably entered as the dry density.")
        found = found.widened(share=TRIMMINGS)
        yield from differs(dry, found, (bulk, waters[0]), same if dry.value == bulk.value else None)


def _saturation_of(water: float, dry: float, solids: float) -> float:
    return phases.saturation(water, phases.void_ratio(dry, solids), solids)


def _saturation(
    stated: StatedNumber, water: StatedNumber, dry: StatedNumber, solids: StatedNumber
) -> Iterator[Finding]:
    found = propagated(_saturation_of, water, dry, solids)
    if found and not (stated.value == 100 and found.value > 100):  # many cap it
        yield from differs(stated, found.widened(share=0.1), (water, dry, solids))


def beyond_saturation(
    water: StatedNumber, dry: StatedNumber, solids: StatedNumber | None, heavy: float = HEAVY_SOLIDS
) -> Iterator[Finding]:
    """More water than the voids can hold, whatever the rounding."""
    measured = solids is not None and not solids.assumed
    taken = solids.value if solids else heavy
    heaviest = taken + 0.05 if measured else max(taken, heavy)
    loosest, driest = dry.value - dry.slack, max(water.value - water.slack, 0)
    if loosest <= phases.dry_density_at(driest, heaviest, MOST_SATURATION):
        return
    values = {"heading": dry.heading, "stated": shown(dry), "solids": Measure(taken, "Mg/m3")}
    cause = _("The density, the water content or the particle density is wrong.")
    if dry.value >= taken:
        what = _("{heading} is {stated}, which leaves no voids between particles of {solids}.")
        yield impossible(dry, what.fill(**values), cause, 10)
        return
    saturation = _saturation_of(water.value, dry.value, taken)
    what = _(
        "{heading} is {stated}: with {water} of water and particles of {solids} the soil would be "
        "{saturation} saturated."
    ).fill(**values, water=shown(water), saturation=Measure(saturation, "%", WHOLE))
    yield impossible(dry, what, cause, min((saturation - 100) / (MOST_SATURATION - 100), 10))
