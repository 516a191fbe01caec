"""Running typst. A template is given its words as JSON, so that none is read as markup."""

import json
from functools import cache
from pathlib import Path

import typst

from khak.core.checks import Refusal
from khak.core.text import _
from khak.report import typefaces
from khak.report.document import Json

_KEPT_FOR = 11  # runs, after which typst forgets the pages of an earlier one


@cache
def fonts(*own: Path) -> typst.Fonts:
    """khak's fonts, and those in a template's `own` folders."""
    folders = [typefaces.FOLDER, typefaces.symbols_folder(), *own]
    return typst.Fonts(include_system_fonts=False, font_paths=[str(f) for f in folders])


def compiled(template: Path, name: str, given: Json, *own_fonts: Path) -> bytes:
    """The PDF of a template that reads `sys.inputs.NAME`. Raises `typst.TypstError`."""
    return typst.compile(
        str(template),
        font_paths=fonts(*own_fonts),
        ignore_system_fonts=True,
        sys_inputs={name: json.dumps(given, ensure_ascii=False, allow_nan=False)},
        timestamp=0,  # the same readings give the same bytes
        pdf_tags=False,
    )


def typeset_report(report: Json, template: Path) -> bytes:
    try:
        return compiled(template, "report", report, template.parent / "fonts")
    except typst.TypstError as fault:
        raise bad_template(template, fault.diagnostic.strip()) from fault


def bad_template(template: Path, cause: str) -> Refusal:
    message = _("The report cannot be set with the template {path}: {cause}")
    return Refusal("bad_template", message, path=str(template), cause=cause)


def forget() -> None:
    """Free the pages that typst keeps. The process uses that memory again, but does not shrink."""
    for _run in range(_KEPT_FOR):
        typst.compile(b"", font_paths=fonts())
