"""khak user"""

import sys
from pathlib import Path
from typing import get_args

import click

from khak.cli import options
from khak.cli.books import BOOK, need_suffix
from khak.cli.options import (
    FILE,
    argument,
    flag,
    option,
)
from khak.cli.parsing import Group, command, wrong_call
from khak.cli.usage import helping
from khak.core.text import _
from khak.formats.decoding import decoded
from khak.labbook import accounts
from khak.labbook.accounts import ROLES, Role
from khak.labbook.store import LabBook
from khak.language.catalogue import Language
from khak.language.locale import Locale

_NAME = argument("name", _("As it should stand on reports."))
_BOOK = option("--book", _("The lab book."), type=FILE, default=BOOK)
_ROLE = _("A reviewer also approves tests; a manager also keeps accounts and projects.")


def _password(locale: Locale) -> str:
    """Never an argument, which others could see; a script gives it on standard input."""
    if not sys.stdin.isatty():
        # Not in the code page that Windows gives a pipe: the browser will send it as Unicode.
        return decoded(sys.stdin.buffer.readline())[0].rstrip("\r\n")
    asked, again = locale.format(_("Password")), locale.format(_("The password again"))
    return str(click.prompt(asked, hide_input=True, confirmation_prompt=again, err=True))


@command(_("Add an account. The first must be a manager's."))
@_NAME
@option("--role", _ROLE, type=click.Choice(get_args(Role)), default="technician")
@_BOOK
@options.lang
def add(name: str, role: Role, book: Path, lang: Language) -> None:
    with LabBook(need_suffix(book), create=True) as opened:
        accounts.add(opened, name, role, _password(Locale(lang)), None)
    message = _("Added {name} to {book}.").fill(name=name, book=str(book))
    print(Locale(lang).format(message), file=sys.stderr)


@command(_("Change an account's role or password, or disable it."))
@_NAME
@option("--role", _ROLE, type=click.Choice(get_args(Role)))
@flag("--password", _("Ask for a new password."))
@option("--disable/--enable disabled", _("A disabled account cannot sign in."), default=None)
@_BOOK
@options.lang
def change(
    name: str, role: Role | None, password: bool, disabled: bool | None, book: Path, lang: Language
) -> None:
    if role is None and disabled is None and not password:
        raise wrong_call(_("Give --role, --password, --disable or --enable."))
    with LabBook(book) as opened:
        new = _password(Locale(lang)) if password else None
        accounts.change(opened, name, None, role=role, password=new, disabled=disabled)


@command(_("List the accounts."), "list")
@_BOOK
@options.lang
def show(book: Path, lang: Language) -> None:
    with LabBook(book, read_only=True) as opened:
        for account in accounts.every(opened):
            marks = (ROLES[account.role], *([_("disabled")] if account.disabled else []))
            print(account.name, *map(Locale(lang).format, marks), sep="\t")


user = Group("user", [add, change, show], help=helping(_("Manage the accounts of a lab book.")))
