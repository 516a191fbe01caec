"""Deals a batch's sheets into parts, each of which is reduced as it would be among the rest."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from khak.cli.batch.files import Batch, Place, SheetIndex
from khak.cli.projects import json_text, levels_in
from khak.core.checks import Level
from khak.methods.other import OTHER_RESULT
from khak.project.assembly import assemble
from khak.project.model import Entry, Project, Sample
from khak.reader.discover.duplicates import duplicate_pairs
from khak.report.document import sample_json, test_json

PART = 50  # sheets: so few that the processes end together


class Part(NamedTuple):
    """What a part gives, each item after its place in the order of the whole."""

    tests: list[tuple[Place, str]]
    samples: list[tuple[tuple[bool, Place, int], str]]
    duplicates: list[tuple[Place, str]]
    levels: set[Level]


class Plan:
    """Which sheets are reduced together, and where to find those that another sample names."""

    def __init__(self, sheets: Mapping[Place, SheetIndex]):
        # The names in a specification are checked against all the project's other results.
        judged = any(sheet.kind == "specification" for sheet in sheets.values())
        self._common = [
            place
            for place, sheet in sheets.items()
            if sheet.is_list or (judged and sheet.kind == OTHER_RESULT)
        ]
        self._subjects: dict[object, list[Place]] = defaultdict(list)
        self._named: dict[tuple[str | None, str], set[object]] = defaultdict(set)
        for place, sheet in sheets.items():
            self._subjects[sheet.subject].append(place)
            for name in sheet.names:
                self._named[sheet.kind, name].add(sheet.subject)

    def parts(self) -> Iterator[list[Place]]:
        size = max(PART, 5 * len(self._common))  # each part works through those again
        part: list[Place] = []
        for places in self._subjects.values():
            part += places
            if len(part) >= size:
                yield part
                part = []
        if part:
            yield part

    def project(self, batch: Batch, places: Iterable[Place] = ()) -> Project:
        """Some sheets, reduced with those that all have in common."""
        entries = map(batch.entry, sorted({*places, *self._common}))
        return assemble(entries, elsewhere=partial(self._samples_with, batch))

    def _samples_with(self, batch: Batch, test: str, name: str) -> list[Entry]:
        subjects = self._named.get((test, name), ())
        return [batch.entry(p) for p in sorted(p for s in subjects for p in self._subjects[s])]

    def reduce(self, batch: Batch, places: Sequence[Place]) -> Part:
        project, locale = self.project(batch, places), batch.locale
        own = {batch.entry(place).sheet: place for place in places}
        tests = {test: own[test.entry.sheet] for test in project.tests if test.entry.sheet in own}
        samples = {one: tests[one.tests[0]] for one in project.samples if one.tests[0] in tests}
        return Part(
            [(place, json_text(test_json(test, locale))) for test, place in tests.items()],
            [(order, json_text(sample_json(one, locale))) for order, one in _ordered(samples)],
            [(tests[test], pair) for test, pair in duplicate_pairs(tests)],
            levels_in([*tests, *samples]),
        )


def _ordered(samples: Mapping[Sample, Place]) -> Iterator[tuple[tuple[bool, Place, int], Sample]]:
    """As `assemble` has them: those of one name together, and sheets that name none last."""
    firsts: dict[object, Place] = {}
    for number, (sample, place) in enumerate(samples.items()):
        key = sample.tests[0].header.sample_key
        yield (not key, firsts.setdefault(key, place) if key else place, number), sample
