"""A test's part of a mapping before it is written: where each label stands."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from khak.core.places import Cell
from khak.reader.forms.contents import Place
from khak.reader.forms.learn.claims import Claim
from khak.reader.forms.learn.page import Page
from khak.reader.forms.learn.strips.strip import Words


class Span(NamedTuple):
    """Cells along one row or column."""

    page: Page
    down: bool
    line: int
    positions: range
    is_open: bool = False  # it runs as far as the readings of each copy do

    @classmethod
    def at(cls, page: Page, place: Place) -> "Span":
        return cls(page, False, place[0], range(place[1], place[1] + 1))

    def place(self, position: int) -> Place:
        return (position, self.line) if self.down else (self.line, position)

    @property
    def first(self) -> Place:
        return self.place(self.positions.start)

    @property
    def is_one_cell(self) -> bool:
        return len(self.positions) == 1 and not self.is_open

    def filled(self) -> Iterator[Cell]:
        places = map(self.place, self.positions)
        return (self.page.cell(at) for at in places if self.page.kinds.get(at, "spare") != "spare")

    def address(self, own: Page | None) -> str:
        """With its worksheet, unless that is `own`."""
        text, last = (self.page.cell(self.place(self.positions[n])).address for n in (0, -1))
        if self.is_open:
            text += f":{text.rstrip('0123456789') if self.down else self.line + 1}"
        elif last != text:
            text += f":{last}"
        return text if self.page is own else f"{quoted(self.page)}!{text}"


def quoted(page: Page) -> str:
    return "'" + (page.grid.source.sheet or "").replace("'", "''") + "'"


@dataclass(frozen=True)
class Item:
    """One label of a part. Each block has one span, or several that follow one another."""

    label: str
    unit: str | None
    blocks: tuple[tuple[Span, ...], ...]
    claims: tuple[Claim, ...] = ()  # none for a name or another fact
    headings: tuple[tuple[Page, Words], ...] = ()
    is_stated: bool = False  # the form works it out, and it is only compared

    @classmethod
    def of(cls, claim: Claim, span: Span, is_stated: bool = False) -> "Item":
        strip = claim.strip
        headings = ((strip.page, strip.label),) if strip.label else ()
        return cls(claim.label, claim.unit, ((span,),), (claim,), headings, is_stated)

    @property
    def key(self) -> tuple[str, str | None, bool]:
        return self.label, self.unit if self.is_stated else None, self.is_stated

    @property
    def spans(self) -> list[Span]:
        return [span for block in self.blocks for span in block]

    @property
    def cells(self) -> tuple[Cell, ...]:
        return tuple(dict.fromkeys(cell for span in self.spans for cell in span.filled()))

    def joined(self, other: "Item", as_blocks: bool) -> "Item":
        blocks = self.blocks + other.blocks if as_blocks else (self.blocks[0] + other.blocks[0],)
        claims, headings = self.claims + other.claims, self.headings + other.headings
        return replace(self, blocks=blocks, claims=claims, headings=headings)

    def address(self, own: Page | None, goes_on: bool = False) -> str:
        blocks = self.blocks[:2] if goes_on else self.blocks
        texts = []
        for block in blocks:
            texts.append(" + ".join(span.address(own) for span in block))
            own = own if block[-1].page is own else None  # a name holds until the next
        listed = ", ".join(texts)
        return f"{listed}, ..." if goes_on and len(blocks) > 1 else listed


@dataclass
class PartDraft:
    items: list[Item]
    each: str | None = None
    values: dict[str, str] = field(default_factory=dict)
    words: dict[str, str] = field(default_factory=dict)
    split: list[str] = field(default_factory=list)  # labels; with any, its columns go by name
    titles: list[tuple[Page, Words]] = field(default_factory=list)  # that `values` rest on
    defaults: dict[str, str] = field(default_factory=dict)
    ignore: list[str] = field(default_factory=list)
    assumed: set[str] = field(default_factory=set)  # those of `values` that nothing states

    @property
    def goes_on(self) -> bool:
        """Whether its blocks are evenly spaced, and no other numbers stand where the next would."""
        repeating = [item for item in self.items if len(item.blocks) > 1]
        if not repeating or not all(map(_is_even, repeating)):
            return False
        for item in (item for item in repeating if item.claims and not item.is_stated):
            for before, last in zip(*item.blocks[-2:], strict=True):
                row, column = (2 * b - a for a, b in zip(before.first, last.first, strict=True))
                if (row, column) in last.page.amounts and not last.page.is_computed((row, column)):
                    return False
        return True


def _is_even(item: Item) -> bool:
    def shape(span: Span) -> tuple[object, ...]:
        length = None if span.is_open else len(span.positions)
        return span.page, span.down or span.is_one_cell, length

    for spans in zip(*item.blocks, strict=True):
        steps = {(b.first[0] - a.first[0], b.first[1] - a.first[1]) for a, b in pairwise(spans)}
        step = steps.pop()
        if steps or min(step) < 0 or not any(step) or len(set(map(shape, spans))) > 1:
            return False
    return True


def combined(parts: Sequence[PartDraft], each: str | None) -> PartDraft:
    """One part whose blocks these are or, with no `each`, whose ranges follow one another."""
    items = []
    for first in parts[0].items:
        place = [item for item in parts[0].items if item.key == first.key].index(first)
        found = [[item for item in part.items if item.key == first.key] for part in parts]
        own = [same[place] for same in found if len(same) > place]
        is_shared = all(item.blocks == first.blocks for item in own)
        if is_shared and (each or first.spans[0].is_one_cell) and len(own) == len(parts):
            items.append(first)
        elif len(own) == len(parts) and len({len(item.blocks[0]) for item in own}) == 1:
            for other in own[1:]:
                first = first.joined(other, as_blocks=bool(each))
            items.append(first)
        elif not each and first.spans[0].is_one_cell:
            items.append(first)
    words = {own: word for part in parts for own, word in part.words.items()}
    titles = [title for part in parts for title in part.titles]
    return replace(parts[0], items=items, each=each, words=words, titles=titles)


@dataclass
class Draft:
    """One test on one worksheet."""

    test: str
    page: Page
    parts: list[PartDraft]
    missing: list[str] = field(default_factory=list)
    needed: set[str] = field(default_factory=set)
    guessed: set[Claim] = field(default_factory=set)
    proved: set[Claim] = field(default_factory=set)

    @property
    def items(self) -> list[Item]:
        return [item for part in self.parts for item in part.items]

    @property
    def readings(self) -> list[Item]:
        return [item for item in self.items if not item.is_stated]

    @property
    def claims(self) -> list[Claim]:
        return [claim for item in self.readings for claim in item.claims]

    @property
    def is_tied(self) -> bool:
        """Whether another worksheet looks up or works out readings that suit no copy of this."""
        strips = (claim.strip for claim in self.claims)
        return any(s.is_looked_up_for(self.page) or s.follows_from(self.page) for s in strips)

    def is_reported(self, item: Item) -> bool:
        """Whether another worksheet works a stated value out from this one."""
        return item.is_stated and any(c.strip.follows_from(self.page) for c in item.claims)

    def drop(self, labels: set[str]) -> None:
        for part in self.parts:
            part.items = [i for i in part.items if i.is_stated or i.label not in labels]
        self.parts = [p for p in self.parts if any(i.claims and not i.is_stated for i in p.items)]
