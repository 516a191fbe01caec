"""Arranges a test that has one number of each reading for a trial, a point or a sieve."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from khak.core.readings import Placed, tables_of
from khak.reader.forms.learn.arranging.chosen import Chosen, before_the_test, labels_in, lineages_of
from khak.reader.forms.learn.claims import TOLD, Claim
from khak.reader.forms.learn.drafts import Item, PartDraft, Span, combined
from khak.reader.forms.learn.expectations import expectations
from khak.reader.forms.learn.facts import IDENTITY, names_in
from khak.reader.forms.learn.limits import by_limit
from khak.reader.forms.learn.stacks import (
    are_one_stack,
    share_of_the_soil,
    split_parts,
    split_within,
    with_pan,
)
from khak.reader.forms.learn.strips.strip import Strip
from khak.reader.forms.learn.trials import Trials
from khak.reader.forms.parts import SAMPLE

_TINS = "tin and wet soil"


def in_tables(chosen: Chosen) -> list[list[PartDraft]]:
    """The parts of each sample."""
    seeds = _told(chosen.readings[chosen.anchor]) or chosen.seeds
    tables = [chosen.trials(seed, seeds, chosen.in_table) for seed in seeds]
    if "limit" in chosen.in_table:
        samples = by_limit(tables, chosen.facts, chosen.labels)
    else:
        samples = [[(trials, PartDraft([]))] for trials in _of_one_test(chosen, tables)]
    is_joined = len(samples) > 1 and (
        _follow_one_another(chosen, tables) or _share_their_names(chosen, tables)
    )
    if is_joined:
        samples = [[pair for sample in samples for pair in sample]]
    samples = [own for sample in samples for own in _by_name(chosen, sample)]
    firsts = [sample[0][0].seed for sample in samples]
    found = []
    for number, sample in enumerate(samples):
        parts = [_part(chosen, trials, part) for trials, part in sample]
        if is_joined:
            parts = [combined(parts, None), *split_parts(tables, chosen.selection)]
        elif len(tables) == len(samples) == 1 and chosen.selection.test == "sieve":
            parts += split_within(tables[0], chosen.selection)
        _add_the_rest(chosen, parts, sample[0][0], number, firsts)
        stacks = [claim.strip for claim in chosen.readings.get("sieve", ())]
        if len(samples) > len(stacks) == 1 and not stacks[0].down:
            parts[0].items[:0] = chosen.facts.before(firsts[number], stacks[0].line)
        elif len(samples) > 1 and firsts[0] is not firsts[1] and firsts[0].table == firsts[1].table:
            parts[0].items[:0] = _heading_as_name(firsts[number], parts[0])
        found.append(parts)
    return found


def _of_one_test(chosen: Chosen, tables: list[Trials]) -> list[Trials]:
    """A table that lacks a reading which another has is no second sample."""
    needed = [{c.label for c in t.claims} & chosen.selection.needed for t in tables]
    most = max(map(len, needed))
    return [trials for trials, own in zip(tables, needed, strict=True) if len(own) == most]


def _share_their_names(chosen: Chosen, tables: Sequence[Trials]) -> bool:
    """Whether a register has two or three trials side by side in each sample's row."""
    first = tables[0].seed
    are_level = all(
        t.seed.table == first.table and t.seed.positions == first.positions for t in tables
    )
    are_trials = any(
        one.replicates for one in tables_of(chosen.labels.sheet_type.readings).values()
    )
    return (
        are_level
        and are_trials
        and "limit" not in chosen.in_table
        and any(label in IDENTITY for label in chosen.facts.beside(tables[0]))
    )


def _follow_one_another(chosen: Chosen, tables: Sequence[Trials]) -> bool:
    """Whether tables are loading and unloading, coarse and fine sieves, or one point each."""
    if "point" in chosen.in_table:
        return all(trials.seed.is_single for trials in tables)
    if "sieve" in chosen.in_table:
        return are_one_stack(tables)
    return chosen.labels.keys == ["increment"] and len(chosen.readings.get("height", ())) < 2


def _by_name(
    chosen: Chosen, sample: list[tuple[Trials, PartDraft]]
) -> list[list[tuple[Trials, PartDraft]]]:
    """A table whose trials name their samples is split by its columns, or else into blocks."""
    trials, part = sample[0]
    is_placed = issubclass(chosen.records[0], Placed)
    lines = [item for label, item in chosen.facts.beside(trials).items() if label in IDENTITY]
    lines = [i for i in lines if len(lines) > 1 or not _is_serial(names_in(i, trials.filled))]
    fewest = expectations()["fewest"].get(chosen.selection.test, 1)
    lines = [i for i in lines if _has_enough(names_in(i, trials.filled), fewest)]
    has_no_trials = chosen.records[0] is chosen.labels.sheet_type.readings
    are_level = all(
        other.seed.overlap(trials.seed) and other.only is None for other, _part in sample[1:]
    )
    if not are_level or is_placed or len(trials.filled) < 2 or not (lines or has_no_trials):
        return [sample]
    if lines and len(sample) == 1 and chosen.may_split and _has_names(trials, lines):
        return [[(trials, replace(part, split=[item.label for item in lines]))]]
    keys = list(zip(*(names_in(item, trials.filled) for item in lines), strict=True))
    runs = groupby(zip(keys or trials.filled, trials.filled, strict=True), lambda pair: pair[0])
    own = [[position for _key, position in run] for _key, run in runs]
    if len(own) == 1:
        return [sample]
    return [[(one.part(range(run[0], run[-1] + 1)), part) for one, part in sample] for run in own]


