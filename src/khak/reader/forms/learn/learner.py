"""Finds the tests on each worksheet of a workbook."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import islice
from math import log

from khak.methods import catalogue
from khak.project.model import Test
from khak.reader.forms.contents import Place
from khak.reader.forms.learn.abbreviations import spelt_out
from khak.reader.forms.learn.answers import Told
from khak.reader.forms.learn.arranging import drafts_of
from khak.reader.forms.learn.arranging.chosen import Chosen
from khak.reader.forms.learn.claims import CLEAR, NAMED, Claims
from khak.reader.forms.learn.drafts import Draft
from khak.reader.forms.learn.equations import Effort
from khak.reader.forms.learn.expectations import expectations, needed_labels, needs_of
from khak.reader.forms.learn.facts import Facts
from khak.reader.forms.learn.naming import Naming
from khak.reader.forms.learn.page import Page
from khak.reader.forms.learn.proof import (
    StatedResult,
    blamed_in,
    ignore_worked,
    repaired,
    stated_results,
)
from khak.reader.forms.learn.selection import Selection
from khak.reader.forms.learn.strips import strips_of
from khak.reader.forms.learn.strips.strip import Strip
from khak.reader.forms.learn.strips.texts import notions_of
from khak.reader.labels.meanings import tests_in, typed_labels_of
from khak.reader.labels.vocabulary import in_language, notions_in, quantities

_MOST_TRIED = 4  # tests that no title names, on one worksheet
_MOST_REDUCED = 3  # on trial, to choose one
_MOST_RETRIES = 2
_MOST_BLOCKS = 60  # samples or specimens, each with labels of its own
_MOST_COVERS = 12  # worksheets from the first, of which any may be a cover
_MOST_OUTSIDE = 60  # values on them
_MOST_LINKED = 4  # worksheets that share formulas with one
_FEW_FORMULAS = 2  # strips of them, on a worksheet for entering readings
_TITLE_TEXTS = 14  # from the top of a worksheet
_MINOR = ("water content", "density")  # whose readings many other tests have too
# Points of evidence for a test.
_TITLED = 6.0
_PROVED = 2.7
_EQUATION = 1.5
_RESULT = 3.0
_BY_CHANCE = 0.3  # of those
_MISSING = 5.0
_ENOUGH = 9.0


@dataclass(eq=False)
class Found:
    """A test as one worksheet has it."""

    draft: Draft
    naming: Naming
    score: float
    tests: list[Test] = field(default_factory=list)
    results: list[StatedResult] = field(default_factory=list)
    rivals: list[str] = field(default_factory=list)  # other tests that fit nearly as well


class Worksheet:
    """`book` are all the worksheets of its workbook, itself among them."""

    def __init__(
        self,
        page: Page,
        book: Sequence["Worksheet"],
        told: Told,
        effort: Effort,
        may_split: bool = True,
    ):
        self.page, self._book, self._told, self._effort = page, book, told, effort
        self._may_split = may_split
        self._claimed: dict[str, Claims] = {}
        self._namings: dict[str, Naming] = {}

    @cached_property
    def strips(self) -> list[Strip]:
        return self._told.strips(self.page, strips_of(self.page))

    @cached_property
    def _linked(self) -> list["Worksheet"]:
        """The worksheets that its formulas refer to, or that refer to it."""
        name = self.page.grid.source.sheet or ""
        own = " ".join(f for f in self.page.grid.formulas.values() if "!" in f)
        linked = (
            other
            for other in self._book
            if other is not self
            if (other.page.grid.source.sheet or "") in own
            or any(name in f for f in other.page.grid.formulas.values() if "!" in f)
        )
        return list(islice(linked, _MOST_LINKED))

    @cached_property
    def _others(self) -> list[Strip]:
        return [strip for other in self._linked for strip in other.strips]

    @cached_property
    def _calculated(self) -> list[Strip]:
        """What other worksheets work out from it, if it is only where the readings are entered."""
        if sum(strip.is_computed for strip in self.strips) > _FEW_FORMULAS:
            return []
        own = (s for s in self._others if s.follows_from(self.page) or s.gathers(self.strips))
        return list(islice(own, _MOST_OUTSIDE))

    @cached_property
    def _looked_up(self) -> list[Strip]:
        """The readings that other worksheets take from a list for its trials."""
        return [s for s in self._others if s.is_looked_up_for(self.page)][:_MOST_OUTSIDE]

    @cached_property
    def _printing(self) -> list["Worksheet"]:
        """The further worksheets that show what those calculate."""
        pages = {strip.page for strip in self._calculated}
        further = (other for one in self._linked if one.page in pages for other in one._linked)
        return [one for one in dict.fromkeys(further) if one not in (self, *self._linked)]

    @cached_property
    def _referred(self) -> list[Strip]:
        """The single values of other worksheets that it may take: by formula, or from a cover."""
        cells = set[tuple[Page, Place]]().union(
            *(s.precedents for s in (*self.strips, *self._calculated) if self._others)
        )
        repeated = set[tuple[Page, Place]]().union(*(strip.origins for strip in self.strips))
        taken = [s for s in self._others if s.is_single and (s.page, s.places[0]) in cells]
        stated = [
            s for one in self._covers for s in one.strips if s.is_single and not s.is_computed
        ]
        strips = dict.fromkeys([*taken, *stated[:_MOST_OUTSIDE], *self._told.elsewhere(self.page)])
        return [strip for strip in strips if (strip.page, strip.places[0]) not in repeated]

    @cached_property
    def _covers(self) -> list["Worksheet"]:
        """The worksheets of single values, other than small forms like this one."""
        own = {strip.stem for strip in self.strips if strip.stem}
        others = (one for one in self._book[:_MOST_COVERS] if not one.page.shows_an_example)
        covers = (one for one in others if one is not self and one.is_cover)
        return [
            one for one in covers if 2 * sum(s.stem in own for s in one.strips) < max(len(own), 1)
        ]

    @cached_property
    def is_cover(self) -> bool:
        """Whether it has only single values, as a page of settings does."""
        few = len(self.page.amounts) < _MOST_OUTSIDE
        return (
            few
            and not any(len(strip.numbers) > 2 and not strip.down for strip in self.strips)
            and (sum(len(strip.numbers) > 2 for strip in self.strips) < 2)
        )

    @cached_property
    def _titled(self) -> dict[str, float]:
        """The points that its titles give to each test; with none, those of the linked pages."""
        if self._own_titles or not (self._calculated or self._takes_from_others):
            return self._own_titles
        titles = (one._own_titles for one in (*self._linked, *self._printing))
        return next(filter(None, titles), {})

    @property
    def _takes_from_others(self) -> bool:
        """Whether its tables are worked out with the constants of another worksheet."""
        tables = (strip for strip in self.strips if not strip.is_single)
        return any(strip.follows_from(one.page) for strip in tables for one in self._linked)

    @cached_property
    def _own_titles(self) -> dict[str, float]:
        page, first = self.page, next(iter(self.page.texts), None)
        labels = {strip.label.place for strip in self.strips if strip.label} - {first}
        labels.update(strip.heading[0].place for strip in self.strips if strip.heading)
        groups = (strip.group for strip in self.strips)
        labels.update(words.place for words in groups if words and words.place != first)
        texts = [text for place, text in page.texts.items() if place not in labels]
        found: dict[str, float] = {}
        for place, text in enumerate([page.grid.source.sheet or "", *texts[:150]]):
            named = tests_in(text, may_be_cut=place < 4) if len(text) < 120 else {}
            for test, count in named.items():
                share = (1.0 if place <= _TITLE_TEXTS else 0.4) * count / max(named.values())
                found[test] = max(found.get(test, 0.0), _TITLED * share)
        return found

    def _likely_tests(self) -> list[str]:
        """Those that a title names, and those whose readings have its rarest words."""
        texts = {
            words.text for strip in (*self.strips, *self._calculated) for words in strip.heading
        }
        texts.update([way for text in texts for way in spelt_out(text)])
        notions = set[str]().union(*map(notions_of, texts))
        fit = {
            test: sum(weight for notion, weight in own.items() if notion in notions)
            / sum(own.values()) ** 0.4
            for test, own in _notions_of_tests().items()
        }
        ranked = sorted(fit, key=lambda test: -fit[test] - 0.2 * self._titled.get(test, 0.0))
        titled = [test for test in ranked if test in self._titled]
        return list(dict.fromkeys([*titled[:6], *ranked[:_MOST_TRIED], "water content"]))

    def _claims(self, test: str) -> Claims:
        if test not in self._claimed:
            outside = (*self._referred, *self._calculated, *self._looked_up)
            strips = list(dict.fromkeys([*self.strips, *outside]))
            self._effort.spend(2 * len(strips))
            self._claimed[test] = Claims(strips, typed_labels_of(catalogue.method(test)))
            self._told.add_claims(self._claimed[test])
        return self._claimed[test]

    def _naming(self, test: str) -> Naming:
        if test not in self._namings:
            self._namings[test] = Naming(self._claims(test), self._effort)
        return self._namings[test]

    def _is_promising(self, test: str, used: Collection[Strip]) -> bool:
        """Whether labels alone meet most of a test's needs, in the strips that are left."""
        claims = self._claims(test)
        left = (own for strip, own in claims.of.items() if strip not in used)
        named = {c.label for own in left for c in own if c.score >= 1 and claims.regret(c) < CLEAR}
        needs = [need for need in needs_of(test) if not need.is_optional]
        met = [any(way[0] in named for way in need.ways) for need in needs]
        return all(met) if used else met[0] or 2 * sum(met) > len(met)

    def tests(self) -> list[Found]:
        typed = sum(len(s.numbers) for s in self.strips if not s.is_computed and not s.is_serial)
        found: list[Found] = []
        for test in self._told.tests(self.page):
            found += self._best([test], found, least=-1000.0)
        if typed < 3:
            return found
        is_told, likely = bool(found), self._likely_tests()
        self._search(likely, found, by_labels=True)
        is_whole = any(one.draft.test not in _MINOR and not one.draft.missing for one in found)
        is_titled = any(self._titled.get(one.draft.test) == _TITLED for one in found)
        if not (is_told or is_whole or is_titled) and typed >= 6:
            again: list[Found] = []
            self._search([*likely, *expectations()["wordless"]], again, by_labels=False)
            found = again or found
        return [*found, *self._natural_tins(found)]

    def _natural_tins(self, found: Sequence[Found]) -> list[Found]:
        """The water content, if an undisturbed specimen's tins stand under that test's title."""
        hosts = [one for one in found if one.draft.test in expectations()["natural_tins"]]
        tins = (c.strip for one in hosts for c in one.draft.claims if c.label == "tin and dry soil")
        is_titled = any(tin.title and "water content" in tests_in(tin.title.text) for tin in tins)
        is_due = (
            is_titled
            and len(hosts) == len(found)
            and not any(map(_is_remade, self.page.texts.values()))
        )
        if is_due and self._told.allows(self.page, "water content"):
            return self._best(["water content"], [], _ENOUGH)
        return []

    def _search(self, tests: Sequence[str], found: list[Found], by_labels: bool) -> None:
        """Adds to what is `found`, the likeliest test first."""
        while self._effort.left > 0:
            used, done = _used_by(found), {one.draft.test for one in found}
            left = [s for s in self.strips if s not in used and not s.is_computed and s.label]
            tried = [
                test
                for test in dict.fromkeys(tests)
                if test not in done and self._told.allows(self.page, test)
                if not found or (len(left) > 1 and _may_stand_beside(test, done))
                if not by_labels
                or test in (*self._titled, "water content")
                or self._is_promising(test, used)
            ]
            if not (more := self._best(tried, found, _ENOUGH)):
                return
            found += more

    def _best(self, tests: Sequence[str], earlier: Sequence[Found], least: float) -> list[Found]:
        """The likeliest of these tests in what the `earlier` ones leave."""
        done = {one.draft.test for one in earlier}
        used = _used_by(earlier)
        ranked = []
        for test in (test for test in tests if test not in done):
            selection = Selection(self._naming(test), self.page, used)
            anchors = selection.readings.get(selection.anchor or "", ())
            fewest = expectations()["fewest"].get(test, 1) * (least > 0)
            counts = [len(c.strip.positions) for c in anchors if c.strip.page is self.page]
            most = max([*counts, len(counts) * (test == "compaction")])  # a point may be a block
            is_here = most >= max(fewest, 1)
            if (
                is_here
                and len(anchors) <= _MOST_BLOCKS
                and (least < 0 or not earlier or _is_whole(selection))
            ):
                ranked.append((self._score(selection), selection))
        ranked.sort(key=lambda pair: -pair[0])
        tried: list[list[Found]] = []
        for score, selection in ranked[:_MOST_REDUCED]:
            if score >= max([least - _RESULT, *(one[0].score - _RESULT for one in tried)]):
                tried += filter(None, [self._first_that_reduces(selection, used, score)])
        if not tried or (best := max(tried, key=lambda one: one[0].score))[0].score < least:
            return []
        seeds = {claim.strip for claim in best[0].draft.claims}
        best[0].rivals = [
            other.draft.test
            for other, *_rest in tried
            if other is not best[0] and other.score > best[0].score - 1
            if 2 * len(seeds.intersection(c.strip for c in other.draft.claims)) > len(seeds)
        ]
        return [one for one in best if one.draft.test not in done]

    def _score(self, selection: Selection) -> float:
        naming, proved = selection.naming, selection.proved
        read = {claim for claims in selection.readings.values() for claim in claims}
        score = self._titled.get(selection.test, 0.0) - _MISSING * len(selection.missing)
        for label, claims in selection.readings.items():
            points = max(
                min(c.score, NAMED) + _PROVED * (c in proved) - 2 * (c in selection.guessed)
                for c in claims
            )
            score += points if label in needed_labels(selection.test) else points / 2
        own = (e for e in naming.equations.values() if not read.isdisjoint(naming.sources(e)))
        score += _EQUATION * len({equation.result.label for equation in own})
        return score - 1.5 * (selection.test in quantities()["rarer"])

    def _first_that_reduces(self, first: Selection, used: set[Strip], score: float) -> list[Found]:
        """Where a test cannot take its readings, the next likeliest are tried in their place."""
        selection, refused = first, set[Strip]()
        for _attempt in range(_MOST_RETRIES + 1):
            found = list(self._tried(selection, min(score, self._score(selection))))
            if not found or selection.missing or any(test.result for test in found[0].tests):
                return found
            refused |= (blamed := blamed_in(found[0].draft, found[0].tests, selection.anchor or ""))
            selection = Selection(first.naming, self.page, used, refused)
            is_told = any(map(first.naming.is_told, blamed))
            if not blamed or is_told or not selection.anchor or selection.missing:
                break
        return list(self._tried(first, score, may_strip=True))

    def _tried(
        self, selection: Selection, score: float, may_strip: bool = False
    ) -> Iterator[Found]:
        """With the evidence of its results."""
        facts = Facts(self.page, self.strips, selection.labels)
        facts.covers = [Facts(one.page, one.strips, selection.labels) for one in self._covers]
        for draft in drafts_of(Chosen(self.page, self.strips, selection, facts, self._may_split)):
            self._effort.spend(30 + len(self.page.amounts) / 10)
            self._told.add_facts(draft)
            naming = selection.naming if draft.test == selection.test else self._naming(draft.test)
            found = Found(draft, naming, score, repaired(draft, naming, may_strip))
            results = [test.result for test in found.tests if test.result]
            if not results and not selection.missing:
                found.score -= _MISSING
            if len(found.tests) == 1 and results:
                strips = [
                    *self.strips,
                    *self._others,
                    *(s for one in self._printing for s in one.strips),
                ]
                found.results = list(stated_results(draft, results[0], naming, strips))
                titled = self._titled.get(draft.test, 0.0)
                _add_results(found, is_outnamed=0 < titled < max(self._titled.values(), default=0))
            if draft.parts:
                ignore_worked(draft, found.tests, naming)
                yield found


