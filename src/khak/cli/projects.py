"""What the commands that read a project share: reading it, printing JSON, and the exit status."""

import json
import sys
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from khak.cli.progress import bar
from khak.core.checks import Level
from khak.core.text import _
from khak.labbook import read_book
from khak.language.locale import Locale
from khak.project.model import Project, Sample, Test
from khak.reader.read import read_project


def load(
    paths: Sequence[Path],
    forms: Sequence[Path],
    locale: Locale,
    in_book: str | None = None,
    uncertainty: bool = False,
) -> Project:
    """Read and reduce what the command line names."""
    with bar(_("Reducing the tests"), locale) as progress:
        project = read_project(paths, forms, partial(read_book, project=in_book), progress)
    if not uncertainty:
        return project
    from khak.project.uncertainty import with_uncertainty

    with bar(_("Finding the uncertainties"), locale) as progress:
        return with_uncertainty(project, progress)


def print_json(document: dict[str, Any]) -> None:
    print(json_text(document))


def json_text(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def finish(project: Project, strict: bool = False) -> None:
    exit_on(levels_in([project, *project.tests, *project.samples]), strict)


def levels_in(owners: Iterable[Project | Test | Sample]) -> set[Level]:
    return {check.level for owner in owners for check in owner.checks}


def exit_on(levels: set[Level], strict: bool) -> None:
    """Exit with 1 if a sheet was not reduced or, when strict, if a test must be repeated."""
    if "error" in levels or (strict and "repeat" in levels):
        sys.exit(1)
