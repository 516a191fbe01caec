"""What the audit reads from a file beside its tests: numbers as typed, and the logs of holes."""

from bisect import bisect_right
from functools import cached_property
from typing import NamedTuple

from khak.core.numerals import sure_number
from khak.formats.ags.rows import StatedNumber
from khak.formats.ags.syntax import groups_in
from khak.reader.ags.reported_tests import AgsFile, grouped


class Stratum(NamedTuple):
    hole: str
    top: float  # m
    base: float
    description: str


class FileText:
    """An AGS file's text. Its logs are read only when a value is in doubt."""

    def __init__(self, delivery: AgsFile, content: bytes):
        self._source, self._groups = delivery.source, delivery.contents.groups
        self._content = content

    def typed(self, figure: StatedNumber) -> str:
        """A number as it stands in the file, in the file's own unit."""
        headings, row = self._rows.get(figure.cell.row, ([], []))
        return row[headings.index(figure.heading)].strip() if figure.heading in headings else ""

    def stratum(self, hole: str, depth: float) -> Stratum | None:
        log = self._logs.get(hole, [])
        n = bisect_right(log, depth, key=lambda stratum: stratum.top)
        return log[n - 1] if n and depth <= log[n - 1].base else None

    @cached_property
    def _rows(self) -> dict[int, tuple[list[str], list[str]]]:
        return {line: (group.headings, row) for group in self._groups for line, row in group.rows}

    @cached_property
    def _logs(self) -> dict[object, list[Stratum]]:
        strata = []
        for group in groups_in(self._source, self._content, {"GEOL"})[1]:
            for _line, row in group.rows:
                fields = dict(zip(group.headings, map(str.strip, row), strict=True))
                top, base = (sure_number(fields.get(end, "")) for end in ("GEOL_TOP", "GEOL_BASE"))
                hole = fields.get("LOCA_ID") or fields.get("HOLE_ID")
                if hole and top is not None and base is not None:
                    strata.append(Stratum(hole, top.value, base.value, fields.get("GEOL_DESC", "")))
        return {**grouped(sorted(strata), lambda stratum: stratum.hole)}
