"""Tells the language of a label or a sheet from its words, and loads no other."""

import re
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

from khak.reader.labels.vocabulary.words import (
    FOLDER,
    INTERFACE,
    interface,
    language,
    without_accents,
)

ENGLISH = "en"  # with Persian

_START = 4  # letters by which a word is looked for before a language is loaded
_ENGLISH_PER_OWN = 2  # a form in two languages may have more English words than its own
_PERSIAN = re.compile("[\u0600-\u06ff]")
_VALUES = re.compile(r'= "+([^"]*)')


@cache
def other_languages() -> tuple[str, ...]:
    names = (path.stem for path in sorted(FOLDER.glob("??.toml")))
    return tuple(name for name in names if name not in INTERFACE)


@cache
def _starts(name: str) -> frozenset[str]:
    """How a language's words start, from the bare text of its file."""
    words = " ".join(_VALUES.findall((FOLDER / f"{name}.toml").read_text(encoding="utf-8")))
    words = words.casefold()
    words += " " + words.replace("ä", "ae").replace("ö", "oe").replace("ü", "ue")
    distinct = without_accents(" ".join(set(words.split())))
    return frozenset(word[:_START] for word in re.findall(r"[^\W\d]+", distinct))


def _may_have(name: str, key: str) -> bool:
    starts = _starts(name)
    return key[:_START] in starts or key[: _START - 1] in starts


@lru_cache(maxsize=8192)
def _is_english(key: str) -> bool:
    english = interface()
    return bool(key in english.symbols or english.terms([key], key))


def language_in(labels: Iterable[Sequence[str]], among: Sequence[str], fewest: int = 1) -> str:
    """The language that has the most words which English lacks, if it has `fewest` of them.

    Each label is the keys of its words. A word of one or two letters may be a symbol, so it counts
    only if it joins words that are all of that language, as in "N° de la tare".
    """
    labels = list(labels)
    keys = {key for label in labels for key in label if not key.isdecimal()}
    english = {key for key in keys if len(key) > 2 and _is_english(key)}
    strange = {key for key in keys - english if len(key) > 2 and not _PERSIAN.match(key)}
    joints = {key for label in labels for key in label[1:-1] if len(key) == 2 and key.isalpha()}
    joints = {key for key in joints if key.isascii() and not _is_english(key)}
    best, most = ENGLISH, (0, 0, 0)
    for name in _likeliest(strange or joints, among):
        words = language(name)
        only_english = sum(not words.knows(key) for key in english)
        joined = not (strange or only_english) and bool(joints & words.fillers)
        own = sum(map(words.knows, strange)) + joined
        listed = keys & words.listed  # Spanish and Portuguese share many stems
        rank = own, len(listed), sum(map(len, listed))
        if own >= fewest and _ENGLISH_PER_OWN * own >= only_english and rank > most:
            best, most = name, rank
    return best


def _likeliest(strange: set[str], among: Sequence[str]) -> list[str]:
    """The languages that are worth loading."""
    if not strange:
        return []
    counts = {name: sum(_may_have(name, key) for key in strange) for name in among}
    least = max(1, 0.75 * max(counts.values(), default=0))
    return [name for name, count in counts.items() if count >= least]


def has_english_alone(keys: Sequence[str], name: str) -> bool:
    """Whether a label on a sheet in this language is in English, as "waxed in air" is."""
    words = language(name)
    long = [key for key in keys if len(key) > 2]
    own = any(words.knows(key) and not _is_english(key) for key in long)
    return not own and any(_is_english(key) and not words.knows(key) for key in long)
