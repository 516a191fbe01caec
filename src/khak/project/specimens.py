"""Holds the specimens of a sample's tests against its water content and against each other.

They are different pieces of soil, so the limits, which are khak's own, are wide.
"""

from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

from khak.core.checks import Check, warning
from khak.core.places import Cell
from khak.core.readings import Readings, walk
from khak.core.rounding import HUNDREDTH, TENTH, Measure
from khak.core.text import _
from khak.methods import catalogue
from khak.methods.shared.specimen import SoilSpecimen
from khak.project import depths
from khak.project.model import Sample, Test

AS_SAMPLED = (*catalogue.FAMILIES[_("Consolidation")], *catalogue.FAMILIES[_("Strength")])
WATER_APART = (2.0, 10.0)  # a factor and points: two water contents that pass both disagree
DENSITY_APART = 1.3  # a factor between two bulk densities
COHESIVE = 35.0  # % fines: a coarser soil is not trimmed, but rebuilt at any water content


class Specimen(NamedTuple):
    test: Test
    water: float | None
    bulk: float | None
    readings: SoilSpecimen | None

    def cell(self, *names: str) -> Cell | None:
        given = (name for name in names if getattr(self.readings, name, None) is not None)
        return self.readings.cell(next(given, names[0])) if self.readings else None


def specimens_of(test: Test) -> list[Specimen]:
    """A test's specimens as they were set up, less the remoulded ones."""
    if not test.result or getattr(test.readings, "remoulded", False):
        return []
    found = getattr(test.result, "specimens", None) or [test.result]
    rows = [row for row in walk(test.readings_as(Readings)) if isinstance(row, SoilSpecimen)]
    return [
        Specimen(
            test,
            getattr(one, "water_content", None),
            getattr(one, "bulk_density", None),
            rows[n] if len(rows) == len(found) else None,
        )
        for n, one in enumerate(found)
        if not getattr(one, "remoulded", False)
    ]


def natural_water(sample: Sample, test: Test) -> tuple[float, Test] | None:
    """The water content nearest to a test's specimen, with its test, if it is of the same soil."""
    own = [other for other in sample.tests if other.name == "water content"]
    for other in depths.nearest_first(own, test.header.specimen_depth)[:1]:
        if depths.same_soil(test, other) and (water := getattr(other.result, "water_content", 0)):
            return water, other
    return None


def specimen_checks(sample: Sample) -> Iterator[Check]:
    """One warning at most, since a wrong mass shows in both the water and the density."""
    soil = sample.result
    rebuilt = soil.non_plastic or (soil.fines is not None and soil.fines < COHESIVE)
    kinds = ("density",) if rebuilt else ("density", *AS_SAMPLED)
    tests = (test for test in sample.tests if test.name in kinds and test.status != "repeat")
    specimens = [specimen for test in tests for specimen in specimens_of(test)]
    yield from [*_waters(sample, specimens), *_densities(specimens)][:1]


def _waters(sample: Sample, specimens: list[Specimen]) -> Iterator[Check]:
    factor, points = WATER_APART
    pairs = [
        (specimen, specimen.water, *natural)
        for specimen in specimens
        if specimen.water is not None and (natural := natural_water(sample, specimen.test))
        if natural[1].status != "repeat"
    ]
    apart = [
        (specimen, own, water, source)
        for specimen, own, water, source in pairs
        if abs(own - water) > points and max(own, water) > factor * min(own, water)
    ]
    for specimen, own, water, source in apart[:1]:
        # Several tests that all differ from the natural water content outvote it.
        outvoted = len(apart) == len(pairs) and len({pair[0].test for pair in pairs}) > 1
        at = specimen.cell("dry_soil", "tin_and_dry_soil", "water_content")
        yield warning(
            "water_content_differs",
            _(
                "A specimen in {source} has a water content of {found}, but the sample has "
                "{natural} in {other}. Unless it was remoulded or had dried, check the weighings "
                "of both."
            ),
            None if outvoted else at,
            source=specimen.test.source.short,
            found=Measure(own, "%", TENTH),
            natural=Measure(water, "%", TENTH),
            other=source.source.short,
        )


def _densities(specimens: list[Specimen]) -> Iterator[Check]:
    weighed = [(specimen.bulk, specimen) for specimen in specimens if specimen.bulk]
    middle = median(bulk for bulk, _specimen in weighed) if weighed else 1.0
    for bulk, specimen in sorted(weighed, key=lambda one: min(one[0] / middle, middle / one[0])):
        for theirs, other in weighed:
            comparable = other.test is not specimen.test and depths.same_soil(
                other.test, specimen.test
            )
            if comparable and max(bulk, theirs) > DENSITY_APART * min(bulk, theirs):
                yield warning(
                    "density_differs",
                    _(
                        "A specimen in {source} has a bulk density of {found}, but one in {other} "
                        "has {theirs}. Unless one was remoulded, check their sizes and masses."
                    ),
                    specimen.cell("wet_soil", "bulk_density", "dry_density", "dry_soil"),
                    source=specimen.test.source.short,
                    found=Measure(bulk, "Mg/m3", HUNDREDTH),
                    other=other.test.source.short,
                    theirs=Measure(theirs, "Mg/m3", HUNDREDTH),
                )
                return
