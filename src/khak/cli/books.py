"""What the commands that keep a lab book share."""

from pathlib import Path

import typer

from khak.cli.options import helping
from khak.core.text import _
from khak.labbook.store import SUFFIX

BOOK = Path(f"lab{SUFFIX}")


def need_suffix(path: Path) -> Path:
    """The other commands know a lab book by its name."""
    if path.suffix.lower() != SUFFIX:
        message = _("The name of a lab book ends in {suffix}, as in {example}.")
        raise typer.BadParameter(helping(message.fill(suffix=SUFFIX, example=str(BOOK))))
    return path
