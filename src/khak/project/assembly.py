"""From sheets to a project: the lists checked, the tests reduced, and the samples judged."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from khak.core.checks import Check, Refusal, note, status_of, warning
from khak.core.faults import failure
from khak.core.method import Method
from khak.core.readings import fields_of
from khak.core.screening import screen
from khak.core.text import _
from khak.project.consistency import cross_checks
from khak.project.guesses import guess_checks, is_explained
from khak.project.header import Header
from khak.project.model import Entry, Project, Sample, Test
from khak.project.reducer import REFERENCES, Elsewhere, ProjectReducer, of_kind
from khak.project.soil import SoilResult, soil_of


def assemble(
    entries: Iterable[Entry],
    checks: Sequence[Check] = (),
    progress: Callable[[Sequence[Entry]], Iterable[Entry]] = iter,
    slips_in: Container[Entry] | None = None,
    elsewhere: Elsewhere | None = None,
) -> Project:
    """Reduce sheets that were read together. A sheet with an error never stops the others.

    `slips_in` limits the search for slips, which takes time and changes no result or status.
    If the sheets are only some samples of a project, tests that they name are sought `elsewhere`.
    """
    entries = list(entries)
    screened = [
        entry if isinstance(entry.sheet_type, Method) else _screened(entry) for entry in entries
    ]
    lists = [e for e in screened if e.readings and not isinstance(e.sheet_type, Method)]
    sheets = [e for e in screened if not e.readings or isinstance(e.sheet_type, Method)]
    reducer = ProjectReducer(sheets, lists, elsewhere)
    tests = {
        entry: _reduced(entry, reducer, slips_in is None or entry in slips_in)
        for entry in progress(sheets)
    }
    if lapsed := {entry: draft for entry, test in tests.items() if (draft := _lapsed(test))}:
        return assemble([lapsed.get(e, e) for e in entries], checks, iter, slips_in, elsewhere)
    if of_kind(lists, "specification"):
        lists, faulty = _with_names_checked(lists, list(tests.values()))
        tests |= {entry: Test(entry, entry.checks) for entry in faulty}
        places = {entry.sheet: n for n, entry in enumerate(screened)}
        tests = {entry: tests[entry] for entry in sorted(tests, key=lambda e: places[e.sheet])}
    groups = reducer.samples
    if specifications := of_kind(lists, "specification"):  # which also judge a sheet that is alone
        groups = groups + [[e] for e in sheets if tests[e].method and not e.header.sample_key]
    samples = [_sample([tests[entry] for entry in group], specifications) for group in groups]
    samples = [_with_slip(sample, reducer, slips_in) for sample in _told_apart(samples)]
    tests |= {test.entry: test for sample in samples for test in sample.tests}
    methods = [test.method for test in tests.values() if test.method]
    cells = reducer.header.cell("standard"), reducer.laboratory.cell("default_standards")
    on_lists = (*(c for entry in lists for c in entry.checks), *_repeated(lists))
    return Project(
        tests=tuple(tests.values()),
        samples=tuple(samples),
        lists=tuple(lists),
        checks=(*checks, *on_lists, *reducer.standards.on_defaults(*cells, methods)),
        details=reducer.details,
        header=reducer.header,
        logo=reducer.logo,
    )


def narrowed(project: Project, kept: Container[Test]) -> Project:
    """The project with some of its tests, whose samples are assessed from those alone."""
    specifications = of_kind(project.lists, "specification")
    groups = ([test for test in sample.tests if test in kept] for sample in project.samples)
    samples = tuple(_told_apart([_sample(group, specifications) for group in groups if group]))
    tests = {test.entry: test for test in project.tests if test in kept}
    tests |= {test.entry: test for sample in samples for test in sample.tests}
    return replace(project, tests=tuple(tests.values()), samples=samples)


def _reduced(entry: Entry, reducer: ProjectReducer, seek_slip: bool) -> Test:
    """The test, with what reducing it in other ways shows."""
    test = reducer.reduce(entry)
    reduce = partial(reducer.reduce_other, entry)
    more = [*guess_checks(test, reduce)]
    if seek_slip and test.status != "ok" and not is_explained(test, more, reduce):
        from khak.project.slips.search import slip_checks  # a clean sheet never loads it
        from khak.project.swapped_columns import swapped_columns

        more += [*swapped_columns(test, reduce)] or slip_checks(test, reduce)
    return replace(test, checks=(*test.checks, *more)) if more else test


def _lapsed(test: Test) -> Entry | None:
    """A lab book's approved test as a draft, if sheets from elsewhere change its certificate."""
    entry, issue = test.entry, test.entry.sheet.issue
    if not (issue and issue.covers):
        return None
    from khak.project.statement import digest_of, statement_of  # only a lab book has approvals

    if issue.covers == digest_of(statement_of(test)):
        return None
    message = _(
        "Other files that were read with the lab book change this certificate, so its approval "
        "does not hold. Read the book by itself."
    )
    checks = (*entry.checks, warning("differs_from_issued", message))
    return replace(entry, sheet=replace(entry.sheet, issue=issue.lapsed()), checks=checks)


