"""khak audit"""

from pathlib import Path
from typing import Annotated

import typer

from khak.cli.options import AsJson, Lang, Units, finish, helping, print_json
from khak.cli.reporting import PaperSize, kind_of
from khak.core.checks import Refusal
from khak.core.text import _
from khak.formats.output import write_whole
from khak.language.locale import Locale
from khak.reader.discover.files import Disk

HELP = _("Recompute what AGS files report, and list the results that cannot be right.")


def audit(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE",
            exists=True,
            help=helping(_("AGS3 or AGS4 files, or folders of them.")),
        ),
    ],
    as_json: AsJson = False,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            dir_okay=False,
            help=helping(_("Write the findings with their charts to this .pdf file.")),
        ),
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help=helping(_("Exit with 1 also if anything is found.")))
    ] = False,
    paper: PaperSize = "a4",
    lang: Lang = "en",
    units: Units = "si",
) -> None:
    from khak.audit import audit as audit_of
    from khak.report import audit as views

    locale = Locale(lang, units)
    if output:
        kind_of(output, [".pdf"], locale)
    names = [str(file) for path in files for file in _files(path)]
    found = audit_of([(name, Disk().read(name)) for name in names])
    if output:
        write_whole(output, views.audit_pdf(found, locale, paper=paper), found.project.inputs)
    if as_json:
        print_json(views.audit_json(found, locale))
    elif output:
        print(output)
    else:
        from khak.report.terminal import show

        show(views.audit_blocks(found), locale)
    if strict and (found.findings or found.checks):
        raise typer.Exit(1)
    finish(found.project)


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    if not (inside := sorted(p for p in path.rglob("*.[aA][gG][sS]") if p.is_file())):
        raise Refusal("no_ags_files", _("{path} holds no .ags file."), path=str(path))
    return inside
