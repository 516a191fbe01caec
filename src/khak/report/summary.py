"""What a project's report says before its certificates."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from khak.core.checks import Check
from khak.core.record import Record
from khak.core.results import is_printed, outputs_of
from khak.core.text import Text, _
from khak.language.locale import LEVELS
from khak.methods import catalogue
from khak.methods.other import OTHER_RESULT
from khak.project.details import Details
from khak.project.model import Project, Sample, Test
from khak.report import decision, other_results
from khak.report.blocks import (
    Badge,
    Block,
    Facts,
    Findings,
    PageOf,
    Table,
    TableColumn,
    Together,
)
from khak.report.client import reworded_checks
from khak.report.issue import issue_sections
from khak.report.main_results import main_results, with_loading
from khak.report.overview import classified_together, overview_charts, profiles, sample_charts
from khak.report.record_blocks import result_facts, value_of
from khak.report.rule_summary import standard_of
from khak.report.sample_blocks import verdict_tables
from khak.report.subjects import NAMING, badge_of, named, names_of, subject_of, title_of

_CLASS = (
    "group_symbol",
    "group_name",
    "class_system",
    "aashto_group",
    "group_index",
    "usda_texture",
)
_INDEX = (
    *("water_content", "specific_gravity", "liquid_limit", "plastic_limit", "plasticity_index"),
    *("liquidity_index", "gravel", "sand", "fines", "clay"),
)


def sections(
    project: Project, pages: Mapping[Test, object] | None = None
) -> dict[Text, list[Block]]:
    """The sections that are not empty, by title. `pages` is for certificates in other files."""
    pages = pages or {test: PageOf(n) for n, test in enumerate(certified(project))}
    found: dict[Text, list[Block]] = {
        **issue_sections(project.issue),
        _("Tests to repeat or correct"): list(_unfinished(project, pages)),
        _("Summary of samples"): list(sample_tables(project)),
        _("Summary of results"): [
            result_table(kind, project.details, pages) for kind in by_kind(project).values()
        ],
        other_results.TITLE: list(other_results.other_blocks(project)),
        _("Specification"): list(specification_tables(project)),
        _("Other checks"): list(_other_checks(project)),
        _("Grading and plasticity"): list(overview_charts(project)),
        _("Results against depth"): list(profiles(project)),
        _("Classification of samples"): list(_classifications(project)),
    }
    return {title: blocks for title, blocks in found.items() if blocks}


def certified(project: Project) -> list[Test]:
    """The tests that have a certificate in the project's report."""
    bulk = other_results.in_bulk(project)
    return [test for test in project.tests if test.result is not None and test not in bulk]


def by_kind(project: Project) -> dict[str, list[Test]]:
    """The reduced tests of each kind, in the catalogue's order. Other results stand apart."""
    kinds = defaultdict(list)
    for test in project.tests:
        if test.result is not None and test.name != OTHER_RESULT:
            kinds[test.name].append(test)
    return {name: kinds[name] for name in catalogue.TESTS if name in kinds}


def _side_by_side(results: Sequence[Record], names: Sequence[str]) -> Table:
    outputs = outputs_of(type(results[0]))
    return Table(
        [TableColumn(outputs[name].label, outputs[name].unit) for name in names],
        [[value_of(r, name) if is_printed(r, name) else None for name in names] for r in results],
    )


def _printed(result: Record) -> list[str]:
    return [name for name, output in outputs_of(type(result)).items() if not output.working]


def result_table(
    tests: Sequence[Test], details: Details, pages: Mapping[Test, object] | None = None
) -> Table:
    """Tests of one kind, a row each: the main results with their pages, or else every one."""
    results = [with_loading(test) for test in tests]
    names = _printed(results[0])
    main = [main_results(test) if pages else names for test in tests]
    names = [name for name in names if any(name in own for own in main)]
    found = _side_by_side(results, names)
    after = (_("standard"), _("status"), _("page"))
    return Table(
        [*NAMING, TableColumn(_("test name")), *found.columns, *map(TableColumn, after)],
        [
            [
                *names_of(test),
                test.header.test_name if test.header.sample_key else None,
                *(v if name in own else None for name, v in zip(names, values, strict=True)),
                *(standard_of(test), status_badge(test), pages[test] if pages else None),
            ]
            for test, own, values in zip(tests, main, found.rows, strict=True)
        ],
        title_of(tests[0]),
        keys=len(NAMING),
        note=decision.on_field_tests(tests, details),
    ).without_gaps()