def _with_slip(
    sample: Sample, reducer: ProjectReducer, slips_in: Container[Entry] | None
) -> Sample:
    sought = slips_in is None or any(test.entry in slips_in for test in sample.tests)
    if not sought or status_of(sample.checks) == "ok":
        return sample
    from khak.project.slips.between_tests import slip_between_tests

    return replace(sample, checks=(*sample.checks, *slip_between_tests(sample, reducer)))


def _screened(entry: Entry) -> Entry:
    """A list with the checks that a test gets when it is reduced."""
    if entry.readings is None:
        return entry
    try:
        found = tuple(screen(entry.readings))
        entry.readings.verify()
    except Refusal as refusal:
        return replace(entry, readings=None, checks=(refusal.check, *entry.checks))
    return replace(entry, checks=(*entry.checks, *found))


def _with_names_checked(lists: list[Entry], tests: list[Test]) -> tuple[list[Entry], list[Entry]]:
    """The lists that can be used, and the specifications that misname a result."""
    from khak.project.other_verdicts import with_names_checked

    specifications = of_kind(lists, "specification")
    checked = [with_names_checked(e, tests) if e in specifications else e for e in lists]
    return [e for e in checked if e.readings], [e for e in checked if not e.readings]


def _sample(tests: list[Test], specifications: list[Entry]) -> Sample:
    header = tests[0].header
    sample = Sample(header.location, header.sample, header.depth, tuple(tests))
    try:
        return _assessed(sample, specifications)
    except Exception as fault:  # its tests, and the other samples, still stand
        return replace(sample, result=SoilResult(), checks=(failure(fault),))


def _assessed(sample: Sample, specifications: list[Entry]) -> Sample:
    sample = replace(sample, result=soil_of(sample))
    sample = replace(sample, checks=(*sample.result.checks, *cross_checks(sample)))
    if not specifications:
        return sample
    from khak.project.verdicts import judged  # it loads every test, to know their results

    return judged(sample, specifications)


def _told_apart(samples: list[Sample]) -> Iterable[Sample]:
    """The samples, with a note on those that share a name: it may be a typing slip."""
    named = defaultdict(list)
    for sample in samples:
        named[sample.tests[0].header.sample_key].append(sample.tests[0].header)
    message = _('Other sheets name this sample but differ in "{label}", so they were kept apart.')
    for sample in samples:
        key, fields = sample.tests[0].header.sample_key, fields_of(Header)
        differing = (n for n in REFERENCES if len({getattr(h, n) for h in named[key]} - {None}) > 1)
        if key and (name := next(differing, None)):
            apart = note("kept_apart", message, label=fields[name].label)
            sample = replace(sample, checks=(*sample.checks, apart))
        yield sample


def _repeated(lists: list[Entry]) -> Iterable[Check]:
    by_name = defaultdict(list)
    for entry in of_kind(lists, "standard"):
        own: Any = entry.readings
        for name in {(test, one.edition) for test, one in own.by_test().items()}:
            by_name[name].append(entry.sheet.source.short)
    for sheets in dict.fromkeys(tuple(found) for found in by_name.values() if len(found) > 1):
        message = _("Several sheets give one standard, and the first was used: {sheets}.")
        yield warning("several_standard_sheets", message, sheets=sheets)
    project_sheets = [entry.sheet.source.short for entry in of_kind(lists, "project")]
    if len(project_sheets) > 1:
        message = _("There are several project sheets, and the first was used: {sheets}.")
        yield warning("several_project_sheets", message, sheets=project_sheets)
    if len(found := [entry.sheet.source.short for entry in of_kind(lists, "letterhead")]) > 1:
        message = _("There are several letterhead sheets, and the first was used: {sheets}.")
        yield warning("several_laboratory_sheets", message, sheets=found)
