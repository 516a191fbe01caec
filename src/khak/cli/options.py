"""What the commands share: their common options, and reading and printing."""

import json
import os
import sys
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from khak.cli.progress import bar
from khak.core.text import Text, _
from khak.core.units import System
from khak.labbook import read_book
from khak.language.catalogue import Language
from khak.language.locale import Locale
from khak.project.model import Project, Sample, Test
from khak.reader.read import read_project


def _language_asked() -> Language:
    """Help is worded before the arguments are parsed, so `--lang` is looked for by hand."""
    words = [word for argument in sys.argv for word in argument.split("=")]
    asked = words[words.index("--lang") + 1 :][:1] if "--lang" in words else []
    return "fa" if (asked or [os.environ.get("KHAK_LANG", "")]) == ["fa"] else "en"


HELP_LOCALE = Locale(_language_asked())


def helping(text: Text) -> str:
    return HELP_LOCALE.format(text)


Paths = Annotated[
    list[Path],
    typer.Argument(
        metavar="PATH",
        exists=True,
        help=helping(_("Sheets, workbooks, folders of them, AGS files or a lab book.")),
    ),
]
Lang = Annotated[
    Language, typer.Option("--lang", envvar="KHAK_LANG", help=helping(_("English or Persian.")))
]
Units = Annotated[
    System,
    typer.Option("--units", envvar="KHAK_UNITS", help=helping(_("SI, inch-pound or kgf units."))),
]
AsJson = Annotated[bool, typer.Option("--json", help=helping(_("Print JSON.")))]
FormFile = Annotated[
    list[Path] | None,
    typer.Option(
        "--form",
        exists=True,
        dir_okay=False,
        help=helping(_("A TOML file that says where the readings stand in your own form.")),
    ),
]
InBook = Annotated[
    str | None,
    typer.Option(
        "--project",
        metavar="NAME",
        help=helping(_("Which project to read, in a lab book that has several.")),
    ),
]


def load(
    paths: list[Path],
    forms: list[Path] | None,
    locale: Locale,
    in_book: str | None = None,
    uncertainty: bool = False,
) -> Project:
    """Read and reduce what the command line names."""
    with bar(_("Reducing the tests"), locale) as progress:
        project = read_project(paths, forms or (), partial(read_book, project=in_book), progress)
    if not uncertainty:
        return project
    from khak.project.uncertainty import with_uncertainty

    with bar(_("Finding the uncertainties"), locale) as progress:
        return with_uncertainty(project, progress)


def print_json(document: dict[str, Any]) -> None:
    print(json.dumps(document, ensure_ascii=False, allow_nan=False))


def finish(project: Project, strict: bool = False) -> None:
    """Exit with 1 if a sheet was not reduced or, when strict, if a test must be repeated."""
    failing = ("error", "repeat") if strict else ("error",)
    owners: list[Project | Test | Sample] = [project, *project.tests, *project.samples]
    if any(check.level in failing for owner in owners for check in owner.checks):
        raise typer.Exit(1)
