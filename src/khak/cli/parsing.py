"""khak's kinds of click command."""

import sys
from collections.abc import Callable

import click

from khak.cli.usage import HELP_LOCALE, helping, reworded
from khak.core.checks import Check, warning
from khak.core.text import Text, _


class Command(click.Command):
    def get_help(self, ctx: click.Context) -> str:
        return reworded(super().get_help(ctx))

    def get_short_help_str(self, limit: int = 45) -> str:
        return self.help or ""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Warns of an option that is given twice, of which click silently keeps the last."""
        _values, _rest, given = self.make_parser(ctx).parse_args(args=list(args))
        for option in dict.fromkeys(given):
            # A preference such as --lang changes no result, and an alias may have set it already.
            if not isinstance(option, click.Option) or option.envvar:
                continue
            if given.count(option) > 1 and not (option.multiple or option.is_flag):
                message = _("{option} is given more than once, and only the last was used.")
                say(warning("repeated_option", message, option=option.opts[0]))
        return super().parse_args(ctx, args)


class Group(Command, click.Group):
    """A command with commands of its own."""


def command(about: Text, name: str | None = None) -> Callable[[Callable[..., None]], Command]:
    return click.command(name, cls=Command, help=helping(about))


def wrong_call(message: Text, of: str | None = None) -> click.BadParameter:
    """The exception that ends khak with its usage and the status 2. `of` names the argument."""
    return click.BadParameter(helping(message), param_hint=of)


def say(check: Check) -> None:
    print(f"khak: {HELP_LOCALE.check(check)}", file=sys.stderr)