def _part(chosen: Chosen, trials: Trials, part: PartDraft) -> PartDraft:
    part = replace(part, items=[*part.items, *trials.items()], words=dict(part.words))
    present = {item.label for item in part.items}
    is_placed = issubclass(chosen.records[0], Placed)
    for label, item in chosen.facts.beside(trials).items():
        field = chosen.labels.fields[label]
        names = names_in(item, trials.filled)
        is_name = field.kind == "text" and (field.equipment in ("tin", "flask") or field.key)
        is_name = is_name and (label != "tin" or _TINS in present) and label != "increment"
        if label in IDENTITY and not (part.split or is_placed) and len(set(names)) == 1:
            first = item.spans[0].place(trials.filled[0])
            part.items.insert(0, replace(item, blocks=((Span.at(chosen.page, first),),)))
        elif label in part.split or is_name or is_placed:
            part.items[:0] = [item] if label in IDENTITY or label in chosen.in_table else []
    part = _with_second_tins(chosen, trials, part) if "point" in chosen.in_table else part
    return with_pan(trials, part) if "sieve" in chosen.in_table else part


def _with_second_tins(chosen: Chosen, trials: Trials, part: PartDraft) -> PartDraft:
    """A point may have two tins: in two tables, or side by side under one weighing."""
    seed = trials.seed
    tins = [c.strip for c in chosen.readings.get(_TINS, ()) if c.strip.overlap(seed)]
    point = Item("point", None, ((trials.span(seed),),))  # alike for the tins of one point
    if len(tins) == 1 and len(tins[0].positions) >= 2 * len(seed.positions):
        return replace(part, items=[point, *part.items])
    if len(tins) < 2 or len(chosen.seeds) > 1:
        return part
    of_tins = {"tin mass", _TINS, "tin and dry soil"}
    rest = [i for i in part.items if i.label not in of_tins | {"tin"} and not i.is_stated]
    tables = (chosen.trials(tin, tins, of_tins).claims for tin in tins)
    parts = [
        PartDraft([point, *rest, *(Item.of(c, trials.span(c.strip)) for c in own)])
        for own in tables
    ]
    return combined(parts, None)


def _add_the_rest(
    chosen: Chosen, parts: list[PartDraft], trials: Trials, number: int, firsts: Sequence[Strip]
) -> None:
    """What holds for the whole test, and the test's other tables."""
    present = {item.label for part in parts for item in part.items if not item.is_stated}
    rest = {k: v for k, v in chosen.readings.items() if k not in present}
    rest = {
        k: v
        for k, v in rest.items()
        if k not in chosen.in_table or k not in chosen.selection.needed
    }
    others = [own[0] for own in lineages_of(chosen.labels.sheet_type.readings) if len(own) == 1]
    for record in (record for record in others if record is not chosen.records[0]):
        if own := [label for label in rest if label in labels_in(record) - chosen.in_table]:
            seeds = [claim.strip for claim in before_the_test(rest[own[0]])]
            seed = seeds[number if len(seeds) == len(firsts) else 0]
            parts.append(PartDraft(list(chosen.trials(seed, seeds, set(own)).items())))
            rest = {label: claims for label, claims in rest.items() if label not in own}
    lines: list[Item | None] = []
    is_whole = len(parts[0].items[-1].blocks[0]) == 1
    for claims in rest.values():
        strip = claims[0].strip
        is_beside = strip.overlap(trials.seed) > 1 and strip.table == trials.seed.table
        if len(claims) == 1 and is_beside and is_whole:
            lines.append(Item.of(claims[0], trials.span(strip)))
        else:
            lines.append(chosen.of_block(claims, number, firsts))
    stated = {claim for part in parts for item in part.items for claim in item.claims}
    for claims in chosen.worked_lines(set()):
        are_single = all(claim.strip.is_single for claim in claims)
        if stated.isdisjoint(claims) and are_single and len(claims) == len(firsts):
            lines.append(chosen.of_block(claims, number, firsts, is_stated=True))
    if "passing that sieve" in chosen.labels.readings.keys() - chosen.readings.keys():
        lines.append(share_of_the_soil(trials, chosen.selection))
    parts[0].items[:0] = filter(None, lines)


def _told(claims: Sequence[Claim]) -> list[Strip]:
    """A person who points at the one place of a reading means no other."""
    return [claim.strip for claim in claims if claim.score > TOLD / 2] if len(claims) == 2 else []


def _is_serial(names: Sequence[str]) -> bool:
    return list(names) == [str(number) for number in range(1, len(names) + 1)]


def _has_enough(names: Sequence[str], fewest: int) -> bool:
    """Names that leave too few rows for a curve are those of sieves or points, not of samples."""
    return max(Counter(names).values()) >= fewest


def _has_names(trials: Trials, lines: Sequence[Item]) -> bool:
    """Whether one row has a name of its own for each of a table's columns."""
    page = trials.seed.page
    strips = [claim.strip for claim in trials.claims if not claim.strip.is_single]
    names = [*(strip.label for strip in strips), *(item.headings[0][1] for item in lines)]
    rows = {name.place[0] if name else -1 for name in names}
    if not trials.seed.down or rows != {trials.filled[0] - 1}:
        return False
    if any(strip.page is not page for strip in strips):
        return False
    in_row = [text for (row, _column), text in page.texts.items() if row in rows]
    return all(name and in_row.count(name.text) == 1 for name in names)


def _heading_as_name(seed: Strip, part: PartDraft) -> list[Item]:
    """Where each sample has a column, its heading is the sample's name."""
    if not seed.heading or any(item.label == SAMPLE for item in part.items):
        return []
    part.items = [
        replace(i, headings=()) if i.claims and i.claims[0].strip is seed else i for i in part.items
    ]
    return [Item(SAMPLE, None, ((Span.at(seed.page, seed.heading[0].place),),))]
