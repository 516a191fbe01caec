"""The `khak` command: finds the command asked for, and turns a refusal into a message."""

import gc
import io
import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

from khak.cli import commands
from khak.cli.options import HELP_LOCALE, helping
from khak.core.checks import Refusal
from khak.core.faults import failure
from khak.core.text import _
from khak.core.version import VERSION


def _version(asked: bool) -> None:
    if asked:
        print(f"khak {VERSION}")
        raise typer.Exit


def _khak(
    version: Annotated[
        bool,
        typer.Option(
            "--version", is_eager=True, callback=_version, help=helping(_("Show khak's version."))
        ),
    ] = False,
) -> None:
    """The options that stand before a command."""


def build(asked: str | None = None) -> typer.Typer:
    """The application with every command or, to start quickly, only the one asked for."""
    app = typer.Typer(
        help=helping(_("Soil laboratory readings to results, checks, charts and reports.")),
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    app.callback()(_khak)
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    for name in [asked] if asked in names else names:
        module = import_module(f"{commands.__name__}.{name}")
        command = getattr(module, str(name))
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name, help=helping(module.HELP))
        else:
            app.command(name, help=helping(module.HELP))(command)
    return app


def main() -> None:
    gc.set_threshold(500_000)  # a project is many objects that stay: seldom search them for cycles
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Windows would pipe in a legacy code page
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    if HELP_LOCALE.language != "en":
        from khak.cli.usage import reword_typer

        reword_typer(HELP_LOCALE)
    try:
        build(next(iter(sys.argv[1:]), None))(prog_name="khak")
    except Refusal as refusal:
        print(f"khak: {HELP_LOCALE.check(refusal.check)}", file=sys.stderr)
        sys.exit(1)
    except Exception as fault:
        if sys.flags.dev_mode:  # python -X dev shows where
            raise
        print(f"khak: {HELP_LOCALE.check(failure(fault))}", file=sys.stderr)
        sys.exit(3)
