"""typer's own words, in help and after a wrong call, in the reader's language.

typer has no catalogue of its own, so its phrases are recognised as they pass through its
highlighter. One that is not recognised stays in English.
"""

import re

from rich.text import Text as Styled
from typer import rich_utils

from khak.core.text import Text, _
from khak.language.locale import Locale

_PHRASES = {
    r"Usage: ": _("Usage: "),
    r"Show this message and exit\.": _("Show this help."),
    r"Missing (?:argument|option) (?P<name>.+)\.": _("{name} must be given."),
    r"Missing command\.": _("Name a command."),
    r"No such command (?P<name>'.*?')\.": _("There is no command {name}."),
    r"No such option: (?P<name>\S+)": _("There is no option {name}."),
    r"(?:Did you mean|\(Possible options:) (?P<name>.+)[?)]": _("Did you mean {name}?"),
    r"Option (?P<name>\S+) requires an argument\.": _("{name} needs a value."),
    r"Option (?P<name>\S+) does not take a value\.": _("{name} takes no value."),
    r"Got unexpected extra argument\S* \((?P<name>.+)\)": _("{name} is not expected here."),
    r"Invalid value for (?P<name>.+?)(?: \(env var: .+?\))?: ": _("Wrong value for {name}: "),
    r"Invalid value: ": _("Wrong value: "),
    r"(?i:path|file|directory) (?P<name>'.+') does not exist\.": _("{name} does not exist."),
    r"(?i:file) (?P<name>'.+') is a directory\.": _("{name} is a folder, and a file is needed."),
    r"(?i:directory) (?P<name>'.+') is a file\.": _("{name} is a file, and a folder is needed."),
    r"(?:Value error, )?(?P<name>'.*') is not one of (?P<choices>.+)\.": _(
        "{name} is not one of {choices}."
    ),
    r"Input should be a valid (?:integer|number).*": _("A number is needed."),
}
_SETTINGS = {
    "ARGUMENTS_PANEL_TITLE": _("Arguments"),
    "OPTIONS_PANEL_TITLE": _("Options"),
    "COMMANDS_PANEL_TITLE": _("Commands"),
    "ERRORS_PANEL_TITLE": _("error"),
    "REQUIRED_LONG_STRING": _("[required]"),
    "DEFAULT_STRING": _("[default: {}]"),
    "ENVVAR_STRING": _("[environment variable: {}]"),
    "ABORTED_TEXT": _("Stopped."),
    "RICH_HELP": _("For help, run: {command_path} {help_option}"),
}


def reword_typer(locale: Locale) -> None:
    highlight = rich_utils.highlighter

    def reworded(text: str | Styled) -> Styled:
        words = said = str(text)
        for pattern, phrase in _PHRASES.items():
            said = _replaced(pattern, phrase, said, locale)
        return highlight(text if said == words else said)

    vars(rich_utils).update(
        {n: locale.format(text) for n, text in _SETTINGS.items()}, highlighter=reworded
    )


def _replaced(pattern: str, phrase: Text, words: str, locale: Locale) -> str:
    return re.sub(pattern, lambda found: locale.format(phrase.fill(**found.groupdict())), words)
