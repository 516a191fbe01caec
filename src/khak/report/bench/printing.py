"""Sets the bench's papers with typst. They get their words as JSON, so none is read as markup."""

from pathlib import Path

import segno

from khak.language.locale import Locale
from khak.report.document import Json
from khak.report.typesetting import compiled

_QUIET = 2  # modules of white round a code, to which the paper's own margin adds


def qr_svg(address: str) -> str:
    """A QR code that still reads with a seventh of it soiled."""
    svg: str = segno.make_qr(address, error="m").svg_inline(border=_QUIET, omitsize=True)
    return svg.replace("<svg ", '<svg xmlns="http://www.w3.org/2000/svg" ', 1)


def typeset(template: str, paper: Json, locale: Locale) -> bytes:
    paper = paper | {"language": locale.language}
    return compiled(Path(__file__).with_name(template), "paper", paper)
