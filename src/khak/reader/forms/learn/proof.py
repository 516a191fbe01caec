"""Reads the workbook through a draft, and holds khak's results against the workbook's own."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from khak.core.checks import Refusal
from khak.core.readings import Field
from khak.core.results import Result, outputs_of
from khak.core.units import convert, convertible
from khak.formats.grid import Grid
from khak.project.assembly import assemble
from khak.project.model import Test
from khak.reader.forms.addresses import rectangle_of
from khak.reader.forms.comparison import Own, own_values
from khak.reader.forms.learn.claims import CLEAR, NAMED, Claim, named_by
from khak.reader.forms.learn.drafts import Draft, Item, Span, quoted
from khak.reader.forms.learn.expectations import expectations, needed_labels
from khak.reader.forms.learn.naming import Naming
from khak.reader.forms.learn.strips.strip import Strip
from khak.reader.forms.learn.strips.texts import sums_up
from khak.reader.forms.learn.writing import mapping_text, test_text
from khak.reader.forms.mapping import parts_of
from khak.reader.forms.sheets import MappedSheets
from khak.reader.read import entry_of

_MOST_REPAIRS = 5
_CLOSE = 0.012  # of a result: as near as this, a number is the result whatever its label
_DOUBTS = ("unused_value", "contradictory_values", "several_values")


def tests_read(mapping: str, grids: Iterable[Grid]) -> list[Test]:
    """Raises Refusal if the mapping cannot be used."""
    mapped = MappedSheets(parts_of("", mapping.encode()))
    for grid in grids:
        with suppress(Refusal):
            mapped.take(grid, is_sheet=False)
    return list(assemble([entry_of(sheet) for sheet in mapped.sheets()], slips_in=()).tests)


def _reduced(draft: Draft) -> list[Test]:
    pages = dict.fromkeys([draft.page, *(s.page for i in draft.items for s in i.spans)])
    try:
        found = tests_read(mapping_text([test_text(draft)]), (page.head for page in pages))
    except Refusal:
        return []
    return [test for test in found if test.source == draft.page.grid.source]


def repaired(draft: Draft, naming: Naming | None = None, may_strip: bool = False) -> list[Test]:
    """Adds what a draft's test asks for and drops what it can do without, and gives its tests."""
    for _attempt in range(_MOST_REPAIRS):
        tests = _reduced(draft)
        if blamed := _spoilers(draft, tests):
            draft.drop(blamed | (_TINS - draft.needed | {"tin"} if blamed & _TINS else set()))
        elif any(test.result for test in tests) or draft.missing:
            break
        elif not (naming and _supplied(draft, tests, naming)) and not _assumed(draft, tests):
            return _without_spare(draft, _spare(draft), tests) if may_strip else tests
    else:
        tests = _reduced(draft)
    return tests


def _spare(draft: Draft) -> list[Item]:
    """The readings and facts that a test has a result without."""
    kept = {*draft.needed, "limit", "point", *(label for p in draft.parts for label in p.split)}
    return [item for item in draft.readings if item.label not in kept]


def _spoilers(draft: Draft, tests: Sequence[Test]) -> set[str]:
    """The labels of those that a test refuses or has no use for."""
    checks = [check for test in tests for check in test.checks if check.level != "note"]
    faulty = {c.cell for c in checks if c.level == "error" or c.id in _DOUBTS}
    unread = {c.cell for c in checks if c.id.startswith(("not_a", "ambiguous_d"))}
    return {
        item.label
        for item in _spare(draft)
        if not (faulty if item.claims else faulty | unread).isdisjoint(item.cells)
    }


def _asked_for(tests: Sequence[Test]) -> list[str]:
    found = (c.message.values for test in tests for c in test.checks if c.id == "missing_value")
    named = (values.get("labels") or [values.get("label")] for values in found)
    return [str(label) for some in named if isinstance(some, Iterable) for label in some]


