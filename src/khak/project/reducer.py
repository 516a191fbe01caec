"""Reduces sheets together: each with its equipment, and after the tests that it is linked to."""

import copy
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, cast

from khak.core.checks import Check, Refusal
from khak.core.faults import failure
from khak.core.method import AnyMethod, Method
from khak.core.normalise import name_key
from khak.core.readings import Readings, rewritten
from khak.core.results import Result
from khak.core.standard import Standard
from khak.methods.other import OTHER_RESULT
from khak.project.apparatus import apparatus_checks
from khak.project.cues import cue_checks
from khak.project.description import description_checks
from khak.project.details import Details
from khak.project.equipment import EquipmentList, EquipmentLookup
from khak.project.header import Header
from khak.project.job import Job, Logo, holds_for, job_of
from khak.project.laboratory import Laboratory
from khak.project.links import Linker
from khak.project.model import Entry, Test
from khak.project.percentages import fraction_checks, oversize_guesses
from khak.project.standard_choice import (
    Choice,
    StandardChooser,
    on_standard,
    with_implied,
    with_report_items,
)
from khak.standards.citations import Citation

# Sheets at one location, sample and depth that differ in any of these are of different soils.
REFERENCES = ("project", "sample_id", "sample_type", "receipt_number")
_TREATMENTS = ("additive", "additive_content", "series")

# For a part of a project: all the sheets, in order, of each sample in the whole that has a test of
# this kind and name.
Elsewhere = Callable[[str, str], Sequence[Entry]]


def of_kind(entries: Iterable[Entry], name: str) -> list[Entry]:
    return [entry for entry in entries if entry.sheet_type and entry.sheet_type.name == name]


