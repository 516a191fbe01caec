"""The arguments and options that several commands have."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, get_args

import click

from khak.cli.usage import helping
from khak.core.text import Text, _
from khak.core.units import System
from khak.language.catalogue import Language
from khak.report.paper import Paper

F = TypeVar("F", bound=Callable[..., Any])

ANY_PATH = click.Path(path_type=Path)
EXISTING_PATH = click.Path(exists=True, path_type=Path)
FILE = click.Path(dir_okay=False, path_type=Path)
EXISTING_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


def argument(name: str, about: Text, **settings: Any) -> Callable[[F], F]:
    return click.argument(name, help=helping(about), **settings)


def option(names: str, about: Text, **settings: Any) -> Callable[[F], F]:
    """`names` are its flags, and then the parameter's name if that is another."""
    return click.option(
        *names.split(), help=helping(about), show_default=True, show_envvar=True, **settings
    )


def flag(names: str, about: Text) -> Callable[[F], F]:
    return option(names, about, is_flag=True)


def output(about: Text, **settings: Any) -> Callable[[F], F]:
    return option("--output -o", about, **{"type": FILE} | settings)


def _preference(name: str, about: Text, choices: object) -> Callable[[F], F]:
    """The first choice holds unless the option or the environment names another."""
    words, variable = get_args(choices), f"KHAK_{name.upper()}"
    return option(f"--{name}", about, type=click.Choice(words), default=words[0], envvar=variable)


paths = argument(
    "paths",
    _("Sheets, workbooks, folders of them, AGS files or a lab book."),
    metavar="PATH...",
    type=EXISTING_PATH,
    nargs=-1,
    required=True,
)
lang = _preference("lang", _("English or Persian."), Language)
units = _preference("units", _("SI, inch-pound or kgf units."), System)
paper = _preference("paper", _("The size of page."), Paper)
as_json = flag("--json as_json", _("Print JSON."))
working = flag("--working", _("Add the equations, their symbols and intermediate values."))
uncertainty = flag("--uncertainty", _("Add each result's measurement uncertainty."))
document = output(_("A .pdf or .xlsx file to write."))
forms = option(
    "--form forms",
    _("A TOML file that says where the readings stand in your own form."),
    type=EXISTING_FILE,
    multiple=True,
)
in_book = option(
    "--project in_book", _("Which project to read, in a lab book that has several."), metavar="NAME"
)