def _supplied(draft: Draft, tests: Sequence[Test], naming: Naming) -> bool:
    """Adds one value that the test asks for: the first of a strip whose label may name it."""
    asked = set(_asked_for(tests)) - {item.label for item in draft.readings}
    read = {claim.strip for claim in draft.claims}
    claims = [
        claim
        for strip, own in naming.claims.of.items()
        for claim in own
        if claim.label in asked and claim.named >= 1.5 and strip not in read
        if strip.is_single or claim.label not in naming.claims.labels.inner
    ]
    if claim := max(claims, key=lambda claim: claim.score, default=None):
        draft.parts[0].items.insert(
            0, Item.of(claim, Span.at(claim.strip.page, claim.strip.places[0]))
        )
        draft.needed.add(claim.label)
    return claim is not None


def _assumed(draft: Draft, tests: Sequence[Test]) -> bool:
    """Makes the usual choice where the test asks for one. It is listed as unproved."""
    first, usual = draft.parts[0], expectations()["assumed"]
    labels = usual.keys() & set(_asked_for(tests)) - first.values.keys()
    first.values = first.values | {label: usual[label] for label in labels}
    first.assumed = first.assumed | labels
    return bool(labels)


def blamed_in(draft: Draft, tests: Sequence[Test], anchor: str) -> set[Strip]:
    """The strips that keep a test from a result: the least sure of those that its errors name."""
    faulty = {check.cell for test in tests for check in test.checks if check.level == "error"}
    named = [claim for claim in draft.claims if not faulty.isdisjoint(claim.strip.cells)]
    doubted = [c for c in (*draft.guessed, *named) if c in draft.claims and c not in draft.proved]
    if doubted := [claim for claim in doubted if claim.score < NAMED - 0.5]:
        return {min(doubted, key=lambda claim: claim.score).strip}
    if _asked_for(tests):
        return {claim.strip for claim in draft.claims if claim.label == anchor}
    spare = [c for c in draft.claims if c.label not in draft.needed and c.strip.is_single]
    return {min(spare, key=lambda claim: claim.score).strip} if spare else set()


def ignore_worked(draft: Draft, tests: Sequence[Test], naming: Naming) -> None:
    """Numbers that look like readings raise no warning, if they are only the form's working."""
    inputs = (claim for equation in naming.equations.values() for claim in equation.inputs)
    untaken = (c.strip for c in inputs if c.label not in naming.claims.labels.readings)
    worked = {(s.page, at) for s in (*naming.equations, *untaken) for at in s.places}
    worked |= {(strip.page, strip.places[0]) for strip in naming.claims.least_counts}
    for strip in (claim.strip for claim in draft.claims):  # the lists that readings come from
        if strip.page.is_looked_up(strip.places[0]):
            worked |= {cell for cell in strip.precedents if cell[0] not in (strip.page, draft.page)}
    pages = {span.page.grid.source: span.page for item in draft.items for span in item.spans}
    for check in (c for test in tests for c in test.checks if c.id == "unmapped_readings"):
        listed = check.message.values.get("cells")
        if not (check.cell and isinstance(listed, list) and (page := pages.get(check.cell.source))):
            continue
        for text in listed:
            rows, columns, _worksheet = rectangle_of(text)
            places = [at for at in page.amounts if at[0] in rows and at[1] in columns]
            is_worked = all((page, at) in worked or at in page.grid.formulas for at in places)
            address = text if page is draft.page else f"{quoted(page)}!{text}"
            if is_worked and address not in draft.parts[0].ignore:
                draft.parts[0].ignore = [*draft.parts[0].ignore, address]


_TINS = {"tin mass", "tin and wet soil", "tin and dry soil"}


def _without_spare(draft: Draft, spare: Sequence[Item], tests: list[Test]) -> list[Test]:
    """The tests with only the readings that they need, if they have results then."""
    kept = [(part, part.items) for part in draft.parts]
    draft.drop({item.label for item in spare if item.claims or item.label not in _PLACES})
    bare = _reduced(draft) if spare and draft.parts else []
    if any(test.result for test in bare):
        wanted = (item.label for item in spare if item.label in needed_labels(draft.test))
        draft.missing += dict.fromkeys(wanted)
        return bare
    draft.parts = [part for part, _items in kept]
    for part, items in kept:
        part.items = items
    return tests


_PLACES = ("project", "location", "sample")


class StatedResult(NamedTuple):
    item: Item
    stated: float  # in the item's unit
    own: float
    error: float  # in khak's unit
    agrees: bool  # within what another method allows
    is_close: bool
    is_headline: bool
    is_named: bool = False  # by its label


