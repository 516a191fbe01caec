"""What the commands that keep a lab book share."""

from pathlib import Path

from khak.cli.parsing import wrong_call
from khak.core.text import _
from khak.labbook.store import SUFFIX

BOOK = Path(f"lab{SUFFIX}")


def need_suffix(path: Path) -> Path:
    """The other commands know a lab book by its name."""
    if path.suffix.lower() != SUFFIX:
        message = _("The name of a lab book ends in {suffix}, as in {example}.")
        raise wrong_call(message.fill(suffix=SUFFIX, example=str(BOOK)))
    return path
