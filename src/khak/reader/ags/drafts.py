"""What each kind of AGS test puts on a sheet: the readings, from which khak redoes the results."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from khak.core.rounding import Measure
from khak.formats.ags.dictionary import FIELD_TYPES
from khak.formats.ags.rows import NON_PLASTIC, DataRow, StatedNumber
from khak.mechanics.water import water_density
from khak.reader.ags import points
from khak.reader.ags.kinds import drainage_of
from khak.reader.ags.reported_tests import ReportedTest

Values = dict[str, StatedNumber | Measure | str]  # by label

_GRAVITY = {"PDEN": "specific gravity"}
_STATE = {
    **dict.fromkeys(("MC", "MCI", "IMC", "IWC"), "water content"),
    **{"BDEN": "bulk density", "IDEN": "bulk density", "DDEN": "dry density"},
    **_GRAVITY,
}
_SIZE = {"SDIA": "diameter", "DIA": "diameter", "SLEN": "height", "LEN": "height", "HIGT": "height"}
_FAILURE = {"CELL": "cell pressure", "DEVF": "deviator stress", "STRN": "strain"}


class Draft(NamedTuple):
    """A sheet but for its header."""

    test: str
    values: Values
    rows: tuple[tuple[DataRow, Values], ...] = ()
    behind: tuple[StatedNumber, ...] = ()  # numbers from which some of those were worked out

    def figures(self) -> Iterator[StatedNumber]:
        """Every number of the file that reaches the sheet."""
        yield from self.behind
        for values in (self.values, *(row for _line, row in self.rows)):
            yield from (value for value in values.values() if isinstance(value, StatedNumber))


def draft_of(test: ReportedTest) -> Draft | None:
    """None where the rows hold nothing to reduce."""
    return _DRAFTERS[test.group](test)


def _pick(line: DataRow, labels: dict[str, str]) -> Values:
    return {
        label: given
        for name, label in labels.items()
        if (given := line.figures.get(name) or line.words.get(name))
    }


def _state(line: DataRow) -> Values:
    """The dry density is worked out again wherever the row allows it."""
    values = _pick(line, _STATE)
    if values.keys() >= {"water content", "bulk density"}:
        values.pop("dry density", None)
    return values


def _stresses(**pressures: float | None) -> Values:
    return {
        name.replace("_", " "): Measure(pressure, "kPa")
        for name, pressure in pressures.items()
        if pressure is not None
    }


def _specimens(name: str, rows: list[tuple[DataRow, Values]], values: Values) -> Draft | None:
    """The rows under the file's own numbers, unless those are missing or repeat."""
    names = [line.words.get("TESN", "") for line, _values in rows]
    if "" in names or len(set(names)) < len(names):
        names = [str(number + 1) for number in range(len(rows))]
    named = [(line, row | {"specimen": n}) for n, (line, row) in zip(names, rows, strict=True)]
    return Draft(name, values, tuple(named)) if rows else None


def _having(test: ReportedTest, *names: str) -> list[DataRow]:
    return [point for point in test.points if point.figures.keys() >= set(names)]


def _alone(name: str, labels: dict[str, str]) -> Callable[[ReportedTest], Draft | None]:
    def draft(test: ReportedTest) -> Draft | None:
        return Draft(name, values) if (values := _pick(test.general, labels)) else None

    return draft


def _water_content(test: ReportedTest) -> Draft | None:
    values = _pick(test.general, {"MC": "water content", "TEMP": "oven temperature"})
    return Draft("water content", values) if "water content" in values else None


def _density(test: ReportedTest) -> Draft | None:
    values = _state(test.general)
    return Draft("density", values) if values.keys() & {"bulk density", "dry density"} else None


def _particle_density(test: ReportedTest) -> Draft | None:
    if (stated := test.general.figures.get("PDEN")) is None or stated.assumed:
        return None
    gravity = stated._replace(value=stated.value / water_density(20.0))
    return Draft("specific gravity", {"specific gravity": gravity})


def _limits(test: ReportedTest) -> Draft | None:
    values = _pick(test.general, {"LL": "liquid limit", "PL": "plastic limit"})
    if "plastic limit" not in values and (values or test.general.get("PI") == NON_PLASTIC):
        values |= _pick(test.general, {"PI": "plasticity index"})
    return Draft("atterberg limits", values) if values else None


def _grading(test: ReportedTest) -> Draft | None:
    labels = {"SIZE": "sieve", "PERP": "passing"}
    rows = tuple((point, _pick(point, labels)) for point in _having(test, *labels))
    return Draft("sieve", {}, rows) if rows else None


def _compaction(test: ReportedTest) -> Draft | None:
    rows = tuple((point, _pick(point, _STATE)) for point in _having(test, "MC", "DDEN"))
    values = _pick(test.general, _GRAVITY)
    rammer = " ".join(test.general.words.get(name, "") for name in ("TYPE", "METH"))
    if found := re.search(r"([24])\.5\s*kg", rammer, re.IGNORECASE):
        values["effort"] = "standard effort" if found[1] == "2" else "modified effort"
    if not rows:
        values |= _pick(test.general, {"MAXD": "max dry density", "MCOP": "optimum water content"})
    return Draft("compaction", values, rows) if rows or "max dry density" in values else None


def _faces(mould: DataRow) -> Iterator[tuple[DataRow, Values]]:
    for name, other, face in (("TOP", "BASE", "top face"), ("BASE", "TOP", "base face")):
        if name in mould.figures:
            own = {heading: figure for heading, figure in mould.figures.items() if heading != other}
            values = _state(mould) | _pick(mould, {name: "CBR", "SWEL": "heave"})
            if swell := re.search(r"swell (-?\d+\.\d+) %", mould.words.get("SKDT", "")):
                values["swell"] = Measure(float(swell[1]), "%")  # the file has no mould's height
            yield replace(mould, figures=own), values | {"face": face}


