"""The `khak` command: finds the command asked for, and turns a refusal into a message."""

import gc
import io
import pkgutil
import sys
from importlib import import_module

import click

from khak.cli import commands
from khak.cli.parsing import Group, say
from khak.cli.streams import guarded_streams
from khak.cli.usage import helping, reworded
from khak.core.checks import Refusal, error
from khak.core.faults import failure
from khak.core.text import _
from khak.core.version import VERSION
from khak.formats.output import reason_of

INTERRUPTED = 130  # as a shell reports Ctrl+C


def build(asked: str | None = None) -> Group:
    """The application with every command or, to start quickly, only the one asked for."""
    about = _("Soil laboratory readings to results, checks, charts and reports.")
    app = Group("khak", help=helping(about), context_settings={"max_content_width": 100})
    about = _("Show khak's version.")
    click.version_option(VERSION, message="khak %(version)s", help=helping(about))(app)
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    for name in [asked] if asked and asked in names else names:
        app.add_command(getattr(import_module(f"{commands.__name__}.{name}"), name))
    return app


def main() -> None:
    gc.set_threshold(500_000)  # a project is many objects that stay: seldom search them for cycles
    with guarded_streams() as output:
        status = _run()
        output.flush()
        if output.fault and not output.reader_left:
            message = _("Standard output cannot be written: {cause}.")
            say(error("cannot_write", message, cause=reason_of(output.fault)))
    gc.freeze()  # or Python searches them all once more as it ends
    sys.exit(status or (1 if output.fault else 0))


def _run() -> int | str | None:
    """Runs the command, and gives its exit status."""
    try:
        build(next(iter(sys.argv[1:]), None)).main(prog_name="khak", standalone_mode=False)
    except SystemExit as end:
        return end.code
    except click.exceptions.NoArgsIsHelpError as wrong:
        print(wrong.format_message())
        return wrong.exit_code
    except click.UsageError as wrong:
        wrong.show(words := io.StringIO())
        print(reworded(words.getvalue()), end="", file=sys.stderr)
        return wrong.exit_code
    except (click.Abort, KeyboardInterrupt) as stop:
        return 1 if isinstance(stop.__cause__, EOFError) else INTERRUPTED
    except Refusal as refusal:
        say(refusal.check)
        return 1
    except Exception as fault:
        if sys.flags.dev_mode:  # python -X dev shows where
            raise
        say(failure(fault))
        return 3
    return 0