def _add_results(found: Found, is_outnamed: bool) -> None:
    """A main result that khak gets too proves the readings that it cannot do without.

    If a title names a kindred test more fully, a number that is only near a result counts little.
    """
    draft = found.draft
    strips = {one.item.claims[0].strip for one in found.results}
    for part in draft.parts:
        part.items = [i for i in part.items if not i.is_stated or i.claims[0].strip not in strips]
    draft.parts[0].items += (one.item for one in found.results)
    main = [one for one in found.results if one.is_headline]
    close = (_BY_CHANCE if is_outnamed and not one.is_named else 1 for one in main if one.is_close)
    found.score += _RESULT * min(2, sum(close))
    for one in main if all(one.agrees for one in main) else ():
        result = one.item.claims[0]
        if one.is_close and (result.is_unit_stated or result.field.unit == "%"):
            draft.proved.update(
                claim
                for claim in draft.claims
                if claim.is_unit_stated or claim.field.unit == "C"
                if claim.strip.origins & result.strip.precedents
                or (not result.strip.is_computed and claim.label in draft.needed)
            )


def _used_by(tests: Sequence[Found]) -> set[Strip]:
    used = {claim.strip for one in tests for claim in one.draft.claims}
    stated = ((one, c.strip) for one in tests for item in one.draft.items for c in item.claims)
    return used | {s for one, s in stated if s.is_computed or s in one.naming.equations}


def _is_remade(text: str) -> bool:
    return bool(notions_of(text) & {"remoulded", "compacted", "soaking"})


def _may_stand_beside(test: str, earlier: set[str]) -> bool:
    """Tins beside most tests are that test's own."""
    return test not in _MINOR or earlier <= {*expectations()["beside_tins"], *_MINOR}


def _is_whole(selection: Selection) -> bool:
    """As a second test on a worksheet must be: with raw readings, and none that is a mere guess."""
    anchors = selection.readings[selection.anchor or ""]
    is_guessed = any(claim.score < 0.9 for claim in selection.guessed)
    return not (selection.missing or is_guessed or any(map(selection.naming.is_worked, anchors)))


@cache
def _notions_of_tests() -> dict[str, dict[str, float]]:
    """The notions in each test's readings, weighted by how few tests have them."""
    with in_language("en"):
        tests = expectations()["needs"]
        own = {test: set[str]().union(*map(notions_in, needed_labels(test))) for test in tests}
    counts = Counter(notion for notions in own.values() for notion in notions)
    return {
        test: {notion: log(len(own) / counts[notion]) + 0.1 for notion in notions}
        for test, notions in own.items()
    }
