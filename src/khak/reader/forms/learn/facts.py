"""What a form says in words: the sample's identity, the standard, and the names of its trials."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import dropwhile

from khak.core.normalise import name_key
from khak.core.readings import Field, labels_for
from khak.project.header import Header
from khak.reader.forms.contents import Place
from khak.reader.forms.learn.drafts import Item, Span
from khak.reader.forms.learn.page import Page
from khak.reader.forms.learn.strips.strip import Strip, Words
from khak.reader.forms.learn.strips.texts import is_wordy, names_a_quantity, terms_of, unit_in
from khak.reader.forms.learn.trials import Trials
from khak.reader.forms.parts import SAMPLE
from khak.reader.labels.headings import DESIGNATION
from khak.reader.labels.meanings import FACT, TypedLabels
from khak.reader.labels.vocabulary import quantities
from khak.reader.labels.wording import wordings

IDENTITY = labels_for(Header, "location", "sample", "sample_id", "depth")
_FACTS = (*IDENTITY, *labels_for(Header, "project", "date", "description", "standard"))
(STANDARD,) = labels_for(Header, "standard")
_MOST_TEXTS = 300
_REACH = 6  # columns from a label to its value, and lines from a table to its names


class Facts:
    def __init__(self, page: Page, strips: Sequence[Strip], labels: TypedLabels):
        self._page, self._labels = page, labels
        self.covers: Sequence[Facts] = ()  # other worksheets, that may name the sample
        self._headings = {s.label.place: s for s in strips if s.label and not s.phrase}
        self._row_labels = {s.label.place for s in strips if s.label and not s.down}

    @cached_property
    def _named(self) -> list[tuple[Words, Field, str | None]]:
        """Each text that names a fact or a trial, with what it may name."""
        found = []
        for place, text in list(self._page.texts.items())[:_MOST_TEXTS]:
            sure = [m for m in self._labels.meanings(text[:80]) if not m.strange and not m.worked]
            for meaning in sure if len(text) < 50 else ():
                is_fact = meaning.field.kind != "number" or meaning.field.label in IDENTITY
                if is_fact and meaning.cost < sure[0].cost + 1:
                    found.append((Words(text, place), meaning.field, meaning.unit))
        return found

    @cached_property
    def _lab_numbers(self) -> list[tuple[Words, Field, None]]:
        """A register may know its samples only by "Lab no." or "Ref"."""
        if any(field.label == SAMPLE for _words, field, _unit in self._named):
            return []
        return [
            (Words(text, (row, column)), self._labels.fields[SAMPLE], None)
            for (row, column), text in list(self._page.texts.items())[:_MOST_TEXTS]
            if len(text) < 30 and _is_lab_number(text)
            if len(self._page.shown((row + 1, column))) > 2  # a trial or a tin has a shorter one
        ]

    def stated_once(self) -> dict[str, list[Item]]:
        """For each fact, the cells that stand to the right of its label."""
        found: dict[str, list[Item]] = {}
        taken: set[Place] = set()
        for words, field, unit in self._named:
            is_wanted = field.label in _FACTS or field.label in quantities()["titled"]
            place = self._value_of(words) if is_wanted and words.place not in taken else None
            if place and self._suits(field, place):
                taken.update((words.place, place))
                item = Item(field.label, unit, ((Span.at(self._page, place),),))
                found.setdefault(field.label, []).append(
                    replace(item, headings=((self._page, words),))
                )
        texts = ((place, text) for place, text in self._page.texts.items() if place not in taken)
        cited = (place for place, text in texts if DESIGNATION.search(text))
        covers = (cover.stated_once() for cover in self.covers if found.keys().isdisjoint(IDENTITY))
        named = [{k: v for k, v in one.items() if len(v) == 1 and k in IDENTITY} for one in covers]
        if len(named := list(filter(None, named))) == 1:
            found |= {label: [self._at_its_origin(items[0])] for label, items in named[0].items()}
        if STANDARD not in found and (place := next(cited, None)):
            found[STANDARD] = [Item(STANDARD, None, ((Span.at(self._page, place),),))]
        return found

    def _at_its_origin(self, item: Item) -> Item:
        """A report page only repeats this worksheet's name, and not that of its copies."""
        page, place = item.spans[0].page.origin(item.spans[0].first)
        own = replace(item, blocks=((Span.at(page, place),),), headings=())
        return own if page is self._page else item

    def _value_of(self, label: Words) -> Place | None:
        page, (row, start) = self._page, label.place
        if (strip := self._headings.get(label.place)) and (strip.down or not strip.is_single):
            return None
        columns = (c for c in range(start + 1, start + 40) if (row, c) not in page.merged)
        places = [(row, column) for column, _n in zip(columns, range(_REACH - 2), strict=False)]
        place = next((at for at in places if page.kinds.get(at, "spare") != "spare"), None)
        if not place or page.shown(place).endswith(":"):
            return None
        is_heading = place in self._headings and is_wordy(page.texts[place])
        return None if is_heading else place

    def _suits(self, field: Field, place: Place) -> bool:
        shown = self._page.shown(place)
        if self._page.is_computed(place) and place in self._page.amounts:
            return False
        if field.kind in ("choice", "flag"):
            return bool(self._labels.choice(shown, field))
        if field.kind != "text" or field.label == STANDARD:
            return bool(re.search(r"\d", shown))
        if field.label == "description" and place in self._page.amounts:
            return False
        names_another = any(words.place == place for words, _field, _unit in self._named)
        return not names_another or bool(re.search(r"\d", shown))

    def beside(self, trials: Trials) -> dict[str, Item]:
        """The lines that name a table's trials: its tins, its samples, its limits."""
        seed, found = trials.seed, dict[str, Item]()
        own = [s.line for s in trials.beside if s.table == seed.table]
        own += (c.strip.line for c in trials.claims if c.strip.overlap(seed))
        taken = {c.strip.line for c in (*trials.claims, *trials.worked) if c.strip.overlap(seed)}
        start = min([trials.filled[0], *seed.positions])
        for words, field, unit in (*self._lab_numbers, *self._named):
            line, position = words.place[::-1] if seed.down else words.place
            if field is FACT:
                continue
            is_near = min(own) - (_REACH if seed.down else 2) <= line <= max(own) + 2 * seed.down
            if not is_near or line in taken or not 0 < start - position <= 5:
                continue
            span = trials.along(line)
            if self._is_cut_off([span.place(n) for n in range(position + 1, start)]):
                continue
            amounts = filter(None, (self._page.amounts.get(span.place(n)) for n in trials.filled))
            if field.equipment and any(amount.value % 1 for amount in amounts):
                continue  # "Tin" over masses
            is_named_row = field.label in IDENTITY and not seed.down
            if is_named_row and any(self._is_label(span.place(n)) for n in trials.filled):
                continue  # a row of the form's heading, as "Sample | B2 | | Gs | 2.68"
            if self._page.shown(span.place(trials.filled[0])) and field.label not in found:
                found[field.label] = Item(field.label, unit, ((span,),), (), ((self._page, words),))
                taken.add(line)
        return found

    def _is_label(self, place: Place) -> bool:
        text = self._page.texts.get(place, "").strip()
        if place in self._row_labels:
            return True
        if not 1 < len(text) < 50 or re.search(r"\d", wordings(text)[0].words):
            return False
        is_known = any(not one.strange for one in self._labels.meanings(text))
        return is_known or text.endswith(":") or names_a_quantity(text)

    def _is_cut_off(self, between: Sequence[Place]) -> bool:
        """Whether the cells from a label to a table's line show that it heads something else."""
        page = self._page
        filled = [at for at in between if at not in page.merged and at not in page.numbering]
        after_gap = dropwhile(page.kinds.__contains__, filled)
        return any(is_wordy(page.texts.get(at, "")) or at in page.amounts for at in filled) or any(
            at in page.texts and not unit_in(page.texts[at]) for at in after_gap
        )

    def before(self, seed: Strip, headings: int) -> list[Item]:
        """What names the sample of a register's row. `headings` is the row of its sieves."""
        return [
            Item(field.label, unit, ((Span.at(self._page, (seed.line, words.place[1])),),))
            for words, field, unit in (*self._lab_numbers, *self._named)
            if field.label in IDENTITY and words.place[0] == headings
            if words.place[1] < seed.positions[0] and self._page.shown((seed.line, words.place[1]))
        ]

    def choices(self, trials: Trials, field: Field) -> Iterator[tuple[int, dict[int, str]]]:
        """The lines before a table's numbers that say, for some of its trials, which they are."""
        seed, page = trials.seed, self._page
        first = min(s.line for s in trials.beside if s.table == seed.table)
        for line in range(min(seed.line, first + _REACH), max(first - _REACH, -1), -1):
            span = trials.along(line)
            texts = {
                n: page.texts.get(page.merged.get(at := span.place(n), at)) for n in span.positions
            }
            found = {
                n: c
                for n, text in texts.items()
                if text and (c := self._labels.choice(text[:80], field))
            }
            if found:
                yield line, found


def _is_lab_number(text: str) -> bool:
    terms = (term for term in terms_of(text) if term.role != "filler")
    is_reference = name_key(text).strip(".") in ("ref", "reference")
    return is_reference or {term.notions[0] for term in terms} == {"lab", "number"}


def names_in(item: Item, positions: Sequence[int]) -> list[str]:
    """A line's value in each of these trials. An empty cell is as the one before."""
    span, found = item.spans[0], list[str]()
    for position in positions:
        found.append(name_key(span.page.shown(span.place(position))) or "".join(found[-1:]))
    return found
