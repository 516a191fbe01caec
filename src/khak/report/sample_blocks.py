"""What is shown of a sample beside its tests."""

from collections.abc import Iterator

from khak.core.results import outputs_of
from khak.core.text import Text, _
from khak.project.model import Finding, Outcome, Sample
from khak.report.blocks import (
    Badge,
    Block,
    Facts,
    Findings,
    Label,
    Table,
    TableColumn,
)
from khak.report.record_blocks import result_facts
from khak.report.subjects import stated, subject_of
from khak.report.working import working_blocks

_OUTCOMES: dict[Outcome, Badge] = {
    "pass": Badge("ok", _("pass")),
    "fail": Badge("repeat", _("fail")),
    "not tested": Badge("warning", _("not tested")),
}


def sample_blocks(sample: Sample, working: bool = False) -> list[Block]:
    """What a sample adds to its tests: its class and indices, its verdicts and its checks."""
    facts = (
        result_facts(sample.result, uncertainty=sample.uncertainty) if _says_more(sample) else []
    )
    return [
        *([Facts(facts)] if facts else []),
        *verdict_tables(sample),
        *([Findings(sample.checks)] if sample.checks else []),
        *(working_blocks(None, sample.result) if working and facts else ()),
    ]


def _says_more(sample: Sample) -> bool:
    """Whether the sample has a result that none of its tests gives by itself."""
    return any(
        (value := getattr(sample.result, name)) is not None
        and all(getattr(test.result, name, None) != value for test in sample.tests)
        for name in outputs_of(type(sample.result))
    )


def verdict_tables(sample: Sample, named: bool = False) -> Iterator[Table]:
    headings = (_("property"), _("required"), _("found"), _("verdict"), _("reason"))
    for verdict in sample.verdicts:
        title = _("{sample} against {specification}: {outcome}")
        if not named:
            title = _("Specification {specification}: {outcome}")
        yield Table(
            [TableColumn(heading) for heading in headings],
            [
                (Label(f.subject), f.required, _found(f), _OUTCOMES[f.outcome], _reason(f))
                for f in verdict.findings
            ],
            title.fill(
                sample=subject_of(sample),
                specification=verdict.specification,
                outcome=_OUTCOMES[verdict.outcome].text,
            ),
        ).without_gaps()


def _found(finding: Finding) -> str | None:
    return stated(finding.found) if finding.found and finding.as_stated else finding.found


def _reason(finding: Finding) -> Text | None:
    return None if finding.outcome == "pass" else finding.reason
