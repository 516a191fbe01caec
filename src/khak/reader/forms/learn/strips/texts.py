"""What kind of text a cell holds: a unit, a code, a caption, or words that name something."""

import re
from collections.abc import Sequence
from functools import lru_cache

from khak.core import sieves
from khak.core.normalise import normal_unit, plain_text
from khak.reader.forms.learn.abbreviations import is_sum, spelt_out
from khak.reader.labels.patterns import notions_called
from khak.reader.labels.vocabulary import Term, cached_by_language, notions_in, terms_in
from khak.reader.labels.wording import unit_notions, wordings
from khak.reader.values.sieves import opening

CODE = re.compile(r"[^\W\d]{0,3}[-./ ]?\d[\d./-]*[^\W\d]?|\d[\d.,/ -]*|\(\w{1,2}\)|\w{1,2}\)")
_LETTER = re.compile(r"[α-ωΔ]\w?'?|[d-z]")  # a symbol, where a, b or c may name a trial
_NAMES_A_TRIAL = frozenset({"trial", "test", "point", "specimen", "sample", "number", "serial"})


@lru_cache(maxsize=4096)
def unit_in(text: str) -> str | None:
    """The unit that a cell holds, and nothing else."""
    bare = plain_text(text).strip("()[] :.")
    return normal_unit(bare) if len(bare) < 30 and unit_notions(bare) else None


@cached_by_language
def is_wordy(text: str) -> bool:
    """Whether a text is more than a unit, a symbol, a formula or a code."""
    if unit_in(text) or CODE.fullmatch(plain_text(text)):
        return False
    return any(term.role in ("word", "unknown") and len(term.text) > 2 for term in terms_of(text))


def terms_of(text: str) -> Sequence[Term]:
    return terms_in(plain_text(text[:200].replace("\u200c", " ")))


def notions_of(text: str) -> frozenset[str]:
    return notions_in(plain_text(text[:200].replace("\u200c", " ")))


@cached_by_language
def sums_up(text: str) -> bool:
    """Whether a heading is only that of a mean or a total."""
    firsts = {term.notions[0] for term in terms_of(text) if term.role in ("word", "unknown")}
    return bool(firsts & {"average", "total"}) and len(firsts) == 1


@cached_by_language
def is_caption(text: str) -> bool:
    """Whether a heading only names a trial: "Test 2"."""
    words = [term for term in terms_of(text) if term.role in ("word", "unknown")]
    known = _NAMES_A_TRIAL | notions_called("captions")
    return all(known.intersection(term.notions) for term in words) and any(map(str.isdigit, text))


def is_pan(text: str) -> bool:
    firsts = {term.notions[0] for term in terms_of(text) if term.role != "filler"}
    return opening(text) == sieves.PAN or ("pan" in notions_of(text) and len(firsts) < 3)


@cached_by_language
def names_a_row(text: str) -> bool:
    """Whether words before a table's row only name the pan, a phase or a trial."""
    firsts = {term.notions[0] for term in terms_of(text) if term.role != "filler"}
    return is_pan(text) or firsts <= notions_called("directions") or is_caption(text)


@cached_by_language
def names_a_quantity(text: str) -> bool:
    return bool(notions_of(text) & notions_called("decisive") or wordings(text[:200])[0].unit)


def is_short_label(text: str) -> bool:
    """Whether a text has no word, but is a sum, "No.", a known symbol or one with its unit."""
    if len(text) > 40 or unit_in(text) or is_wordy(text) or plain_text(text)[:1].isdigit():
        return False
    is_known = bool(_LETTER.fullmatch(text.strip()) or (is_symbol(text) and spelt_out(text)))
    is_known = is_known or notions_of(text) == {"number"}
    return is_sum(text) or is_known or bool(wordings(text)[0].unit) or text.endswith("%")


def is_symbol(text: str) -> bool:
    return bool(re.fullmatch(r"[^\W\d]{1,2}\d", plain_text(text))) and bool(wordings(text))
