"""Recognises the name of a standard."""

import re
from typing import Any

from khak.core.checks import Check, warning
from khak.core.method import SheetType
from khak.core.normalise import plain_text
from khak.core.text import _
from khak.project.header import Header


def names_standard(typed: str, standard: str) -> bool:
    """Whether "BS EN ISO 17892-4:2016" or "d 698-12" means a standard as khak names it."""
    body, _space, designation = standard.partition(" ")
    parts = re.findall(r"[a-z]+|\d+", designation.casefold())
    number = r"\W*".join(parts)
    start = rf"{body.casefold()}\D*?" if parts[0].isdigit() else r"(?:(?<![a-z])|astm|aashto)"
    return bool(re.search(rf"{start}{number}(?!\d)", plain_text(typed).casefold()))


def standard_of(
    header: Header, sheet_type: SheetType[Any], implied: str | None
) -> tuple[str, list[Check]]:
    """khak's name for the sheet's standard, "ASTM D698" for "astm d 698-12", and any warning."""
    known = sheet_type.standards
    default = implied or next(iter(known), "")
    if not known or not header.standard:
        return default, []
    for standard in known:
        if names_standard(header.standard, standard):
            return standard, []
    message = _('khak does not know "{found}" for this test and followed {used}. It knows {known}.')
    at, found = header.cell("standard"), header.standard
    return default, [
        warning("unknown_standard", message, at, found=found, used=default, known=known)
    ]
