"""Atterberg limits as LLPL."""

from collections.abc import Iterator
from statistics import fmean

from khak import results
from khak.core.results import reported
from khak.formats.ags.rows import NON_PLASTIC
from khak.formats.ags.writing import OutputRow
from khak.methods.identification.atterberg_limits.devices import CONE, CONE_60, CUP
from khak.methods.identification.atterberg_limits.sheet import ONE_POINT, AtterbergLimits, FlowCurve
from khak.project.model import Sample, Test
from khak.report.ags.rows import TestRows, results_row

_CONES = {CONE: "80g/30deg", CONE_60: "60g/60deg"}


def rows(test: Test, sample: Sample | None) -> Iterator[TestRows]:
    found = test.result_as(results.AtterbergLimitsResult)
    row = results_row("LLPL", found)
    row = {name: None if isinstance(value, str) else value for name, value in row.items()}
    if row["PL"] is not None:  # a text heading, so it takes the certificate's own digits
        row["PL"] = reported(found, "plastic_limit")
    given = test.readings_as(AtterbergLimits)
    if device := found.flow.device.name if found.flow else given.device:
        row["TYPE"] = "CASAGRANDE" if device == CUP.name else "FALL CONE"
    row |= _trials(found.flow) if found.flow else {}
    if row.get("CONE") and not given.named_cone():  # it was only assumed
        row["CONE"] = None
    row["425"] = given.passing_425
    yield TestRows("LLPL", row | ({"PL": NON_PLASTIC, "PI": None} if found.non_plastic else {}))


def _trials(flow: FlowCurve) -> OutputRow:
    """AGS has a code for one point and for four, and none for any other number."""
    cone = _CONES.get(flow.device)
    if flow.procedure != ONE_POINT:
        return {"CONE": cone, "POIN": "FOUR" if len(flow.trials) == 4 else None}
    depth = fmean(flow.readings) if cone else None
    return {"CONE": cone, "POIN": "ONE", "1PRE": depth, "1PCF": flow.factor}
