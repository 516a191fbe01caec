"""khak serve"""

import sys
import webbrowser
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import click

from khak.cli import options
from khak.cli.books import BOOK, need_suffix
from khak.cli.options import (
    FILE,
    argument,
    option,
)
from khak.cli.parsing import command
from khak.core.text import _
from khak.core.units import System
from khak.labbook import accounts
from khak.labbook.store import LabBook
from khak.language.catalogue import Language
from khak.language.locale import Locale


@command(_("Open the bench in a browser."))
@argument("book", _("The lab book. It is made on first use."), type=FILE, default=BOOK)
@option(
    "--port",
    _("0 takes any free port."),
    type=click.IntRange(0, 65535),
    metavar="PORT",
    default=8426,
)
@option(
    "--host", _("The address to listen on. Any but loopback needs accounts."), default="127.0.0.1"
)
@option("--name", _("A host name by which people reach this server."), multiple=True)
@option("--browser/--no-browser", _("Open the page, when run from a terminal."), default=True)
@options.lang
@options.units
def serve(
    book: Path,
    port: int,
    host: str,
    name: Sequence[str],
    browser: bool,
    lang: Language,
    units: System,
) -> None:
    from khak.web import app, calls, guard, server  # the other commands' help does not wait for it

    locale = Locale(lang, units)
    is_shared = bool(name) or not guard.is_loopback(host)
    with LabBook(need_suffix(book), create=True) as opened:
        if opened.copied_aside:
            message = _("The lab book was upgraded. It is kept as it was in {path}.")
            print(locale.format(message.fill(path=str(opened.copied_aside))), file=sys.stderr)
        if is_shared and not accounts.in_use(opened):
            raise calls.needs_accounts()
        application = app.application(opened, locale, name)
        with server.listen(host, port) as listener:
            address = server.address(listener)
            message = _("{book} is open at {address} (Ctrl+C stops it).")
            print(locale.format(message.fill(book=str(book), address=address)), file=sys.stderr)
            if not guard.is_loopback(host):
                message = _(
                    "Passwords cross the network unencrypted unless a TLS proxy is in front."
                )
                print(locale.format(message), file=sys.stderr)
            if browser and not is_shared and sys.stderr.isatty():
                webbrowser.open(address)
            with suppress(KeyboardInterrupt):
                server.server(application).run([listener])
