"""khak demo"""

from pathlib import Path

import click

from khak.cli import options
from khak.cli.commands.report import report
from khak.cli.options import argument
from khak.cli.parsing import command
from khak.core.text import _
from khak.core.units import System
from khak.demo import demo_files
from khak.formats.output import cannot_write, write_whole
from khak.language.catalogue import Language
from khak.language.locale import Locale


@command(_("Write an example project, reduce it and write its report."))
@argument(
    "folder",
    _("Where to put it."),
    metavar="[DIR]",
    type=click.Path(file_okay=False, path_type=Path),
    default=Path("khak-demo"),
)
@options.lang
@options.units
def demo(folder: Path, lang: Language, units: System) -> None:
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
    run = click.get_current_context().invoke
    run(report, paths=[sheets], output=folder / "report.pdf", forms=(), lang=lang, units=units)
