"""Spells out the labels that laboratories shorten in their own ways: "T+WS", "DD", "N per div".

These are too short to be words of the vocabulary. They only add to what a label may mean.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, islice, product

from khak.core.normalise import label_key, plain_text
from khak.reader.forms.learn.expectations import expectations
from khak.reader.labels.vocabulary import cached_by_language, terms_in
from khak.reader.labels.vocabulary.cut_short import completed
from khak.reader.labels.wording import unit_notions, wordings

_MOST_WAYS = 6
_MASS = re.compile(r"[MWmw]_?([bcfmprt][a-z]{1,3})")  # with a vessel first in its subscript
_SUM = re.compile(r"\w[\w .]*(?:[+&] ?\w[\w .]*)+")
_OVER = re.compile(r"\b(\w+) ?/ ?([^\W\d]{3,}\.?)")
_PER = re.compile(r"\b(\w+) per (\w+)\b")


@cache
def _table(name: str) -> dict[str, list[str]]:
    listed = expectations()[name].items()
    return {label_key(key): ways.split(" | ") for keys, ways in listed for key in keys.split(", ")}


def is_sum(text: str) -> bool:
    """Whether a label names things that are weighed together, as "T+W" does."""
    return bool(_SUM.fullmatch(plain_text(text[:40])))


@cached_by_language
def with_slash(text: str) -> str:
    """A label with "N/div" for "N per div", or for "N/tak." in another language."""
    text = re.sub(r"(?<=\b[TtθΘ])(?=[°º] ?C)", ", ", text)
    text = _OVER.sub(lambda m: f"{m[1]}/div" if _is_per_division(m[1], m[2]) else m[0], text)
    return _PER.sub(lambda m: unit if unit_notions(unit := f"{m[1]}/{m[2]}") else m[0], text)


def _is_per_division(unit: str, word: str) -> bool:
    if not unit_notions(unit) or unit_notions(f"{unit}/{word.rstrip('.')}"):
        return False
    return any("division" in term.notions for term in completed(word) or terms_in(word))


def spelt_out(text: str) -> list[str]:
    """What a short label may stand for, in English words and without its unit."""
    if len(text) > 30:
        return []
    wording = wordings(text)[0]
    is_symbol = len(wording.words) == len(wording.unit or "") == 1  # as the g of "d g" may be
    words = text if is_symbol and not wording.sure and text[-1] not in ")]" else wording.words
    if is_sum(words):
        parts = [part.strip() for part in re.split("[+&]", words)]
        return [way for way in _sums([parts]) if way != " + ".join(parts)]
    if "#" in words:
        return []
    subscript = _MASS.fullmatch(words)
    sums = _sums(terms for terms in _splits(subscript[1]) if len(terms) > 1) if subscript else ()
    terms = terms_in(words)
    bare = _table("bare").get(terms[0].notions[0], []) if len(terms) == 1 else []
    return [*_table("short").get(label_key(words), bare), *sums]


def _sums(splits: Iterable[Sequence[str]]) -> Iterator[str]:
    known = _table("summed")
    ways = (product(*(known.get(label_key(term), [term]) for term in terms)) for terms in splits)
    return map(" + ".join, islice(chain.from_iterable(ways), _MOST_WAYS))


def _splits(letters: str) -> Iterator[list[str]]:
    """The ways to read the "cws" of Mcws as things that are weighed together."""
    if not letters:
        yield []
    for cut in range(min(len(letters), 2), 0, -1):
        if letters[:cut] in _table("summed"):
            yield from ([letters[:cut], *rest] for rest in _splits(letters[cut:]))
