"""khak user"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from khak.cli.books import BOOK, need_suffix
from khak.cli.options import Lang, helping
from khak.core.text import _
from khak.formats.decoding import decoded
from khak.labbook import accounts
from khak.labbook.accounts import ROLES, Role
from khak.labbook.store import LabBook
from khak.language.locale import Locale

HELP = _("Manage the accounts of a lab book.")

user = typer.Typer(no_args_is_help=True)

Name = Annotated[str, typer.Argument(help=helping(_("As it should stand on reports.")))]
Where = Annotated[Path, typer.Option("--book", dir_okay=False, help=helping(_("The lab book.")))]
_ROLE = helping(_("A reviewer also approves tests; a manager also keeps accounts and projects."))


def _password(locale: Locale) -> str:
    """Never an argument, which others could see; a script gives it on standard input."""
    if not sys.stdin.isatty():
        # Not in the code page that Windows gives a pipe: the browser will send it as Unicode.
        return decoded(sys.stdin.buffer.readline())[0].rstrip("\r\n")
    asked, again = locale.format(_("Password")), locale.format(_("The password again"))
    return str(typer.prompt(asked, hide_input=True, confirmation_prompt=again, err=True))


@user.command(help=helping(_("Add an account. The first must be a manager's.")))
def add(
    name: Name,
    role: Annotated[Role, typer.Option(help=_ROLE)] = "technician",
    book: Where = BOOK,
    lang: Lang = "en",
) -> None:
    with LabBook(need_suffix(book), create=True) as opened:
        accounts.add(opened, name, role, _password(Locale(lang)), None)
    message = _("Added {name} to {book}.").fill(name=name, book=str(book))
    print(Locale(lang).format(message), file=sys.stderr)


@user.command(help=helping(_("Change an account's role or password, or disable it.")))
def change(
    name: Name,
    role: Annotated[Role | None, typer.Option(help=_ROLE)] = None,
    password: Annotated[
        bool, typer.Option("--password", help=helping(_("Ask for a new password.")))
    ] = False,
    disabled: Annotated[
        bool | None,
        typer.Option("--disable/--enable", help=helping(_("A disabled account cannot sign in."))),
    ] = None,
    book: Where = BOOK,
    lang: Lang = "en",
) -> None:
    if role is None and disabled is None and not password:
        raise typer.BadParameter(helping(_("Give --role, --password, --disable or --enable.")))
    with LabBook(book) as opened:
        new = _password(Locale(lang)) if password else None
        accounts.change(opened, name, None, role=role, password=new, disabled=disabled)


@user.command("list", help=helping(_("List the accounts.")))
def show(book: Where = BOOK, lang: Lang = "en") -> None:
    with LabBook(book, read_only=True) as opened:
        for account in accounts.every(opened):
            marks = (ROLES[account.role], *([_("disabled")] if account.disabled else []))
            print(account.name, *map(Locale(lang).format, marks), sep="\t")
