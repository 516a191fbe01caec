"""One sheet: reading, trying out, saving, reviewing and printing it."""

import math
from dataclasses import replace
from typing import get_args

from starlette.responses import Response

from khak.core.checks import Refusal
from khak.core.readings import Readings
from khak.core.text import _
from khak.core.units import convertible
from khak.labbook import history, projects, queries, review, revisions, samples, schedule
from khak.labbook.contents import Contents, checked, malformed
from khak.labbook.merge import Answer, merged
from khak.labbook.queries import StoredSheet
from khak.labbook.reduction import reduce_with_dependencies
from khak.labbook.store import not_found
from khak.project.sheet_types import load_sheet_type
from khak.reader.labels.known import labels_of
from khak.report.blocks import Facts
from khak.report.document import Json
from khak.report.overview import sample_charts
from khak.report.record_blocks import result_facts
from khak.report.sample_blocks import sample_blocks
from khak.report.subjects import subject_of
from khak.templates.filled import workbook_of
from khak.web import overrides
from khak.web.blocks import blocks_json
from khak.web.calls import Call, Endpoint, download
from khak.web.outcome import Outcome
from khak.web.trail import trail_json

LARGEST_PICTURE = 2  # MB


def _sheet(call: Call) -> StoredSheet:
    return queries.fetch(call.book, call.number("id"))


def show(call: Call) -> Json:
    book = call.book
    with book.transaction(write=False):
        sheet = _sheet(call)
        project = projects.fetch(book, sheet.project)
        last = history.last_step(book, sheet.id)
        record = samples.of_sheet(book, sheet.id)
        return {
            "id": sheet.id,
            # What a browser keeps under this is not mistaken for another book's.
            "identity": f"{sheet.id} {sheet.test} {history.begun(book, sheet.id)}",
            "project": project._asdict(),
            "test": sheet.test,
            "name": sheet.source.sheet,
            "revision": sheet.revision,
            "state": sheet.state,
            "withdrawn": sheet.withdrawn,
            "contents": sheet.contents,
            "steps": [] if project.withdrawn else review.allowed_actions(book, sheet, call.who),
            "last_step": next(iter(trail_json(last, call.locale)["events"]), None),
            "replaces": sheet.issue and sheet.issue.replaces,
            "asked": "".join(schedule.asked(book, sheet.id)),
            "sample": record and {"id": record.id, "labels": samples.OWN_LABELS},
        }


def save(call: Call) -> Json:
    id, base, contents = call.number("id"), call.number("revision"), call.given.get("contents")
    if call.given.get("merge") is True:
        return _save_merged(call, base, checked(contents))
    return {"revision": revisions.save(call.book, id, base, checked(contents), call.author)}


def _save_merged(call: Call, revision: int, mine: Contents) -> Json:
    """Saves nothing while there are `conflicts`. Gives `contents` if the book's are not those sent.

    A page that was typed in while its last save was merged gives that save as the `base`.
    """
    book, given = call.book, call.given
    with book.transaction():
        sheet, contents, rows = _sheet(call), mine, None
        if revision != sheet.revision or "base" in given:
            base = given.get("base") or queries.contents_at(book, sheet.id, revision)
            contents, conflicts, rows = merged(checked(base), mine, sheet.contents, _answers(call))
            if conflicts:
                revisions.need_draft(book, sheet)
                return {"conflicts": [one._asdict() | {"key": one.key} for one in conflicts]}
            if mine == base:  # only catching up, whatever the order of the lines
                contents = sheet.contents
        saved = revisions.save(
            book, sheet.id, sheet.revision, checked(contents), call.author, may_split=False
        )
        stored = queries.contents_at(book, sheet.id, saved)
    return {"revision": saved} | ({} if stored == mine else {"contents": stored, "rows": rows})


def _answers(call: Call) -> dict[str, Answer]:
    answers = call.given.get("answers", {})
    if not isinstance(answers, dict) or any(a not in get_args(Answer) for a in answers.values()):
        raise malformed()
    return answers


