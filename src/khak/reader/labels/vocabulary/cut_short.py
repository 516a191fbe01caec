"""Reads words that are cut short, as "y.dep." is for "yatay deplasman", by how they start.

A start fits several words, so its term has all their notions, and a label's wording picks one.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

from khak.core.normalise import label_words
from khak.reader.labels.vocabulary import Term, cached_by_language, sheet_language, terms_in
from khak.reader.labels.vocabulary.words import INTERFACE, loaded, without_accents

CUT = "cut"  # the role of a term that stands for whatever starts as it does
_MOST_TERMS = 7
_LONGEST = 7  # letters of a word that is cut short with no stop

Entry = tuple[list[str], list[str]]  # the keys of a word or a phrase, and its notions


@cache
def _entries(name: str) -> dict[str, list[Entry]]:
    """By their first letter."""
    found: dict[str, list[Entry]] = defaultdict(list)
    for notion, words in loaded(name)["words"].items():
        for entry in (*words.split(","), *([notion] if name == "en" else ())):
            if keys := label_words(without_accents(entry)):
                found[keys[0][0]].append((keys, notion.split()))
    return found


def _meant(starts: Sequence[str], cut: Sequence[bool]) -> Iterator[list[str]]:
    """The notions of each word or phrase that has these starts."""
    own = sheet_language()
    for name in INTERFACE if own in INTERFACE else (own,):
        for keys, notions in _entries(name).get(starts[0][0], ()):
            if len(keys) == len(starts) and all(
                _is_short_for(start, key) if is_cut else key == start
                for key, start, is_cut in zip(keys, starts, cut, strict=True)
            ):
                yield notions


def _is_short_for(short: str, word: str) -> bool:
    """Its start, or some of its letters: "psr" for pasir, and "fdo" for fondo."""
    if word.startswith(short):
        return True
    is_contracted = short[-1] == word[-1] or not re.search("[aeiouаеиоуыэюя]", short)
    letters = iter(word)
    is_near = 2 < len(short) < len(word) <= 2 * len(short) + 1 and short[0] == word[0]
    return is_near and is_contracted and all(letter in letters for letter in short)


def _is_cut(term: Term, text: str) -> bool:
    """A short word that is not known, or a symbol or a short word with a stop after it."""
    typed = term.text.rstrip(".")
    if not typed.isalpha():
        return False
    has_stop = re.search(rf"(?<!\w){re.escape(typed)}\.", text) is not None
    if term.role == "unknown":
        return has_stop or len(typed) <= _LONGEST
    if term.role == "symbol" and len(typed) > 2:
        return True
    return has_stop and (term.role != "word" or len(typed) < 4)


@cached_by_language
def completed(text: str) -> tuple[Term, ...]:
    """The terms of a plain text, with what its cut words may mean. Empty if it has none."""
    terms = terms_in(text)
    if len(terms) > _MOST_TERMS:
        return ()
    keys = ["".join(label_words(without_accents(term.text))) or "?" for term in terms]
    cut = [_is_cut(term, text) for term in terms]
    found: list[Term] = []
    while (start := len(terms) - len(keys)) < len(terms):
        own, count = _next_terms(terms[start:], keys, cut[start:])
        found += own
        keys = keys[count:]
    return tuple(found) if any(term.role == CUT for term in found) else ()


def _next_terms(
    terms: Sequence[Term], keys: Sequence[str], cut: Sequence[bool]
) -> tuple[list[Term], int]:
    for count in range(min(len(keys), 3), 0, -1):
        is_telling = count == 1 or len("".join(keys[:count])) > 2 * count
        meant = list(_meant(keys[:count], cut[:count])) if any(cut[:count]) and is_telling else []
        typed = "".join(keys[:count])
        if single := [notions[0] for notions in meant if len(notions) == 1]:
            known = terms[0].notions if count == 1 else ()
            return [Term(tuple(dict.fromkeys((typed, *known, *single))), typed, CUT)], count
        if meant and count > 1:
            return [Term((notion,), typed, CUT) for notion in meant[0]], count
    return [terms[0]], 1
