"""Writing a comparison, a calculation or a record to the file that the user names."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated

import typer

from khak.cli.options import helping
from khak.cli.reporting import kind_of
from khak.core.text import Text, _
from khak.formats.output import write_whole
from khak.language.locale import Locale
from khak.project.model import Project
from khak.report.blocks import Block

Document = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", dir_okay=False, help=helping(_("A .pdf or .xlsx file to write."))
    ),
]


def write_document(
    path: Path,
    title: Text,
    blocks: Iterable[Block],
    locale: Locale,
    project: Project | None = None,
    inputs: Sequence[Path] = (),
) -> None:
    if kind_of(path, (".pdf", ".xlsx"), locale) == ".pdf":
        from khak.report.pdf import blocks_pdf

        content = blocks_pdf(title, blocks, locale, project=project)
    else:
        from khak.report.worksheets import blocks_workbook

        content = blocks_workbook({title: list(blocks)}, locale)
    write_whole(path, content, [*inputs, *(project.inputs if project else ())])
    typer.echo(path, err=True)
