"""A CU or a CD triaxial test as TREG and TRET."""

from collections.abc import Iterator, Sequence
from typing import cast

from khak import results
from khak.formats.ags.writing import OutputRow
from khak.methods.strength import EXTENSION
from khak.methods.strength.shared.triaxial.reduce import TestedSpecimen
from khak.methods.strength.shared.triaxial.sheet import ConsolidatedTriaxial
from khak.methods.strength.triaxial_cd import CdSpecimen
from khak.methods.strength.triaxial_cu import CuSpecimen
from khak.project.model import Sample, Test
from khak.report.ags.rows import TestRows, entries_of, numbered, results_row


def rows(test: Test, sample: Sample | None) -> Iterator[TestRows]:
    """A TREG row has one type, so specimens in extension beside others get a row of their own."""
    found = cast("results.TriaxialCuResult | results.TriaxialCdResult", test.result)
    specimens: Sequence[CuSpecimen | CdSpecimen] = found.specimens
    main: list[tuple[TestedSpecimen, OutputRow]] = []
    apart: list[tuple[TestedSpecimen, OutputRow]] = []
    for one, specimen, row in zip(
        found.tested, specimens, numbered("TRET", specimens), strict=True
    ):
        radial, axial = specimen.consolidation_stress, specimen.axial_consolidation_stress
        row |= {"BACK": specimen.back_pressure, "CVP": axial, "CRP": radial if axial else None}
        if radial is not None:
            row["PWPI"] = specimen.cell_pressure - radial
        (apart if specimen.loading == EXTENSION != found.loading else main).append((one, row))
    general = {"TYPE": _type(test, [one for one, _row in main])} | results_row("TREG", found)
    yield TestRows("TREG", general, [row for _one, row in main], entries_of(test.readings))
    if apart:
        general = {"TYPE": _type(test, [one for one, _row in apart])}
        general |= {"COH": found.extension_cohesion, "PHI": found.extension_friction_angle}
        yield TestRows("TREG", general, [row for _one, row in apart])


def _type(test: Test, tested: Sequence[TestedSpecimen]) -> str:
    """CU or CD, unless the sheet or the readings tell of the consolidation or the loading."""
    drainage, specimens = str(test.name)[-1].upper(), [one.path.specimen for one in tested]
    stages = "M" * test.readings_as(ConsolidatedTriaxial).multistage
    anisotropic = any(one.is_anisotropic for one in tested)
    said = any(one.direction or getattr(one, "consolidation_type", None) for one in specimens)
    if not (said or anisotropic):
        return f"C{drainage}{stages}"
    path, direction = "A" if anisotropic else "I", "E" if specimens[0].sign < 0 else "C"
    return f"C{path}{drainage}{direction}{stages}"