def stated_results(
    draft: Draft, result: Result, naming: Naming, strips: Sequence[Strip]
) -> Iterator[StatedResult]:
    """For each of khak's results, the single cell that states the form's own."""
    labels = naming.claims.labels
    read = set().union(*(claim.strip.origins for claim in draft.claims))
    given = {item.label for item in draft.readings if item.spans[0].is_one_cell}
    named = {strip: named_by(strip, labels) for strip in _lone_values(draft, naming, strips)}
    for output in sorted(outputs_of(type(result)).values(), key=lambda output: not output.headline):
        field = labels.fields.get(output.label)
        owns = own_values(result, field) if field and field.kind == "number" else []
        if not field or not owns or field.label in given:
            continue
        found = []
        for strip, points in named.items():
            score, follows = points.get(field, 0.0), not read.isdisjoint(strip.precedents)
            is_other = any(other >= max(CLEAR, score + 1) for other in points.values())
            is_clear = score >= 3 and not is_other and (follows or not strip.is_computed)
            is_mean = bool(strip.label) and sums_up(strip.label.text if strip.label else "")
            is_other_kind = _has_other_unit(strip, field) or _is_other_step(strip, field, naming)
            if score < CLEAR and (not output.headline or is_other_kind):
                continue
            for claim in naming.claims.claims(strip, field, max(score, CLEAR)):
                one = _held(claim, owns[0], output.headline)._replace(is_named=score >= CLEAR)
                is_hinted = (
                    follows or is_mean or score >= 1 or (claim.is_unit_stated and claim.unit)
                )
                is_fit = one.is_close and is_hinted and not (is_other and strip.numbers[0] % 1 == 0)
                if is_fit or (one.agrees and score >= CLEAR) or (is_clear and output.headline):
                    is_own = strip.page is draft.page
                    rank = one.agrees, is_own, one.is_close, round(score), claim.score, -one.error
                    found.append((rank, one))
        if found:
            best = max(found, key=lambda ranked: ranked[0])[1]
            del named[best.item.claims[0].strip]
            yield best


def _has_other_unit(strip: Strip, field: Field) -> bool:
    units = [unit for unit, _sure in strip.stated_units if len(unit) > 2]
    return bool(field.unit and units) and not any(convertible(one, field.unit) for one in units)


def _is_other_step(strip: Strip, field: Field, naming: Naming) -> bool:
    """Whether the arithmetic shows a cell to be a quantity of another kind."""
    equation = naming.equations.get(strip)
    return equation is not None and equation.result.field.unit != field.unit


def _lone_values(draft: Draft, naming: Naming, strips: Sequence[Strip]) -> Iterator[Strip]:
    """The single numbers that are in no table, and on another worksheet only if they follow."""
    read = set().union(*(claim.strip.origins for claim in draft.claims))
    stated = (claim.strip for item in draft.items for claim in item.claims)
    columns = (s for s in strips if s.down and s.label and len(s.positions) > 3)
    tabled = (strip for strip in (*stated, *columns) if not strip.is_single)
    taken = read.union(*(s.origins for s in tabled if s in naming.chosen or not s.is_computed))
    for strip in strips:
        if (
            strip.is_single
            and strip.numbers
            and not strip.phrase
            and (strip.page, strip.places[0]) not in taken
        ):
            is_near = strip.page is draft.page or not read.isdisjoint(strip.precedents)
            yield from [strip] if is_near else []


def _held(claim: Claim, own: Own, is_headline: bool) -> StatedResult:
    strip = claim.strip
    amount = strip.amounts[strip.positions[0]]
    difference = abs(amount.value * claim.scale - own.value)
    step = min(amount.step, 0.1 * abs(amount.value)) * claim.scale
    unit = claim.unit or amount.unit
    shown = (
        convert(own.value, claim.field.unit, unit)
        if unit and convertible(unit, claim.field.unit)
        else own.value
    )
    item = Item.of(claim, Span.at(strip.page, strip.places[0]), is_stated=True)
    close = max(_CLOSE * abs(own.value), own.allowed / 4) + step / 2
    agrees, is_close = difference <= own.allowed + step, bool(own.value) and difference <= close
    return StatedResult(item, amount.value, shown, difference, agrees, is_close, is_headline)
