"""Entries of a sheet that change its results but have no AGS heading. They end its remarks."""

import re
from collections.abc import Iterable

SheetEntry = tuple[str, str | None, str]  # label, unit and value

_LABEL = r"([A-Za-z][A-Za-z0-9 ]*?)(?: \(([^()]+)\))? = "
_ENTRIES = re.compile(rf"\[Sheet entries: ({_LABEL}.*)\]$", re.DOTALL)
_ENTRY = re.compile(rf"{_LABEL}(.*?)(?:; (?={_LABEL})|$)", re.DOTALL)


def joined(remarks: str, entries: Iterable[SheetEntry]) -> str:
    words = "; ".join(
        f"{label} ({unit}) = {value}" if unit else f"{label} = {value}"
        for label, unit, value in entries
    )
    return f"{remarks} [Sheet entries: {words}]".lstrip() if words else remarks


def split(remarks: str) -> tuple[str, list[SheetEntry]]:
    if not remarks.endswith("]") or not (found := _ENTRIES.search(remarks)):
        return remarks, []
    entries = [(entry[1], entry[2], entry[3]) for entry in _ENTRY.finditer(found[1])]
    return remarks[: found.start()].rstrip(), entries
