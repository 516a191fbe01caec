"""Writing a comparison, a calculation or a record to the file that the user names."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from khak.cli.reporting import kind_of
from khak.core.text import Text
from khak.formats.output import write_whole
from khak.language.locale import Locale
from khak.project.model import Project
from khak.report.blocks import Block


def write_document(
    path: Path,
    title: Text,
    blocks: Iterable[Block],
    locale: Locale,
    project: Project | None = None,
    inputs: Sequence[Path] = (),
) -> None:
    if kind_of(path, (".pdf", ".xlsx")) == ".pdf":
        from khak.report.pdf import blocks_pdf

        content = blocks_pdf(title, blocks, locale, project=project)
    else:
        from khak.report.worksheets import blocks_workbook

        content = blocks_workbook({title: list(blocks)}, locale)
    write_whole(path, content, [*inputs, *(project.inputs if project else ())])
    print(path, file=sys.stderr)