class ProjectReducer:
    """Reduces each sheet once."""

    def __init__(
        self, sheets: Sequence[Entry], lists: Sequence[Entry], elsewhere: Elsewhere | None = None
    ):
        self.project_sheet = next(iter(of_kind(lists, "project")), None)
        self.header = self.project_sheet.header if self.project_sheet else Header()
        own_details = (
            cast(Details, self.project_sheet.readings) if self.project_sheet else Details()
        )
        shared = next(iter(of_kind(lists, "letterhead")), None)
        self.laboratory = cast(Laboratory, shared.readings) if shared else Laboratory()
        self.details = self.laboratory.completing(own_details)
        self.logo = _logo(self.details.logo, self.project_sheet if own_details.logo else shared)
        self._job = job_of(self.details, self.header, self.logo)
        self._specifications = of_kind(lists, "specification")
        own: list[Any] = [entry.readings for entry in of_kind(lists, "standard")]
        usual = self.laboratory.default_standards
        self.standards = StandardChooser(self.header.standard, own, usual)
        self.samples = _samples(sheets)
        self._sample_of = {entry: sample for sample in self.samples for entry in sample}
        self.equipment: list[Any] = [entry.readings for entry in of_kind(lists, "equipment")]
        self._store = EquipmentList(self.equipment)
        self._named: dict[str, list[Entry]] = defaultdict(list)
        for entry in sheets:
            for name in names_of(entry):
                self._named[name].append(entry)
        self._elsewhere = elsewhere
        self._bearers: dict[tuple[str, str], list[Entry]] = {}
        self._done: dict[Entry, Test] = {}
        self._under_way: set[Entry] = set()

    def reduce(self, entry: Entry) -> Test:
        if entry not in self._done:
            self._done[entry] = self._reduce(entry, watch=True)
        return self._done[entry]

    def reduce_other(self, entry: Entry, readings: Readings) -> Test:
        """The test as it would be with other readings on its sheet."""
        return self._reduce(replace(entry, readings=readings), entry)

    def what_if(self, tests: Sequence[Test], readings: Readings) -> list[Test]:
        """A test reduced from other readings, and after it those that take values from it."""
        linked_tests = {linked.entry for test in tests for linked in test.linked_tests}
        trial = copy.copy(self)
        trial._done = {e: self.reduce(e) for e in linked_tests.difference(t.entry for t in tests)}
        trial._done[tests[0].entry] = trial._reduce(tests[0].entry, fitted=readings)
        return [trial.reduce(test.entry) for test in tests]

    def fitted(self, entry: Entry) -> tuple[Any, list[Check]]:
        """A sheet's readings with what the equipment list adds. Raises Refusal."""
        if not self._store.kinds:
            return entry.readings, []
        lookup = EquipmentLookup(self._store, entry.header.date)
        return rewritten(entry.readings, lookup), list(lookup.checks())

    def _reduce(
        self,
        entry: Entry,
        place: Entry | None = None,
        *,
        fitted: Readings | None = None,
        watch: bool = False,
    ) -> Test:
        """`entry` may stand in the `place` of another, or have its equipment already `fitted`."""
        if not isinstance(entry.sheet_type, Method) or entry.readings is None:
            return Test(entry, entry.checks)
        own, readings = place or entry, fitted
        linker = Linker(lambda test, name: self._linked_tests(own, test, name), self.details)
        method, choice = (
            entry.sheet_type,
            self.standards.choose(entry.sheet_type, entry.header.standard),
        )
        citation = next(iter(choice.citations), None)
        result, on_equipment, on_citation = None, list[Check](), list[Check]()
        self._under_way.add(own)  # so that links cannot run in a circle
        try:
            if readings is None:
                readings, on_equipment = self.fitted(entry)
            if citation:
                readings, on_citation = with_implied(readings, citation)
            readings = rewritten(readings, linker)
            result, citation = _run(method, readings, entry.readings if watch else None, choice)
            result = _with_common_checks(result, readings, entry.header)
            result, found = with_report_items(result, entry.header), result.checks
        except Refusal as refusal:
            found = (refusal.check,)
        except Exception as fault:  # the other sheets must still be reduced
            found = (failure(fault),)
        finally:
            self._under_way.remove(own)
        if citation:
            on_citation += on_standard(entry.header, choice, citation.standard)
        if result and any(check.id == "as_stated" for check in entry.checks):
            result = _claiming_nothing(result)
        test = Test(
            entry,
            (*found, *entry.checks, *on_citation, *on_equipment, *linker.checks.values()),
            readings or entry.readings,
            result,
            tuple(linker.linked_tests),
            followed=citation.standard if citation else None,
            standard_assumed=choice.assumed,
            job=self._job_of(entry),
        )
        if result and method.name == OTHER_RESULT:
            from khak.project.stated import as_its_test  # most projects do without that module

            return as_its_test(test, self.standards)
        return test

    def _job_of(self, entry: Entry) -> Job:
        holding = (one for one in self._specifications if holds_for(one.header, entry.header))
        limits = tuple(one.readings for one in holding if one.readings)
        return replace(self._job, specifications=limits) if limits else self._job

    def _linked_tests(self, entry: Entry, test: str, name: str | None) -> list[Test]:
        if name:
            near = self._bearing(test, name_key(name))
            near = [e for e in near if name_key(e.header.test_name) == name_key(name)] or near
        else:
            near = of_kind(self._sample_of.get(entry, ()), test)
            if (depth := entry.header.specimen_depth) is not None:
                near.sort(key=lambda entry: abs((entry.header.specimen_depth or depth) - depth))
        return [self.reduce(entry) for entry in near if entry not in self._under_way]

    def _bearing(self, test: str, name: str) -> list[Entry]:
        """The project's tests of a kind that go by a name."""
        if not self._elsewhere:
            return of_kind(self._named.get(name, ()), test)
        if (test, name) not in self._bearers:
            sheets = self._elsewhere(test, name)
            self._sample_of |= {entry: sample for sample in _samples(sheets) for entry in sample}
            self._bearers[test, name] = [e for e in of_kind(sheets, test) if name in names_of(e)]
        return self._bearers[test, name]


def _logo(name: str | None, entry: Entry | None) -> Logo | None:
    content = entry.sheet.attachments.get(name) if entry and name else None
    return Logo(name, content) if name and content else None


