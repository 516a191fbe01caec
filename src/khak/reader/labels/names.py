"""Finds a canonical name, such as that of a test, from any of its spellings."""

import difflib
from collections.abc import Iterable
from functools import cache
from typing import Any

from khak.core.checks import Check, error
from khak.core.method import SheetType
from khak.core.normalise import label_key
from khak.core.text import Text, _
from khak.language.catalogue import gettext
from khak.methods import catalogue
from khak.project.sheet_types import NAMES, load_sheet_type

LONGEST = 120  # characters of a label


class Names:
    """Canonical names, found from any of their spellings."""

    def __init__(self, names: Iterable[tuple[Text, Iterable[str]]]):
        self._names = [(name, tuple(also)) for name, also in names]
        self._exact = {name.casefold(): name for name, _also in self._names}
        self._keys = {label_key(other): name for name, also in self._names for other in also}
        self._keys |= {label_key(name): name for name, _also in self._names}
        self._keys.pop("", None)
        self._persian: dict[str, Text] | None = None

    def find(self, text: str) -> Text | None:
        return self._exact.get(text.casefold()) or self._by_key(label_key(text))

    def _by_key(self, key: str) -> Text | None:
        return (self._keys if key.isascii() else self._with_persian()).get(key)

    def _without(self, text: str, words: Iterable[str]) -> Text | None:
        """The name that is left when one of these words is taken off either end."""
        key = label_key(text)
        rests = (
            rest for word in words for rest in (key.removeprefix(word), key.removesuffix(word))
        )
        return next(filter(None, map(self._by_key, rests)), None)

    def nearest(self, text: str) -> Text:
        return self.near(text, 0) or self._names[0][0]

    def near(self, text: str, likeness: float = 0.8) -> Text | None:
        """The name that this may be a slip for."""
        key = label_key(text[:LONGEST])
        keys = self._keys if key.isascii() else self._with_persian()
        return next((keys[k] for k in difflib.get_close_matches(key, keys, 1, likeness)), None)

    def _with_persian(self) -> dict[str, Text]:
        if self._persian is None:  # loading the catalogue takes a moment
            persian = {label_key(gettext(name, "fa")): name for name, _also in self._names}
            self._persian = self._keys | persian
        return self._persian


class _TestNames(Names):
    def find(self, text: str) -> Text | None:
        return super().find(text) or self._without(text, ("test", label_key("آزمایش")))


@cache
def test_names() -> Names:
    return _TestNames(NAMES.items())


@cache
def _implying_names() -> Names:
    return _TestNames((Text(name), ()) for name in catalogue.IMPLYING_NAMES)


def implied_by(name: str) -> tuple[str, str] | None:
    """The label and the value that a test's name gives, as "modified proctor" gives the effort."""
    found = _implying_names().find(name)
    return catalogue.IMPLYING_NAMES[found] if found else None


def sheet_type_named(name: str) -> SheetType[Any] | None:
    """The test or list that a sheet names, in any spelling."""
    found = test_names().find(name)
    return load_sheet_type(found) if found else None


def unknown_test(name: str) -> Check:
    message = _('khak has no test called "{name}". Is it "{nearest}"?')
    return error("unknown_test", message, name=name[:100], nearest=test_names().nearest(name))
