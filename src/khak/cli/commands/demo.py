"""khak demo"""

from pathlib import Path
from typing import Annotated

import typer

from khak.cli.commands.report import report
from khak.cli.options import Lang, Units, helping
from khak.core.text import _
from khak.demo import demo_files
from khak.formats.output import cannot_write, write_whole
from khak.language.locale import Locale

HELP = _("Write an example project, reduce it and write its report.")


def demo(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", file_okay=False, help=helping(_("Where to put it.")))
    ] = Path("khak-demo"),
    lang: Lang = "en",
    units: Units = "si",
) -> None:
    sheets, files = folder / "sheets", demo_files()
    try:
        sheets.mkdir(parents=True, exist_ok=True)
    except OSError as cause:
        raise cannot_write(sheets, cause.strerror) from cause
    for name, content in files:
        if not (sheets / name).exists():  # one that is there may hold the user's changes
            write_whole(sheets / name, content)
    written = _('{count} example sheets are in {folder}. Try "khak reduce {folder}". The report:')
    print(Locale(lang, units).format(written.fill(count=len(files), folder=str(sheets))))
    report([sheets], folder / "report.pdf", lang=lang, units=units)
