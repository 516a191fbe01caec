"""A series side by side, for people and as JSON."""

from collections.abc import Iterator, Sequence

from khak.core.checks import Check
from khak.core.results import Result, outputs_of
from khak.core.rounding import HUNDREDTH, Measure
from khak.core.text import Text, _
from khak.language.locale import Locale
from khak.project.comparison import Comparison, Member
from khak.report.blocks import Badge, Block, Findings, Heading, Label, Table, TableColumn
from khak.report.document import JSON_FORMAT, Json, checks_json, test_json
from khak.report.record_blocks import value_of

MOST_ACROSS = 6  # a longer series is set down the page, with its headline results only


def comparison_blocks(
    comparisons: Sequence[Comparison], checks: Sequence[Check]
) -> Iterator[Block]:
    for series in comparisons:
        title = _("{test} by {label}").fill(test=series.method.title, label=series.by)
        yield Heading(title)
        yield from _tables(series)
        yield from series.charts()
        for member in series.members:
            if warnings := [check for check in member.test.checks if check.level != "note"]:
                yield Findings(warnings, _place(member))
    if checks:
        yield Findings(checks)


def _place(member: Member) -> Text:
    return Text("{place}").fill(place=member.place)


def _tables(series: Comparison) -> Iterator[Table]:
    outputs, members, names = outputs_of(series.method.result), series.members, series.names()
    if len(members) > MOST_ACROSS:
        names = [name for name in names if outputs[name].headline] or names
    values: dict[Text, list[object]] = {
        outputs[name].label: [value_of(member.test.result_as(Result), name) for member in members]
        for name in names
    }
    values[_("sheet")] = [member.test.source.short for member in members]
    values[_("status")] = [Badge(member.test.status) for member in members]
    yield _table(series, values, _("Results"))
    ratios: dict[Text, list[object]] = {
        outputs[name].label: [None if r is None else Measure(r, "", HUNDREDTH) for r in row]
        for name in names
        if any(row := [series.ratio(member, name) for member in members])
    }
    if ratios:
        yield _table(series, ratios, _("Ratios to {place}").fill(place=series.reference.place))


def _table(series: Comparison, values: dict[Text, list[object]], title: Text) -> Table:
    if len(series.members) > MOST_ACROSS:
        places = [member.place for member in series.members]
        rows = list(zip(places, *values.values(), strict=True))
        return Table([TableColumn(series.by), *map(TableColumn, values)], rows, title)
    columns = [TableColumn(series.by), *(TableColumn(_place(member)) for member in series.members)]
    return Table(columns, [[Label(label), *row] for label, row in values.items()], title)


def comparison_json(
    comparisons: Sequence[Comparison], checks: Sequence[Check], locale: Locale
) -> Json:
    return {
        "format": JSON_FORMAT,
        "series": [
            {
                "test": series.method.name,
                "by": series.by,
                "tests": [_member_json(series, member, locale) for member in series.members],
            }
            for series in comparisons
        ],
        "checks": checks_json(checks, locale),
    }


def _member_json(series: Comparison, member: Member, locale: Locale) -> Json:
    test, place = test_json(member.test, locale), member.place
    for name, result in test["results"].items():
        result["ratio"] = series.ratio(member, name)
    value, unit = (place.value, place.unit) if isinstance(place, Measure) else (place, "")
    return {"at": {"value": value, "unit": unit}, "reference": member is series.reference, **test}
