"""Turns the words of a label into notions, with the files in this folder.

A language is one TOML file. Nothing here is loaded for a sheet in khak's own labels. A word means
what it does in the language of its label or its sheet: "air" is water only in Indonesian.
"""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache, wraps
from itertools import islice
from typing import Any, TypeVar

from khak.core.normalise import label_words, plain_text
from khak.reader.labels.vocabulary.telling import (
    ENGLISH,
    has_english_alone,
    language_in,
    other_languages,
)
from khak.reader.labels.vocabulary.words import (
    Term,
    Vocabulary,
    interface,
    language,
    loaded,
    without_accents,
)

__all__ = [
    "Term",
    "cached_by_language",
    "in_language",
    "is_symbol",
    "language_of",
    "notions_in",
    "quantities",
    "sheet_language",
    "terms_in",
]

Key = TypeVar("Key", bound=Hashable)
Cached = TypeVar("Cached")

_LONGEST_PHRASE = 5  # words
_MOST_TEXTS = 400  # of a sheet, to tell its language
_LONGEST_TEXT = 120
_FEWEST_WORDS = 2  # of another language on a sheet: one may be a name
# W2, h1, σ3, Wo, Mcws: a letter with a subscript. Two letters with a vowel second may be a word.
_SYMBOL = re.compile(
    r"[A-Za-zα-ωΑ-Ω]\d{0,3}[a-z]?(?<![a-z]{2})|[A-Zα-ω][^\Waeiou_]{1,4}|[a-z][^\Waeiu_]\d?|[α-ω]\w+"
)
_TOKEN = re.compile(r"Σ(?=Δ)|[A-Za-zα-ω]_[A-Za-z0-9]{1,3}\b|Δ|[^\W\d_]{4,}\.|[^\W_]+|[+&#%/√]")
_SIGNS = {"#": "no", "%": "percent", "/": "per", "√": "root", "Δ": "change", "Σ": "total"}

_sheet_language: ContextVar[str | None] = ContextVar("sheet_language", default=None)


@cache
def quantities() -> dict[str, Any]:
    """How notions make up labels, choices and the names of tests, and how forms work."""
    return loaded("quantities")


def language_of(cells: Iterable[object], fewest: int = _FEWEST_WORDS) -> str:
    """The language of a sheet, such as "es". English and Persian are both "en"."""
    texts = (cell for cell in cells if isinstance(cell, str) and cell[:1] and not cell[0].isdigit())
    labels = (
        [key for key, _text in _words(plain_text(text[:_LONGEST_TEXT]))]
        for text in dict.fromkeys(islice(texts, _MOST_TEXTS))
    )
    return language_in(labels, other_languages(), fewest)


@contextmanager
def in_language(name: str) -> Iterator[None]:
    """Reads labels as on a sheet in this language. Outside it, each label tells its own."""
    token = _sheet_language.set(name)
    try:
        yield
    finally:
        _sheet_language.reset(token)


def sheet_language() -> str:
    return _sheet_language.get() or ENGLISH


def cached_by_language(function: Callable[[Key], Cached]) -> Callable[[Key], Cached]:
    """A cache for what depends on the meaning of words, and so on `in_language`."""

    @lru_cache(maxsize=8192)
    def cached(key: Key, _language: str | None) -> Cached:
        return function(key)

    return wraps(function)(lambda key: cached(key, _sheet_language.get()))


def is_symbol(text: str) -> bool:
    """Whether a text is one symbol, as W2 or ρd."""
    bare = without_accents(text).replace("_", "").removeprefix("Δ").rstrip("'′")
    return bool(_SYMBOL.fullmatch(bare)) and not re.search("[а-я]", bare)


@cached_by_language
def terms_in(text: str) -> tuple[Term, ...]:
    """The terms of a plain text, with the longest phrases that the vocabulary has."""
    words = _words(text)
    vocabulary = _vocabulary_for([key for key, _text in words])
    found: list[Term] = []
    while words:
        terms, count = _next_terms(words, vocabulary)
        found += terms
        words = words[count:]
    return tuple(found)


def _words(text: str) -> list[tuple[str, str]]:
    """The key of each word, and the word as it was typed."""
    text = re.sub(r"(?<=[σ\dφcϕ])['′`’](\d?)", r"\1 prime ", text)
    text = re.sub(r"(?i)\bsigma[ _]?(?=\d|\b)", "σ", text)
    text = re.sub(r"\b[Nn]\.? ?[°º]", "No ", text)
    return [
        (key, token)
        for token in _TOKEN.findall(text)
        for key in label_words(without_accents(_SIGNS.get(token, token.replace("_", ""))))
    ]


def _vocabulary_for(keys: Sequence[str]) -> Vocabulary:
    name = _sheet_language.get() or language_in([keys], other_languages())
    return interface() if name == ENGLISH or has_english_alone(keys, name) else language(name)


def _next_terms(words: Sequence[tuple[str, str]], vocabulary: Vocabulary) -> tuple[list[Term], int]:
    for count in range(min(len(words), _LONGEST_PHRASE), 1, -1):
        keys, typed = zip(*words[:count], strict=True)
        loose_letter = (
            len(keys[-1]) == 1 and keys[-1].isascii() and keys[-2] != "per" and len(keys[-2]) > 1
        )
        if not loose_letter and (terms := vocabulary.terms(keys, " ".join(typed))):
            return terms, count
    key, text = words[0]
    if text == "g":  # the gram, where G is a specific gravity
        return [Term(("gram",), text, "symbol")], 1
    if notion := vocabulary.symbols.get(key):
        return [Term((notion,), text, "symbol")], 1
    if key.isdecimal():
        return [Term((key,), text, "number")], 1
    if text != "A" and (terms := vocabulary.terms([key], text)):
        return terms, 1
    if is_symbol(text.rstrip(".")) or "_" in text:
        return [Term((key,), text, "symbol")], 1
    known = vocabulary.run_together(key, text)
    if not known and text.endswith("."):
        known = vocabulary.shortened(key, text)
    return known or vocabulary.misspelt(key, text), 1


def notions_in(text: str) -> frozenset[str]:
    """Every notion that a text's words may stand for."""
    known = (
        term.notions[:1] if term.role == "unknown" else term.notions for term in terms_in(text)
    )
    return frozenset[str]().union(*known)