def preview(call: Call) -> Json:
    """Reduces what is on the page, after moving a handle if one was dragged. Nothing is saved."""
    sheet = _sheet(call)
    if "contents" in call.given:
        sheet = replace(sheet, contents=checked(call.given["contents"]))
    seek_slips = not call.given.get("quick") and "move" not in call.given
    outcome, chart = Outcome(call.book, sheet, seek_slips), call.text("chart")
    if "move" in call.given:
        outcome = Outcome(call.book, _moved(outcome, chart, call.given["move"]), seek_slips)
        return outcome.json(outcome.chart(chart), call.locale) | {
            "contents": outcome.sheet.contents
        }
    match call.given.get("typing_in"):
        case [int(table), int(row)]:
            return outcome.json(outcome.chart(chart, (table, row)), call.locale)
    return outcome.json(outcome.chart(chart), call.locale)


def _moved(outcome: Outcome, id: str, move: object) -> StoredSheet:
    chart, sheet = outcome.chart(id), outcome.sheet
    match move:
        case {"handle": int(n), "x": [int() | float() as x, str(across)], "y": [y, str(up)]} if (
            isinstance(y, int | float) and all(abs(v) < 1e100 and math.isfinite(v) for v in (x, y))
        ):
            if chart is None or chart.id != id or not 0 <= n < len(chart.handles):
                raise not_found()
            if convertible(across, chart.x.unit) and convertible(up, chart.y.unit):
                to, readings = (
                    ((float(x), across), (float(y), up)),
                    outcome.shown.readings_as(Readings),
                )
                new = overrides.moved(
                    sheet.contents, outcome.layout, readings, chart.handles[n], to
                )
                return replace(sheet, contents=new)
    raise malformed()


def sample(call: Call) -> Json:
    sheet = _sheet(call)
    reduction = reduce_with_dependencies(call.book, [sheet])
    if (found := reduction.project.sample_of.get(reduction.test(sheet))) is None:
        raise not_found()
    blocks = [*sample_charts(found), *sample_blocks(found)]
    if not any(isinstance(block, Facts) for block in blocks):  # a report says them only once
        blocks.insert(0, Facts(result_facts(found.result)))
    return {
        "project": projects.fetch(call.book, sheet.project)._asdict(),
        "name": call.locale.format(subject_of(found)),
        "blocks": blocks_json(blocks, call.locale),
    }


def trail(call: Call) -> Json:
    sheet = _sheet(call)
    events = history.events(call.book, sheet.project, sheet.id, call.number("before", 0) or None)
    return trail_json(events, call.locale, labels_of(load_sheet_type(sheet.test)))


def restore(call: Call) -> Json:
    id, base, earlier = call.number("id"), call.number("revision"), call.number("earlier")
    revisions.restore(call.book, id, base, earlier, call.author)
    return show(call)


def readings(call: Call) -> Response:
    sheet = _sheet(call)
    workbook = workbook_of([sheet.entry().sheet], call.locale.language)
    return download(f"{sheet.source.sheet}.xlsx", workbook)


def attach(call: Call) -> Json:
    """Keep a logo. It belongs to a sheet once that is saved with its digest."""
    (name, content), *_others = call.files()
    if not name.lower().endswith((".png", ".jpg", ".jpeg", ".svg")) or (
        len(content) > LARGEST_PICTURE * 2**20
    ):
        message = _("A logo is a PNG, JPEG or SVG file of up to {size} MB.")
        raise Refusal("not_a_picture", message, size=LARGEST_PICTURE)
    return {"name": name, "digest": revisions.attach(call.book, content)}


ROUTES = (
    Endpoint("GET", "/sheets/{id}", "technician", show),
    Endpoint("PUT", "/sheets/{id}", "technician", save),
    Endpoint("POST", "/sheets/{id}/preview", "technician", preview),
    Endpoint("GET", "/sheets/{id}/sample", "technician", sample),
    Endpoint("GET", "/sheets/{id}/history", "technician", trail),
    Endpoint("GET", "/sheets/{id}/readings.xlsx", "technician", readings),
    Endpoint("POST", "/sheets/{id}/restore", "technician", restore),
    Endpoint("POST", "/attachments", "technician", attach),
)
