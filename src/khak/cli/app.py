"""The `khak` command: finds the command asked for, and turns a refusal into a message."""

import gc
import pkgutil
import sys
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperOption

from khak.cli import commands
from khak.cli.options import HELP_LOCALE, helping
from khak.cli.streams import guarded_streams
from khak.core.checks import Check, Refusal, error, warning
from khak.core.faults import failure
from khak.core.text import _
from khak.core.version import VERSION
from khak.formats.output import reason_of


class _Command(TyperCommand):
    """Warns of an option that is given twice, of which typer silently keeps the last."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _values, _rest, given = self.make_parser(ctx).parse_args(args=list(args))
        for option in dict.fromkeys(given):
            # A preference such as --lang changes no result, and an alias may have set it already.
            if not isinstance(option, TyperOption) or option.envvar:
                continue
            if given.count(option) > 1 and not (option.multiple or option.is_flag):
                message = _("{option} is given more than once, and only the last was used.")
                _say(warning("repeated_option", message, option=option.opts[0]))
        return super().parse_args(ctx, args)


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
            for inner in command.registered_commands:
                inner.cls = _Command
            app.add_typer(command, name=name, help=helping(module.HELP))
        else:
            app.command(name, cls=_Command, help=helping(module.HELP))(command)
    return app


def main() -> None:
    gc.set_threshold(500_000)  # a project is many objects that stay: seldom search them for cycles
    with guarded_streams() as output:
        status = _run()
        output.flush()
        if output.fault and not output.reader_left:
            message = _("Standard output cannot be written: {cause}.")
            _say(error("cannot_write", message, cause=reason_of(output.fault)))
    sys.exit(status or (1 if output.fault else 0))


def _run() -> int | str | None:
    """Runs the command, and gives its exit status."""
    if HELP_LOCALE.language != "en":
        from khak.cli.usage import reword_typer

        reword_typer(HELP_LOCALE)
    try:
        build(next(iter(sys.argv[1:]), None))(prog_name="khak")
    except SystemExit as end:
        return end.code
    except Refusal as refusal:
        _say(refusal.check)
        return 1
    except Exception as fault:
        if sys.flags.dev_mode:  # python -X dev shows where
            raise
        _say(failure(fault))
        return 3
    return 0


def _say(check: Check) -> None:
    print(f"khak: {HELP_LOCALE.check(check)}", file=sys.stderr)
