"""The results that approval keeps, and whether the readings still give them."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from khak.core.checks import warning
from khak.core.record import Record
from khak.core.results import output_tables_of, outputs_of, reported, value_of
from khak.core.text import Text, _
from khak.labbook.queries import StoredSheet
from khak.labbook.stored_text import from_json, to_json
from khak.language.locale import LEVELS
from khak.project.model import Test

_STATUS = "status"


class Difference(NamedTuple):
    label: object
    issued: object
    now: object


class _Result(NamedTuple):
    label: Text
    value: object
    reported: str | None


def _results(test: Test) -> dict[str, _Result]:
    found = dict(_of_record(test.result, "")) if test.result else {}
    return found | {_STATUS: _Result(_("status"), LEVELS[test.status], test.status)}


def _of_record(record: Record, path: str) -> Iterator[tuple[str, _Result]]:
    for name, output in outputs_of(type(record)).items():
        yield (
            f"{path}/{name}",
            _Result(output.label, value_of(record, name), reported(record, name)),
        )
    for name, table in output_tables_of(type(record)).items():
        for number, row in enumerate(getattr(record, name), 1):
            for key, found in _of_record(row, f"{path}/{name}/{number}"):
                label = _("{table}, row {row}: {label}")
                label = label.fill(table=table.title, row=number, label=found.label)
                yield key, found._replace(label=label)


def snapshot(test: Test) -> str:
    """Every result, unrounded and as printed."""
    return json.dumps({key: to_json(found) for key, found in _results(test).items()})


def fingerprint(test: Test) -> str:
    """Changes when a printed result does: a reviewer approves the results that were on screen."""
    printed = [(key, found.reported) for key, found in _results(test).items()]
    return hashlib.sha256(json.dumps(printed).encode()).hexdigest()


def differences(sheet: StoredSheet, test: Test) -> list[Difference]:
    """Where an approved test would now print something else. A result added since is none."""
    if sheet.issued_results is None:
        return []
    now = _results(test)
    return [
        Difference(from_json(label), from_json(value), now[key].value if key in now else None)
        for key, (label, value, printed) in json.loads(sheet.issued_results).items()
        if printed != (now[key].reported if key in now else None)
    ]


def superseded(sheet: StoredSheet, found: list[Difference]) -> StoredSheet:
    """The sheet without its approval, which was given to other results."""
    check = warning(
        "differs_from_issued",
        _(
            'Revision {revision} was issued with "{label}" at {issued}, but its readings now give '
            "{now}. The issued report stands; amend the test to issue the new results."
        ),
        revision=sheet.revision,
        label=found[0].label,
        issued="–" if found[0].issued is None else found[0].issued,
        now="–" if found[0].now is None else found[0].now,
    )
    draft = sheet.issue and replace(sheet.issue, approved_by=None, approved_on=None)
    return replace(sheet, findings=(*sheet.findings, check), issue=draft)
