"""Says what was learnt: each reading and what it rests on, and what is left to ask."""

from collections.abc import Iterator, Sequence

from khak.core.text import Text, _
from khak.methods import catalogue
from khak.project.model import Test
from khak.reader.discover.files import listed
from khak.reader.forms.learn.answers import Told
from khak.reader.forms.learn.claims import CLEAR, Claim
from khak.reader.forms.learn.drafts import Item, Span
from khak.reader.forms.learn.learner import Found
from khak.reader.forms.learn.model import (
    Answer,
    Basis,
    Choice,
    LearntTest,
    Question,
    Reading,
    WorkedValue,
)
from khak.reader.forms.learn.page import Page

_MOST_CHOICES = 4


class Account:
    def __init__(self, found: Found, told: Told):
        self._found, self._draft, self._told = found, found.draft, told
        self._fields = found.naming.claims.labels.fields
        self._test = catalogue.method(self._draft.test).name

    def _basis(self, item: Item) -> Basis:
        draft = self._draft
        if self._told.is_confirmed(draft.test, item.label):
            return "person"
        if item.claims and all(self._is_proved(claim) for claim in item.claims):
            return "arithmetic"
        return "guess" if any(claim.named < CLEAR for claim in item.claims) else "label"

    def _is_proved(self, claim: Claim) -> bool:
        """A worked value that stands in for its readings hides any fault above it."""
        return claim in self._draft.proved and not self._found.naming.is_worked(claim)

    def unproved(self) -> list[str]:
        """The numbers, and the choices that nothing states. A name changes no result."""
        draft = self._draft
        doubted = [
            i.label for i in draft.readings if i.claims and self._basis(i) in ("label", "guess")
        ]
        assumed = (label for part in draft.parts for label in part.assumed & part.values.keys())
        doubted += (label for label in assumed if not self._told.is_confirmed(draft.test, label))
        return list(dict.fromkeys(doubted))

    def _label(self, label: str) -> Text:
        return self._fields[label].label if label in self._fields else Text(label)

    def learnt(self, reduced: Sequence[Test]) -> LearntTest:
        draft, naming = self._draft, self._found.naming
        results = {one.item: one for one in self._found.results}
        readings, worked = [], []
        for part in draft.parts:
            for item in (item for item in part.items if not _only_groups(item, part.items)):
                page, words = item.headings[0] if item.headings else (draft.page, None)
                text, at = (words.text, page.cell(words.place)) if words else ("", None)
                label, address = self._label(item.label), item.address(draft.page, part.goes_on)
                where = label, item.unit, address, item.cells, text, at
                if not item.is_stated:
                    readings.append(Reading(*where, self._basis(item)))
                elif one := results.get(item):
                    worked.append(WorkedValue(*where, one.agrees, True, one.stated, one.own))
                else:
                    equations = [naming.equations.get(claim.strip) for claim in item.claims]
                    agrees = all(e.is_khaks for e in equations if e) if all(equations) else None
                    worked.append(WorkedValue(*where, agrees))
        missing = tuple(map(self._label, draft.missing))
        source = draft.page.grid.source
        return LearntTest(
            self._test, source, tuple(readings), tuple(worked), missing, tuple(reduced)
        )

    def questions(self) -> Iterator[Question]:
        draft = self._draft
        sheet = draft.page.grid.source.sheet or ""
        if self._found.rivals and draft.test not in self._told.tests(draft.page):
            tests = [catalogue.method(test).name for test in (draft.test, *self._found.rivals)]
            choices = (Choice(test, Answer("test", str(test), worksheet=sheet)) for test in tests)
            text = _("Which test does {source} hold?").fill(source=draft.page.grid.source.short)
            yield Question(text, draft.test, "", (), tuple(choices))
        for label in draft.missing:
            text = _('Where does "{label}" of the {test} test stand?')
            choices = (self._choice(claim) for claim in self._others(label))
            filled = text.fill(label=self._label(label), test=self._test)
            yield Question(filled, draft.test, str(label), (), tuple(choices))
        asked: set[str] = set()
        for item in draft.readings:
            if item.claims and self._basis(item) in ("label", "guess") and item.label not in asked:
                asked.add(item.label)
                yield from self._on_reading(item)

    def _on_reading(self, item: Item) -> Iterator[Question]:
        claim, naming = item.claims[0], self._found.naming
        units = [rival for rival in naming.rivals(claim) if rival.field is claim.field]
        own = self._choice(claim, Answer("confirm", self._draft.test, str(item.label)))
        if naming.is_worked(claim) and claim.field.links:
            return  # another test's result, which the form carries over
        if naming.is_worked(claim):
            text = _('The form works out "{label}", from readings that were not found. Read it?')
            others = self._others(item.label)
        elif self._basis(item) == "guess":
            text = _('No label or arithmetic shows where "{label}" stands. Where is it?')
            others = units + self._others(item.label)
        elif units and not claim.is_unit_stated:
            text, others = _('The form does not state the unit of "{label}". Which is it?'), units
        else:
            return
        cells, sheet = item.address(None), self._draft.page.grid.source.sheet or ""
        cells = cells if sheet else item.address(self._draft.page)
        none = Choice(
            _("These cells hold no reading"), Answer("not_reading", self._draft.test, cells=cells)
        )
        choices = (own, *map(self._choice, others[:_MOST_CHOICES]), none)
        label = self._label(item.label)
        yield Question(text.fill(label=label), self._draft.test, str(label), item.cells, choices)

    def _others(self, label: str) -> list[Claim]:
        """The likeliest claims on a label, of the strips that nothing reads."""
        read = {claim.strip for claim in self._draft.claims}
        free = [
            c for c in self._found.naming.free_claims() if c.label == label and c.strip not in read
        ]
        best = {c.strip: c for c in sorted(free, key=lambda c: c.score) if not c.strip.is_computed}
        return sorted(best.values(), key=lambda claim: -claim.score)[:_MOST_CHOICES]

    def _choice(self, claim: Claim, answer: Answer | None = None) -> Choice:
        strip = claim.strip
        positions = range(strip.positions[0], strip.positions[-1] + 1)
        cells = Span(strip.page, strip.down, strip.line, positions).address(strip.page)
        shown = [f"{cells} ({claim.unit})" if claim.unit else cells]
        shown += [strip.label.text[:60]] if strip.label else []
        sheet = strip.page.grid.source.sheet or ""
        told = Answer("reading", self._draft.test, str(claim.label), claim.unit or "", cells, sheet)
        return Choice(Text("{cells}").fill(cells=": ".join(shown)), answer or told)


def _only_groups(item: Item, items: Sequence[Item]) -> bool:
    """Whether a reading's cells also serve as names, to join the tins of one point."""
    return item.label == "point" and any(o is not item and o.cells == item.cells for o in items)


def on_unsearched(pages: Sequence[Page]) -> Iterator[Question]:
    if pages:
        text = _(
            "The search ended before these worksheets: {names}. If they hold other forms, learn "
            "them from a smaller workbook."
        )
        names = [page.grid.source.sheet or "" for page in pages]
        yield Question(text.fill(names=listed(names)), "", "", (), ())
