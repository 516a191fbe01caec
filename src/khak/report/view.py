"""A project on the terminal: what `khak reduce` shows."""

from collections import Counter
from typing import get_args

from rich.text import Text as Styled

from khak.core.checks import Status, status_of
from khak.core.text import _
from khak.language.locale import LEVELS, Locale
from khak.project.model import Project, Test
from khak.report import other_results
from khak.report.blocks import Block, Facts, Findings
from khak.report.labels_read import labels_table
from khak.report.record_blocks import result_facts, result_tables
from khak.report.rule_summary import rules_tally, standard_of
from khak.report.sample_blocks import sample_blocks
from khak.report.subjects import badge_of, subject_of, title_of
from khak.report.terminal import STYLES, Terminal
from khak.report.working import working_of


def show_project(project: Project, locale: Locale, working: bool = False) -> None:
    terminal = Terminal(locale)
    bulk = other_results.in_bulk(project)
    for test in (test for test in project.tests if test not in bulk):
        about = [
            subject_of(test) if test.header.sample_key else None,
            standard_of(test),
            rules_tally(test),
            str(test.source),
        ]
        terminal.banner(title_of(test), badge_of(test), about)
        terminal.show(_of_test(test, working))
    if bulk:
        terminal.banner(other_results.TITLE)
        terminal.show(other_results.other_blocks(project))
    for sample in project.samples:
        if found := sample_blocks(sample, working):
            title = _("Sample {name}").fill(name=subject_of(sample))
            terminal.banner(title, status_of(sample.checks))
            terminal.show(found)
    terminal.show([Findings(project.checks, _("On the project as a whole"))])
    if len(project.tests) > 1:
        counts = Counter(test.status for test in project.tests)
        tally = Styled(locale.format(_("Tests: {count}").fill(count=len(project.tests))), "bold")
        for status in get_args(Status):
            if counts[status]:
                tally.append(
                    f"   {locale.format(LEVELS[status])}: {counts[status]}", STYLES[status]
                )
        terminal.console.print(tally)


def _of_test(test: Test, working: bool) -> list[Block]:
    if test.result is None:
        return [*labels_table(test.entry.sheet), Findings(test.checks)]
    return [
        Facts(result_facts(test.result, uncertainty=test.uncertainty)),
        *result_tables(test.result),
        *labels_table(test.entry.sheet),
        Findings(test.checks),
        *(working_of(test) if working else ()),
    ]
