"""Arranges a test that has a curve for each specimen or increment."""

from collections.abc import Sequence
from itertools import pairwise

from khak.core.readings import Series, fields_of
from khak.reader.forms.learn.arranging.chosen import Chosen, labels_in
from khak.reader.forms.learn.arranging.long_curves import as_long_table
from khak.reader.forms.learn.drafts import Item, PartDraft, Span, combined
from khak.reader.forms.learn.spare_blocks import next_block
from khak.reader.forms.learn.strips.strip import Strip
from khak.reader.forms.learn.trials import Trials

_SHORTEST_CURVE = 4
_TRAVELS = ("penetration", "shortening", "shear displacement", "strain")
_STRESSES = ("normal stress", "normal load", "cell pressure", "effective cell pressure")


def has_curves(chosen: Chosen) -> bool:
    """Whether each seed is the curve of a specimen, and not a row of specimens."""
    if len(chosen.records) < 2 or not issubclass(chosen.records[-1], Series):
        return False
    groups = [f.label for f in fields_of(chosen.records[0]).values() if f.starts_group]
    beside = [c.strip for label in groups for c in chosen.readings.get(label, ())]
    rows = [seed for seed in chosen.seeds if any(_is_level(seed, strip) for strip in beside)]
    curves = [s for s in chosen.seeds if s not in rows and len(s.positions) >= _SHORTEST_CURVE]
    if rows and (not curves or chosen.labels.keys == ["increment"]):
        chosen.seeds = rows
        return False
    chosen.seeds = curves or chosen.seeds
    return bool(curves) or len(chosen.seeds) > 1


def _is_level(seed: Strip, strip: Strip) -> bool:
    """A short table of specimens may stand beside their curves."""
    least = 1 if seed.table == strip.table else max(1, len(seed.positions) / 2)
    return seed.overlap(strip) > least


def with_curves(chosen: Chosen) -> list[list[PartDraft]]:
    seeds, in_curve = chosen.seeds, labels_in(chosen.records[-1])
    tables = [chosen.trials(seed, seeds, in_curve) for seed in seeds]
    for trials in tables:
        trials.claims = [c for c in trials.claims if c.strip.overlap(trials.seed)]
    if _are_one_curve(chosen, tables):
        curve = combined([PartDraft(list(trials.items())) for trials in tables], None)
        return [[PartDraft([*_single_values(chosen, 0, seeds[:1]), *curve.items])]]
    travels = [claim.strip.numbers for claim in tables[0].claims if claim.label in _TRAVELS]
    if len(tables) == 1 and travels and (parts := as_long_table(chosen, tables[0], travels[0])):
        return [parts]
    blocks = []
    for number, trials in enumerate(tables):
        blocks.append(PartDraft([*_single_values(chosen, number, seeds), *trials.items()]))
    if len(blocks) == 1:
        blocks += filter(None, [next_block(blocks[0], seeds[0], chosen.labels)])
    return [[combined(blocks, chosen.labels.keys[0]) if len(blocks) > 1 else blocks[0]]]


def _single_values(chosen: Chosen, number: int, seeds: Sequence[Strip]) -> list[Item]:
    in_curve = labels_in(chosen.records[-1])
    lines = [(c, False) for label, c in chosen.readings.items() if label not in in_curve]
    lines += ((claims, True) for claims in chosen.worked_lines(in_curve))
    items = (chosen.of_block(own, number, seeds, is_stated) for own, is_stated in lines)
    return [*filter(None, items), *_second_side(chosen, len(seeds))]


def _second_side(chosen: Chosen, specimens: int) -> list[Item]:
    """The width, where a box's sides stand under one label: "Box (cm) | 6 | 6"."""
    lengths = chosen.readings.get("length", ())
    width = chosen.labels.readings.get("width")
    if not width or "width" in chosen.readings or len(lengths) != 1 or specimens == 2:
        return []
    strip = lengths[0].strip
    if len(strip.places) != 2:
        return []
    return [
        Item("width", lengths[0].unit, ((Span.at(strip.page, strip.places[1]),),), (lengths[0],))
    ]


def _are_one_curve(chosen: Chosen, tables: Sequence[Trials]) -> bool:
    """Whether each table takes up the travel where the one before left off."""
    travels = [c.strip.numbers for trials in tables for c in trials.claims if c.label in _TRAVELS]
    if not 1 < len(tables) == len(travels) or any(
        len(chosen.readings.get(label, ())) > 1 for label in _STRESSES
    ):
        return False
    return all(0 < max(before) < after[0] for before, after in pairwise(travels))