def _cbr(test: ReportedTest) -> Draft | None:
    return _specimens("cbr", [face for mould in test.points for face in _faces(mould)], {})


def _oedometer(test: ReportedTest) -> Draft | None:
    rates = {"CVRT": "cv root time", "CVLG": "cv log time", "INSC": "secondary compression index"}
    rows = tuple(
        (point, _pick(point, {"INCF": "stress", **rates}) | {"void ratio": end})
        for point, end in zip(test.points, points.void_ratios(test.points), strict=False)
        if end and "INCF" in point.figures
    )
    values = _state(test.general) | _pick(test.general, _SIZE)
    if not rows:
        return _alone("swell", {"SPRS": "swell pressure"})(test)
    rows = tuple((p, row | {"increment": str(n)}) for n, (p, row) in enumerate(rows, 1))
    if first := test.general.figures.get("IVR") or rows[0][0].figures.get("IVR"):
        values["initial void ratio"] = first
    return Draft("oedometer", values, rows)


def _shear_box(test: ReportedTest) -> Draft | None:
    labels = {
        "NORM": "normal stress",
        "PEAK": "peak shear stress",
        "RES": "residual shear stress",
        "PDIS": "displacement at peak",
        "HGT": "height",
    }
    sheared = [point for point in _having(test, "NORM") if point.figures.keys() & {"PEAK", "RES"}]
    return _specimens("direct shear", [(p, _pick(p, labels) | _state(p)) for p in sheared], {})


def _cylinder(point: DataRow, labels: dict[str, str]) -> tuple[DataRow, Values]:
    return point, _pick(point, _SIZE | labels) | _state(point)


def _triaxial(name: str, test: ReportedTest, rows: list[tuple[DataRow, Values]]) -> Draft | None:
    """Files repeat a multistage specimen's state at each stage, where only the first counts."""
    if not re.match(r"\w+M\b", _code(test)):
        return _specimens(name, rows, {})
    later = [
        (line, {label: value for label, value in row.items() if label not in _STATE.values()})
        for line, row in rows[1:]
    ]
    return _specimens(name, rows[:1] + later, {"multistage": "yes"})


def _code(test: ReportedTest) -> str:
    return test.general.words.get("TYPE", "").upper()


def _total_stress(test: ReportedTest) -> Draft | None:
    failed = _having(test, "DEVF")
    if _code(test).startswith("UNC") and not any(point.number("CELL") for point in failed):
        rows = [_cylinder(point, {"DEVF": "axial stress", "STRN": "strain"}) for point in failed]
        for point, values in rows:
            if point.words.get("REM", "").casefold() == "remoulded":
                values["remoulded"] = "yes"
        return _specimens("unconfined compression", rows, {})
    return _triaxial("triaxial uu", test, [_cylinder(point, _FAILURE) for point in failed])


def _effective_stress(test: ReportedTest) -> Draft | None:
    failed = _having(test, "DEVF")
    if drainage_of(test.general) == "UU" and not any(point.number("PWPF") for point in failed):
        return _total_stress(test)  # whatever its group, it has no effective stresses
    drained, rows, behind = points.drained(test), [], []
    for point in failed:
        pore = points.pore_pressure(test, point)
        if drained:
            pressures = _stresses(back_pressure=pore)
        else:
            pressures = _stresses(back_pressure=points.back_pressure(point), pore_pressure=pore)
        if "PWPF" in point.figures:
            behind.append(point.figures["PWPF"])
        if not (drained and point.number("PWPF")):
            behind += points.behind_back_pressure(point)
        rows.append((point, _cylinder(point, _FAILURE)[1] | pressures))
    draft = _triaxial("triaxial cd" if drained else "triaxial cu", test, rows)
    return draft._replace(behind=tuple(behind)) if draft else None


def _unconfined(test: ReportedTest) -> Draft | None:
    specimens = [line for line in test.lines if "UCS" in line.figures]
    rows = [_cylinder(line, {"UCS": "axial stress", "STRA": "strain"}) for line in specimens]
    return _specimens("unconfined compression", rows, {})


def _permeability(test: ReportedTest) -> Draft | None:
    values = _pick(test.general, {"K": "permeability", "DIAM": "diameter", "LEN": "length"})
    falling = "FALL" in f"{_code(test)} {test.general.words.get('METH', '').upper()}"
    name = "falling head" if falling else "constant head"
    return Draft(name, values | _state(test.general)) if "permeability" in values else None


def _field_density(test: ReportedTest) -> Draft | None:
    name = next((name for name, code in FIELD_TYPES.items() if code[:3] in _code(test)), None)
    if name is None:  # a core cutter, or no telling
        return _density(test)
    values = _state(test.general) | _pick(test.general, {"TESN": "position"})
    return Draft(name, values) if "bulk density" in values else None


_DRAFTERS: dict[str, Callable[[ReportedTest], Draft | None]] = {
    "LNMC": _water_content,
    "LDEN": _density,
    "LPDN": _particle_density,
    "LLPL": _limits,
    "LSLT": _alone("shrinkage limit", {"SLIM": "shrinkage limit"}),
    "GRAG": _grading,
    "CMPG": _compaction,
    "CBRG": _cbr,
    "CONG": _oedometer,
    "SHBG": _shear_box,
    "TRIG": _total_stress,
    "TREG": _effective_stress,
    "LUCT": _unconfined,
    "PTST": _permeability,
    "RELD": _alone("relative density", {"DMAX": "max dry density", "DMIN": "min dry density"}),
    "IDEN": _field_density,
}
