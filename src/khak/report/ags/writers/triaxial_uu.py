"""A UU triaxial test as TRIG and TRIT."""

from collections.abc import Iterator, Sequence
from typing import Any, cast

from khak import results
from khak.formats.ags.writing import OutputRow
from khak.methods.strength import EXTENSION
from khak.methods.strength.shared.triaxial.sheet import Triaxial
from khak.methods.strength.triaxial_uu import TriaxialUu
from khak.methods.strength.unconfined_compression.sheet import Unconfined
from khak.project.model import Sample, Test
from khak.report.ags.rows import TestRows, numbered


def rows(test: Test, sample: Sample | None) -> Iterator[TestRows]:
    stages = "M" * test.readings_as(Triaxial).multistage
    specimens = test.result_as(results.TriaxialUuResult).specimens
    for kind, pulled in (("UU", False), ("UUE", True)):
        if alike := [one for one in specimens if (one.loading == EXTENSION) == pulled]:
            yield TestRows("TRIG", {"TYPE": kind + stages}, cylinders(test, alike))


def failure_modes(test: Test) -> dict[str, str]:
    """By the specimen's name, with the capital that AGS gives its own."""
    specimens = cast("TriaxialUu | Unconfined", test.readings).specimens
    return {s.specimen: mode[0].upper() + mode[1:] for s in specimens if (mode := s.failure_mode)}


def cylinders(test: Test, specimens: Sequence[Any]) -> list[OutputRow]:
    modes = failure_modes(test)
    return [row | {"MODE": modes.get(str(row["TESN"]))} for row in numbered("TRIT", specimens)]