def status_badge(test: Test) -> Badge:
    issue, badge = test.entry.sheet.issue, badge_of(test)
    if issue and not issue.approved_by:
        said = badge.text or LEVELS[test.status]
        badge = Badge(badge.level, _("{status} (draft)").fill(status=said))
    return badge


def sample_tables(project: Project, every: bool = False) -> Iterator[Table]:
    """A row for each sample: its description and class, and then its index properties."""
    samples = [s for s in project.samples if any(t.name != OTHER_RESULT for t in s.tests)]
    if not samples:
        return
    results = [sample.result for sample in samples]
    for names in [_printed(results[0])] if every else (_CLASS, _INDEX):
        found = _side_by_side(results, names)
        rows = [
            [*names_of(sample), None if names is _INDEX else _description(sample), *values]
            for sample, values in zip(samples, found.rows, strict=True)
        ]
        if names is _INDEX:
            rows = [row for row in rows if any(row[len(NAMING) :])]
        columns = [*NAMING, TableColumn(_("description")), *found.columns]
        table = Table(columns, rows, keys=len(NAMING)).without_gaps()
        if len(table.columns) > table.keys:
            yield table


def _classifications(project: Project) -> Iterator[Block]:
    for sample in filter(classified_together, project.samples):
        facts = result_facts(sample.result, uncertainty=sample.uncertainty)
        title = _("Sample {name}").fill(name=subject_of(sample))
        charts = sample_charts(sample)
        if len(charts) > 1:  # side by side, so that samples can share a page
            charts = [replace(chart, wide=False) for chart in charts]
        yield Together([Facts(facts, title), *charts])


def _description(sample: Sample) -> str | None:
    return next((test.header.description for test in sample.tests if test.header.description), None)


def specification_tables(project: Project) -> Iterator[Table]:
    """Each sample against each specification, with the rule by which it was judged."""
    rule = decision.on_specification(project.details)
    for sample in project.samples:
        yield from (replace(table, note=rule) for table in verdict_tables(sample, named=True))


def _unfinished(project: Project, pages: Mapping[Test, object]) -> Iterator[Block]:
    """Why each test must be repeated, or could not be reduced."""
    rows = [
        (named(test), Badge(check.level), check.message, pages.get(test))
        for test in project.tests
        if test.status == "repeat" and test.result is not None
        for check in reworded_checks(test.checks, test.linked_tests)
        if check.level == "repeat"
    ]
    if rows:
        yield Table([*map(TableColumn, (_("test"), _("status"), _("reason"), _("page")))], rows)
    for test in project.tests:
        if test.result is None:
            yield Findings([check for check in test.checks if check.level == "error"], named(test))


def for_the_client(project: Project) -> list[Check]:
    """The project's own checks, without the notes on what else lay in its folders.

    A note with a cell is on a file that was read, such as its rows that were passed over.
    """
    return [check for check in project.checks if check.level != "note" or check.cell]


def _other_checks(project: Project) -> Iterator[Findings]:
    """The checks that belong to no one certificate."""
    if checks := for_the_client(project):
        yield Findings(checks, _("On the project as a whole"))
    alike = defaultdict(list)
    for sample in project.samples:
        if sample.checks:
            alike[tuple(reworded_checks(sample.checks, sample.tests))].append(subject_of(sample))
    for shared, names in alike.items():
        title = _("Sample {name}") if len(names) == 1 else _("Samples {name}")
        yield Findings(shared, title.fill(name=names), {})
