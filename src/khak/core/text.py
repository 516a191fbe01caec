"""Text for users: written in English here, and worded in their language only when shown."""

from collections.abc import Iterable, Mapping
from functools import cache
from types import MappingProxyType
from typing import Self


class Text(str):
    """An English string that remembers its template and values, so it can be worded again.

    A plain `str` is the user's own text and is never translated.
    """

    template: str
    values: Mapping[str, object] = MappingProxyType({})

    def __new__(cls, template: str) -> Self:
        text = super().__new__(cls, template)
        text.template = template
        return text

    def fill(self, /, **values: object) -> "Text":
        """The text with each `{name}` replaced by a number, a Measure, a text or a list of them."""
        text = Text(self.template.format_map({name: format_value(v) for name, v in values.items()}))
        text.template, text.values = self.template, values
        return text


@cache
def _(template: str) -> Text:
    """Mark a text for the gettext catalogues."""
    return Text(template)


def format_value(value: object) -> str:
    """A value as it stands in an English sentence."""
    if isinstance(value, float):
        return f"{float(f'{value:.4g}') if abs(value) < 1e4 else round(value, 0):.10g}"
    if isinstance(value, (list, tuple)):
        return ", ".join(map(format_value, value))
    return str(value)


def sentences(texts: Iterable[Text]) -> Text:
    """Several texts as one, each still translated by itself."""
    parts = {f"part{n}": text for n, text in enumerate(texts)}
    return Text(" ".join(f"{{{name}}}" for name in parts)).fill(**parts)