def _run(
    method: AnyMethod, readings: Readings, entered: Readings | None, choice: Choice
) -> tuple[Result, Citation | None]:
    """Under the first standard whose scope the test is in or else the one that it is nearest to."""
    tried: list[tuple[Result, Citation | None]] = []
    refusals = []
    for citation in choice.citations:
        standard = _in_place_of(choice.citations[0].standard, citation.standard)
        try:
            result = method.run(readings, entered, standard, citation.method)
        except Refusal as refusal:
            refusals.append(refusal)
            if not tried and refusal.check.id != "unknown_choice":  # such as another's method D
                break
            continue
        if not _outside_scope(result, citation):
            return result, citation
        tried.append((result, citation))
    if refusals and not tried:
        raise refusals[0]
    if not tried:
        return method.run(readings, entered), None
    if choice.assumed and all(_is_excluded(result) for result, _citation in tried):
        return method.run(readings, entered, Standard("", "")), None
    return min(tried, key=lambda one: _outside_scope(*one))


def _is_excluded(result: Result) -> bool:
    return any(one.rule.type.strict and one.outcome == "not met" for one in result.rules)


def _with_common_checks(result: Result, readings: Readings, header: Header) -> Result:
    """Doubts about single readings come first, since the test's own checks may follow from them."""
    checks = (*apparatus_checks(readings), *fraction_checks(readings, header, result.checks))
    checks += (*cue_checks(readings, header), *description_checks(result, header))
    guesses = tuple(oversize_guesses(readings))
    if not checks and not guesses:
        return result
    return result.changed(checks=(*checks, *result.checks), guesses=(*result.guesses, *guesses))


def _claiming_nothing(result: Result) -> Result:
    """A result that a file only states meets no rule, since khak saw none of its readings."""
    limits = (one for one in result.rules if not one.applied)
    rules = (replace(one, outcome="not checked") if one.outcome == "met" else one for one in limits)
    return result.changed(rules=tuple(rules))


def _in_place_of(first: Standard, standard: Standard) -> Standard:
    """A cone test that names no standard must not change a job's system of classes."""
    kept = {name: rule for name, rule in first.rules.items() if rule.type.of_job}
    return replace(standard, rules={**standard.rules, **kept}) if kept else standard


def _outside_scope(result: Result, citation: Citation | None) -> int:
    """How many rules of scope it fails. A standard that is named needs no proof of a rare one."""
    assumed = not (citation and citation.named)
    return sum(
        one.outcome == "not met" or (assumed and one.rule.type.rare and one.outcome != "met")
        for one in result.rules
        if one.rule.type.scope
    )


def _samples(sheets: Sequence[Entry]) -> list[list[Entry]]:
    """The sheets of each sample."""
    groups: dict[object, list[Entry]] = defaultdict(list)
    for entry in sheets:
        if isinstance(entry.sheet_type, Method) and (key := entry.header.sample_key):
            groups[key].append(entry)
    samples = list(groups.values())
    for name in (*REFERENCES, *_TREATMENTS):
        samples = [part for sample in samples for part in _split(sample, name)]
    return samples


def _split(sample: list[Entry], name: str) -> Iterable[list[Entry]]:
    """Apart by a value of the header, if they state different ones."""
    if len(sample) == 1:
        return [sample]
    parts: dict[object, list[Entry]] = defaultdict(list)
    for entry in sample:
        value = getattr(entry.header, name)
        parts[name_key(value) if isinstance(value, str) else value].append(entry)
    # A sheet that names no project is taken to belong; one that names no additive has none.
    stated = parts.keys() - ({None} if name in REFERENCES else set())
    return parts.values() if len(stated) > 1 else [sample]


def names_of(entry: Entry) -> set[str]:
    """What another sheet may call this test: its test name, sample, worksheet or file."""
    source = entry.sheet.source
    stem = source.sheet or source.short.rpartition(".")[0]
    return {name_key(name) for name in (entry.header.test_name, entry.header.sample, stem) if name}
