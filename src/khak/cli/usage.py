"""The language of help and of the message on a wrong call.

click has no Persian catalogue, so its phrases are recognised in what it writes. One that is not
recognised stays in English.
"""

import os
import re
import sys

from khak.core.text import Text, _
from khak.language.catalogue import Language
from khak.language.locale import Locale

_PHRASES = {
    r"^Usage: ": _("Usage: "),
    r"^Positional arguments(?=:)": _("Arguments"),
    r"^Options(?=:)": _("Options"),
    r"^Commands(?=:)": _("Commands"),
    r"^Error(?=:)": _("error"),
    r"^Try '(?P<command>.+)' for help\.": _("For help, run: {command}"),
    r"Show this message and exit\.": _("Show this help."),
    r"\[required]": _("[required]"),
    r"default:\s": _("default: "),
    r"Missing (?:argument|option) (?P<name>.+)\.": _("{name} must be given."),
    r"Missing command\.": _("Name a command."),
    r"No such command (?P<name>'.*?')\.": _("There is no command {name}."),
    r"No such option (?P<name>'.*?')\.": _("There is no option {name}."),
    r"\(?Did you mean (?:one of: )?(?P<name>.+)\?\)?": _("Did you mean {name}?"),
    r"Option (?P<name>\S+) requires an argument\.": _("{name} needs a value."),
    r"Option (?P<name>\S+) does not take a value\.": _("{name} takes no value."),
    r"Got unexpected extra arguments? \((?P<name>.+)\)": _("{name} is not expected here."),
    r"Invalid value for (?P<name>.+?)(?: \(env var: .+?\))?: ": _("Wrong value for {name}: "),
    r"Invalid value: ": _("Wrong value: "),
    r"env\s+var:\s": _("environment variable: "),
    r"(?:Path|File|Directory) (?P<name>'.+') does not exist\.": _("{name} does not exist."),
    r"File (?P<name>'.+') is a directory\.": _("{name} is a folder, and a file is needed."),
    r"Directory (?P<name>'.+') is a file\.": _("{name} is a file, and a folder is needed."),
    r"(?P<name>'[^']*') is not one of (?P<choices>.+)\.": _("{name} is not one of {choices}."),
    r"'[^']*' is not a valid integer.*": _("A number is needed."),
}


def _language_asked() -> Language:
    """Help is worded before the arguments are parsed, so `--lang` is looked for by hand."""
    words = [word for argument in sys.argv for word in argument.split("=")]
    asked = words[words.index("--lang") + 1 :][:1] if "--lang" in words else []
    return "fa" if (asked or [os.environ.get("KHAK_LANG", "")]) == ["fa"] else "en"


HELP_LOCALE = Locale(_language_asked())


def helping(text: Text) -> str:
    return HELP_LOCALE.format(text)


def reworded(words: str) -> str:
    """What click wrote, in the reader's language."""
    for pattern, phrase in () if HELP_LOCALE.language == "en" else _PHRASES.items():
        words = _replaced(pattern, phrase, words)
    return words


def _replaced(pattern: str, phrase: Text, words: str) -> str:
    return re.sub(f"(?m){pattern}", lambda found: helping(phrase.fill(**found.groupdict())), words)
