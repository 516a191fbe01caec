"""khak report"""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import click

from khak.cli import options
from khak.cli.options import (
    ANY_PATH,
    EXISTING_FILE,
    flag,
    option,
)
from khak.cli.parsing import command
from khak.cli.progress import bar
from khak.cli.projects import finish, load
from khak.cli.reporting import kind_of, tell_faults
from khak.core.checks import Refusal
from khak.core.text import _
from khak.core.units import System
from khak.formats.output import write_whole
from khak.language.catalogue import Language
from khak.language.locale import Locale
from khak.project.model import Project
from khak.report.paper import Paper
from khak.report.pdf import TEMPLATE, project_pdfs

_IN_PARTS = _(
    "The report is in parts, since the template {path} cannot set a large one as one file. "
    'To have one, carry your changes over to a new copy from "khak report --write-template".'
)


def _write_template(_context: click.Context, _option: click.Parameter, path: Path | None) -> None:
    if path is None:
        return
    if path.exists():
        message = _("{path} exists, and may hold your changes. Choose another name.")
        raise Refusal("template_exists", message, path=str(path))
    write_whole(path, TEMPLATE.read_bytes())
    print(path)
    sys.exit()


@command(_("Write a report, a workbook of results, or the charts alone."))
@options.paths
@options.output(_("The file to write: .pdf, .xlsx, or .svg or .png for the charts."), required=True)
@options.working
@flag("--brief", _("In a PDF, one page of results and main charts for each test."))
@flag("--parts", _("Write a PDF of over 250 tests as its summaries and parts of 100 certificates."))
@options.uncertainty
@options.paper
@option("--template", _("Your own typst template for the PDF."), type=EXISTING_FILE)
@option(
    "--write-template",
    _("Write khak's own template to this file, to start yours from."),
    type=ANY_PATH,
    is_eager=True,
    expose_value=False,
    callback=_write_template,
)
@options.forms
@options.in_book
@options.lang
@options.units
def report(
    paths: Sequence[Path],
    output: Path,
    working: bool,
    brief: bool,
    parts: bool,
    uncertainty: bool,
    paper: Paper,
    template: Path | None,
    forms: Sequence[Path],
    in_book: str | None,
    lang: Language,
    units: System,
) -> None:
    locale = Locale(lang, units)
    kind = kind_of(output, (".pdf", ".xlsx", ".svg", ".png"))
    project = load(paths, forms, locale, in_book, uncertainty)
    tell_faults(project, locale)
    if not project.tests:
        finish(project)  # an empty file must not replace an earlier one
    if kind == ".pdf":
        with bar(_("Writing the report"), locale) as progress:
            files = list(
                project_pdfs(
                    project,
                    output,
                    locale,
                    paper=paper,
                    working=working,
                    brief=brief,
                    template=template,
                    parts=parts,
                    progress=progress,
                )
            )
        if len(files) > 1 and not parts:
            print(locale.format(_IN_PARTS.fill(path=str(template))), file=sys.stderr)
        for file, content in sorted(files, key=lambda pair: pair[0] != output):
            _write(file, content, project)
    elif kind == ".xlsx":
        from khak.report.workbook import project_workbook

        _write(output, project_workbook(project, locale, working=working), project)
    else:
        _write_charts(output, "svg" if kind == ".svg" else "png", project, locale)
    finish(project)


def _write(path: Path, content: bytes, project: Project) -> None:
    write_whole(path, content, project.inputs)
    print(path)


def _write_charts(
    path: Path, kind: Literal["svg", "png"], project: Project, locale: Locale
) -> None:
    from khak.report.charts.figure import picture  # matplotlib takes half a second to import
    from khak.report.pictures import named_charts

    if not (charts := named_charts(project, path)):
        raise Refusal("no_charts", _("These tests have no charts. Write a .pdf or .xlsx instead."))
    with bar(_("Drawing the charts"), locale) as progress:
        for file, chart, subject in progress(charts):
            write_whole(file, picture(chart, locale, kind, subject), project.inputs)
    print(*(file for file, _chart, _subject in charts), sep="\n")
