"""The validation record for a laboratory's quality file."""

import datetime as dt
import hashlib
import platform
from collections.abc import Iterator, Mapping, Sequence
from importlib import metadata
from pathlib import Path

import khak
from khak.core.text import Text, _
from khak.core.version import VERSION
from khak.language.locale import typeset
from khak.report.blocks import (
    AsGiven,
    Badge,
    Block,
    Fact,
    Facts,
    Heading,
    Paragraph,
    Table,
    TableColumn,
)
from khak.report.document import JSON_FORMAT, Json
from khak.validation.reference import Answer, Case

ORIGINS = {
    "published": _("published"),
    "constructed": _("constructed"),
    "worked example": _("worked example"),
}
_SCOPE = _(
    "Each case is a published worked example, recomputed, or one constructed with a known answer. "
    "It was read and reduced on this installation, as a laboratory's own sheet would be. "
    "The record shows whether it gives those answers. It is no certificate of conformance to a "
    "standard, and does not cover the laboratory's own forms, equipment or procedures."
)


def installation() -> dict[str, str]:
    """What was validated. The fingerprint changes if any line of khak's code does."""
    package, digest = Path(khak.__file__).parent, hashlib.sha256()
    for module in sorted(package.rglob("*.py"), key=lambda path: path.parts):
        digest.update(module.read_bytes().replace(b"\r\n", b"\n"))
    return {
        "khak": VERSION,
        "code": digest.hexdigest()[:16],
        "Python": platform.python_version(),
        **{name: metadata.version(name) for name in ("numpy", "scipy")},
        "system": platform.platform(),
        "computer": platform.node(),
    }


def summary(cases: Sequence[Case]) -> Text:
    right = sum(case.right for case in cases)
    return _("{right} of {count} reference cases give their known answers.").fill(
        right=right, count=len(cases)
    )


def record_blocks(cases: Sequence[Case], day: dt.date) -> Iterator[Block]:
    labels = {
        "code": _("fingerprint of the code"),
        "system": _("system"),
        "computer": _("computer"),
    }
    facts = [Fact(labels.get(name, name), value) for name, value in installation().items()]
    outcome = Fact(_("outcome"), _badge(all(case.right for case in cases)), headline=True)
    yield Facts([outcome, Fact(_("date"), day), *facts])
    yield from (Paragraph(summary(cases)), Paragraph(_SCOPE))
    signers = [[label, "", "", ""] for label in (_("run by"), _("approved by"))]
    yield Table([TableColumn(h) for h in ("", _("name"), _("signature"), _("date"))], signers)
    yield from case_tables(cases)


def case_tables(cases: Sequence[Case]) -> Iterator[Block]:
    headings = (
        _("case"),
        _("source of the answer"),
        _("result"),
        _("known"),
        _("found"),
        _("outcome"),
    )
    kinds: dict[str, list[Case]] = {}
    for case in cases:
        kinds.setdefault(case.test.method.title if case.test.method else "", []).append(case)
    for title, group in kinds.items():
        rows = [
            [
                *((case.name, ORIGINS[case.origin]) if n == 0 else ("", "")),
                *(answer.name, _known(answer), _found(answer), _badge(answer.right)),
            ]
            for case in group
            for n, answer in enumerate(case.answers)
        ]
        yield from (Heading(title), Table([TableColumn(heading) for heading in headings], rows))
        yield from (Paragraph(f"{case.name}: {case.remark}") for case in group if case.remark)


def _badge(right: bool) -> Badge:
    return Badge("ok", _("pass")) if right else Badge("error", _("fail"))


def _known(answer: Answer) -> object:
    known = answer.expected
    if isinstance(known, Mapping):
        ends = dict.fromkeys(f"{known[end]:g}" for end in ("from", "to"))
        return f"{' … '.join(ends)} {typeset(known['unit'])}".rstrip()
    return (
        " / ".join(known) if isinstance(known, list) else _("no result") if known is None else known
    )


def _found(answer: Answer) -> object:
    if isinstance(answer.found, float):
        unit = answer.expected["unit"] if isinstance(answer.expected, Mapping) else ""
        return AsGiven(f"{answer.found:.6g}", unit)
    return _("no result") if answer.found is None else answer.found


def record_json(cases: Sequence[Case], day: dt.date) -> Json:
    return {
        "format": JSON_FORMAT,
        "date": day.isoformat(),
        "installation": installation(),
        "right": all(case.right for case in cases),
        "cases": [
            {"case": case.name, "right": case.right, "answers": [vars(a) for a in case.answers]}
            for case in cases
        ],
    }
