"""khak backup"""

import datetime as dt
from pathlib import Path

from khak.cli import options
from khak.cli.books import BOOK, need_suffix
from khak.cli.options import ANY_PATH, EXISTING_FILE, argument
from khak.cli.parsing import command
from khak.core.text import _
from khak.labbook.store import SUFFIX, LabBook
from khak.language.catalogue import Language


@command(_("Copy a lab book safely, even while it is being served."))
@argument("book", _("The lab book."), type=EXISTING_FILE, default=BOOK)
@options.output(
    _("The copy, or a folder for a copy named by the time."), type=ANY_PATH, default=Path()
)
@options.lang
def backup(book: Path, output: Path, lang: Language) -> None:
    if output.is_dir():
        output /= f"{book.stem}-{dt.datetime.now():%Y-%m-%d-%H%M%S}{SUFFIX}"
    with LabBook(book, read_only=True, upgrade=False) as opened:
        opened.back_up(need_suffix(output))
    print(output)
