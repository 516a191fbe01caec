"""What the commands that show results share."""

import sys
from collections.abc import Sequence
from pathlib import Path

from khak.cli.parsing import wrong_call
from khak.core.checks import Check
from khak.core.places import Source
from khak.core.text import _
from khak.language.locale import LEVELS, Locale, printable
from khak.project.model import Project


def tell_faults(project: Project, locale: Locale) -> None:
    """Say on standard error what was skipped, not reduced or must be repeated."""
    found: list[tuple[Source | None, Check]] = [(None, check) for check in project.checks]
    found += [
        (test.source, check)
        for test in project.tests
        for check in test.checks
        if check.level in ("repeat", "error")
    ]
    for source, check in found:
        tell(check, locale, source)


def tell(check: Check, locale: Locale, source: Source | None = None) -> None:
    place = f"{source}: " if source and not check.cell else ""
    line = f"{locale.format(LEVELS[check.level])}: {place}{locale.check(check)}"
    print(printable(line), file=sys.stderr)


def kind_of(output: Path, endings: Sequence[str]) -> str:
    """The ending of an output's name. Any other than these is a wrong call."""
    if (ending := output.suffix.lower()) not in endings:
        message = _("The name must end in: {endings}").fill(endings=list(endings))
        raise wrong_call(message, "--output")
    return ending
