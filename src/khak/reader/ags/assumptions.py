"""What khak had to assume to reduce a test of an AGS file."""

from collections.abc import Iterator

from khak.core.checks import Check, note, warning
from khak.core.rounding import Measure
from khak.core.text import _
from khak.formats.ags.rows import line_ranges
from khak.reader.ags.drafts import Draft
from khak.reader.ags.kinds import drainage_of
from khak.reader.ags.points import back_pressure
from khak.reader.ags.reported_tests import ReportedTest

_BACK_PRESSURE = 200.0  # kPa; a lower cell pressure leaves no room for a usual back pressure


def assumptions(test: ReportedTest, draft: Draft, standard: str | None) -> Iterator[Check]:
    """Notes, and warnings where a main result rests on the guess. `standard` is one assumed."""
    if standard:
        message = _("The file names no standard that khak has for this test; {used} was followed.")
        yield note("assumed", message, test.general.cell, used=standard)
    kind = " ".join(test.general.words.get(name, "") for name in ("TYPE", "METH")).upper()
    if test.group == "PTST" and "CONST" not in kind and "FALL" not in kind:
        message = _("The file does not say how the head was applied; it was taken as constant.")
        yield note("assumed", message, test.general.cell)
    solids = (line.figures["PDEN"] for line in test.lines if "PDEN" in line.figures)
    if assumed := next((figure for figure in solids if figure.assumed), None):
        message = _("The laboratory assumed the particle density of {value}.")
        yield note("assumed", message, assumed.cell, value=Measure(assumed.value, assumed.unit))
    if draft.test.startswith("triaxial") and drainage_of(test.general) is None:
        yield from _drainage(test, draft)
    if draft.test == "triaxial cd":
        yield from _pore_pressure(draft)
    if draft.test == "triaxial cu":
        yield from _zero_pore_pressure(draft)
    if any(line.doubts for line in test.lines):
        used = set(draft.figures())
        doubts = (
            c for line in test.lines for n, c in line.doubts.items() if line.figures[n] in used
        )
        yield from dict.fromkeys(doubts)


def _drainage(test: ReportedTest, draft: Draft) -> Iterator[Check]:
    rows, at = [line for line, _values in draft.rows], test.general.cell
    if draft.test == "triaxial uu":
        if rows[0].origin == "TRIX":  # AGS3 has drained tests there too
            message = _(
                "The file gives neither the drainage nor a pore pressure; the test was taken as "
                "undrained. If it was drained, it gives no undrained strength. Ask the laboratory."
            )
            yield warning("drainage_assumed", message, at)
    elif draft.test == "triaxial cd" and any("PWPF" not in line.figures for line in rows):
        message = _(
            "The file gives neither the drainage nor a pore pressure at failure; the test was "
            "taken as drained. If it was undrained, this envelope is not the effective one. Ask "
            "the laboratory."
        )
        yield warning("drainage_assumed", message, at)
    else:  # the effective stresses are measured, so the envelope is the same either way
        message = _("The file does not give the drainage; it was told from the pore pressures.")
        yield note("drainage_assumed", message, at)


def _zero_pore_pressure(draft: Draft) -> Iterator[Check]:
    rows = (line for line, _values in draft.rows)
    if zeros := [line for line in rows if line.number("PWPF") == 0 and back_pressure(line)]:
        message = _(
            "The pore pressure falls from the back pressure to exactly 0: lines {lines}. If 0 "
            "means that it was not measured, the effective envelope is wrong. Ask the laboratory."
        )
        lines = line_ranges(line.cell for line in zeros)
        yield warning("pore_pressure_assumed", message, zeros[0].cell, lines=lines)


def _pore_pressure(draft: Draft) -> Iterator[Check]:
    """Of a drained test, where the file does not give it at failure."""
    rows = [line for line, _values in draft.rows]
    if backed := [line for line in rows if not line.number("PWPF") and back_pressure(line)]:
        message = _("The pore pressure at failure was taken as the back pressure: lines {lines}.")
        lines = line_ranges(line.cell for line in backed)
        yield note("pore_pressure_assumed", message, backed[0].cell, lines=lines)
    if bare := [
        line for line in rows if "PWPF" not in line.figures and back_pressure(line) is None
    ]:
        message = _(
            "The file gives no back pressure, so the cell pressure was taken as effective: lines "
            "{lines}. If it includes one, the envelope is too low."
        )
        room = min(line.number("CELL") or 0 for line in bare) > _BACK_PRESSURE
        lines = line_ranges(line.cell for line in bare)
        level = warning if room or len(bare) < len(rows) else note
        yield level("pore_pressure_assumed", message, bare[0].cell, lines=lines)
