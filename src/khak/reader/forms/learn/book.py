"""The tests of a whole workbook: each layout once, whatever copies and report pages it has."""

import glob
from collections.abc import Sequence
from dataclasses import replace

from khak.core.checks import Refusal
from khak.project.model import Test
from khak.reader.forms.learn import copies
from khak.reader.forms.learn.answers import Told
from khak.reader.forms.learn.equations import Effort
from khak.reader.forms.learn.joining import as_limits, as_specimens, on_copy
from khak.reader.forms.learn.learner import Found, Worksheet
from khak.reader.forms.learn.page import Page
from khak.reader.forms.learn.proof import repaired
from khak.reader.forms.learn.strips.strip import titles_above
from khak.reader.forms.learn.writing import Settings
from khak.reader.forms.not_filled_in import is_example, names_an_example
from khak.reader.forms.parts import Part
from khak.reader.labels.vocabulary import in_language, language_of

_STEPS = 16_000  # of the search; a copy of a learnt worksheet takes none


class Book:
    def __init__(self, pages: Sequence[Page], told: Told, may_split: bool):
        self._pages = pages
        self._parts: dict[Found, list[Part]] = {}
        self._copies: dict[Found, list[Page]] = {}
        self._alone: set[Found] = set()  # that are read from one named worksheet
        worksheets: list[Worksheet] = []
        effort = Effort(_STEPS)
        worksheets += (Worksheet(page, worksheets, told, effort, may_split) for page in pages)
        self.unsearched: list[Page] = []
        texts = (text for page in pages for text in _sample(page, pages))
        with in_language(language_of(texts, fewest=1)):  # a form of symbols has only its title
            for worksheet in sorted(worksheets, key=lambda one: _rank(one.page, told)):
                if self._is_example(worksheet.page, told) or self._is_copy(worksheet.page):
                    continue
                if effort.spend(len(worksheet.page.kinds) / 20) or told.tests(worksheet.page):
                    self._add(worksheet.tests())
                else:
                    self.unsearched.append(worksheet.page)
            self._drop_fragments(told)
            for test in dict.fromkeys(found.draft.test for found in self._parts):
                same = (found for found in self._parts if found.draft.test == test)
                self._join([found for found in same if not found.draft.page.grid.hidden.sheet])
        for found in self._parts:
            self._keep_report_apart(found)
        self.found = sorted(self._parts, key=lambda found: pages.index(found.draft.page))

    def _is_example(self, page: Page, told: Told) -> bool:
        """An example is learnt only if the workbook has no other test."""
        return is_example(page.grid) and bool(self._parts) and not told.tests(page)

    def _is_copy(self, page: Page) -> bool:
        own = [f for f, parts in self._parts.items() if copies.is_copy(page, f.draft, parts)]
        for found in own:
            if not copies.repeats(page, found.draft):
                self._copies[found].append(page)
        return bool(own)

    def _add(self, tests: Sequence[Found]) -> None:
        for found in tests:
            try:
                self._parts[found] = copies.parts_in(found.draft)
            except Refusal:
                continue  # its strips have a shape that no mapping can state
            self._copies[found] = [found.draft.page]

    def _drop_fragments(self, told: Told) -> None:
        """Drops what only repeats a better test, or is a poorer layout or an example of it."""
        for found in sorted(self._parts, key=lambda found: found.score):
            draft = found.draft
            if draft.test in told.tests(draft.page):
                continue
            others = [f for f in self._parts if f.draft.page is not draft.page]
            is_whole = any(test.result for test in found.tests) and not _is_shown_as_example(found)
            for other in others:
                is_better = other.draft.test == draft.test and any(t.result for t in other.tests)
                is_better = is_better and not _is_shown_as_example(other)
                is_repeat = copies.follows_from(draft, other.draft, self._copies[other])
                is_repeat = is_repeat or self._is_put_away(found, other)
                if is_repeat or (is_better and (not is_whole or copies.serves(draft, other.draft))):
                    del self._parts[found]
                    break

    def _is_put_away(self, found: Found, other: Found) -> bool:
        """Whether it is on a hidden worksheet that no formula uses, and the other is in use."""
        grid = found.draft.page.grid
        if not grid.hidden.sheet or other.draft.page.grid.hidden.sheet:
            return False
        formulas = (text for page in self._pages for text in page.grid.formulas.values())
        is_used = any("!" in text and (grid.source.sheet or "") in text for text in formulas)
        return not is_used and any(test.result for test in other.tests)

    def _join(self, layouts: Sequence[Found]) -> None:
        """Makes one test of these and their copies, if they are its specimens or its limits."""
        copied = (on_copy(found.draft, page) for found in layouts for page in self._copies[found])
        drafts = sorted(copied, key=lambda draft: self._pages.index(draft.page))
        joined = (as_limits(drafts) or as_specimens(drafts)) if drafts else None
        tests = repaired(joined) if joined else []
        if joined and any(test.result for test in tests):
            results = [one for found in layouts for one in found.results]
            for found in layouts:
                del self._parts[found]
            whole = replace(layouts[0], draft=joined, tests=tests, results=results)
            self._add([whole])
            self._alone.add(whole)

    def _keep_report_apart(self, found: Found) -> None:
        """What a report page works out from one worksheet is not held against its copies."""
        draft, others = found.draft, self._copies[found][1:]
        if not others or not any(map(draft.is_reported, draft.items)):
            return
        if all(page.grid.hidden.sheet for page in others):  # earlier samples, put away
            self._alone.add(found)
            return
        for part in draft.parts:
            part.items = [item for item in part.items if not draft.is_reported(item)]

    def place_of(self, found: Found) -> Settings:
        if found in self._alone or found.draft.is_tied or is_example(found.draft.page.grid):
            return {"worksheets": glob.escape(found.draft.page.grid.source.sheet or "")}
        same = [other for other in self._parts if other.draft.test == found.draft.test]
        read = {page for other in same for page in self._copies[other]}
        others = [page for page in self._pages if page not in read and not is_example(page.grid)]
        return copies.place_of(found.draft, self._parts[found], others, self._copies[found])

    def own_tests(self, found: Found, tests: Sequence[Test]) -> list[Test]:
        sources = {page.grid.source for page in self._copies[found]}
        return [test for test in tests if test.name == found.draft.test and test.source in sources]


def _is_shown_as_example(found: Found) -> bool:
    titles = (words for claim in found.draft.claims for words in titles_above(claim.strip))
    return any(len(words.text) < 40 and names_an_example(words.text) for words in titles)


def _sample(page: Page, pages: Sequence[Page]) -> list[str]:
    return list(page.texts.values())[: max(40, 400 // len(pages))]


def _rank(page: Page, told: Told) -> tuple[bool, ...]:
    """An example comes last, and a worksheet that mostly repeats others comes after them."""
    repeated = sum(page.origin(place)[0] is not page for place in list(page.amounts)[:300])
    return (
        not told.tests(page),
        is_example(page.grid),
        page.grid.hidden.sheet,
        3 * repeated > min(len(page.amounts), 300),
    )
