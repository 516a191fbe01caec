"""Tells a worksheet that is another copy of a learnt form from one that only looks like it."""

import glob
import re
from collections.abc import Sequence
from fnmatch import fnmatchcase

from khak.core.normalise import label_key
from khak.reader.forms.contents import Place, name_of
from khak.reader.forms.form_labels import Copy
from khak.reader.forms.learn.claims import CLEAR
from khak.reader.forms.learn.drafts import Draft
from khak.reader.forms.learn.page import Page
from khak.reader.forms.learn.strips.strip import Words
from khak.reader.forms.learn.strips.texts import is_wordy
from khak.reader.forms.learn.writing import Settings, mapping_text, test_text
from khak.reader.forms.mapping import parts_of
from khak.reader.forms.parts import Part


def _labels(draft: Draft) -> list[Words]:
    headings = (heading for item in draft.readings for heading in item.headings)
    return [words for page, words in headings if page is draft.page]


def parts_in(draft: Draft) -> list[Part]:
    """Raises Refusal."""
    return parts_of("", mapping_text([test_text(draft)]).encode())


def _has_most(page: Page, labels: Sequence[Words], share: float = 0.5) -> bool:
    return sum(label_key(words.text[:300]) in page.keys for words in labels) > share * len(labels)


def is_copy(page: Page, draft: Draft, parts: Sequence[Part]) -> bool:
    """Whether a draft's parts read a worksheet as it stands."""
    if not (labels := _labels(draft)) or not _has_most(page, labels) or draft.is_tied:
        return False
    if any(part.columns for part in parts):
        names = set(map(name_of, page.texts.values()))
        return all(name_of(words.text) in names for words in labels)
    copy = Copy(page.grid, parts)
    return all(copy.resembles(part) and not copy.moved(part) for part in parts if part.labels)


def repeats(page: Page, draft: Draft) -> bool:
    """Whether a copy has the very readings of the draft's own worksheet."""
    places = [
        at for claim in draft.claims if claim.strip.page is draft.page for at in claim.strip.places
    ]
    return all(page.shown(place) == draft.page.shown(place) for place in places)


def follows_from(draft: Draft, other: Draft, pages: Sequence[Page]) -> bool:
    """Whether a draft reads only what another's `pages` give, as a report or a summary does."""
    strips = [claim.strip for claim in draft.claims if claim.label in draft.needed]
    theirs = {(page, at) for page in pages for claim in other.claims for at in claim.strip.places}
    measured = [strip for strip in strips if not strip.is_single] or strips
    if measured and all(not theirs.isdisjoint(strip.precedents) for strip in measured):
        return True
    known = {f"{amount.value:.3g}" for page in pages for amount in page.amounts.values()}
    own = [number for strip in strips for number in strip.numbers]
    size = len(pages) * sum(len(claim.strip.numbers) for claim in other.claims)
    return size >= len(own) and sum(f"{number:.3g}" in known for number in own) > 0.9 * len(own)


def serves(draft: Draft, other: Draft) -> bool:
    """Whether a draft reads a list or guesses at a calibration that another's formulas use."""
    looked_up = (c.strip for c in other.claims if c.strip.page.is_looked_up(c.strip.places[0]))
    listed = {page for strip in looked_up for page, _place in strip.precedents}
    guessed = [c.strip for c in draft.claims if c.named < CLEAR or c.strip.page in listed]
    worked = (claim.strip for item in other.items for claim in item.claims)
    used = set[tuple[Page, Place]]().union(*(strip.precedents for strip in worked))
    own = {(strip.page, place) for strip in guessed for place in strip.places}
    return not used.isdisjoint(own) and not follows_from(other, draft, [draft.page])


def place_of(
    draft: Draft, parts: Sequence[Part], others: Sequence[Page], own: Sequence[Page]
) -> Settings:
    """The settings that keep a draft off these `others`, if it would be taken for theirs."""
    page = draft.page
    name = page.grid.source.sheet
    unlabelled = not all(part.labels or part.columns for part in parts)
    own_labels = ([w for i in part.items for _p, w in i.headings] for part in draft.parts)
    labelled = list(filter(None, own_labels))
    alike = [
        other
        for other in others
        if unlabelled or any(_has_most(other, labels, 0.4) for labels in labelled)
        if unlabelled
        or is_copy(other, draft, parts)
        or any(Copy(other.grid, [part]).resembles(part) for part in parts if part.labels)
    ]
    # A copy that is blank here may be filled in in the next workbook.
    alike = [one for one in alike if not is_copy(one, draft, parts) or repeats(one, draft)]
    if not alike or not name:
        return {}
    theirs = " ".join(name_of(text) for other in alike for text in other.texts.values())
    for words in _labels(draft):
        if is_wordy(words.text) and name_of(words.text) not in theirs:
            return {"when": {page.cell(words.place).address: words.text}}
    names = [one.grid.source.sheet or "" for one in own]
    start = re.split(r"\d", name)[0]  # as "BH" of BH1, BH2
    if len(names) == 1:
        return {"worksheets": glob.escape(name)}
    numbered = f"{glob.escape(start)}[0-9]*"
    is_shared = start and all(fnmatchcase(one, numbered) for one in names)
    if is_shared and not any(fnmatchcase(one.grid.source.sheet or "", numbered) for one in others):
        return {"worksheets": numbered}
    is_needed = unlabelled or any(is_copy(other, draft, parts) for other in alike)
    return {"worksheets": list(map(glob.escape, names))} if is_needed else {}
