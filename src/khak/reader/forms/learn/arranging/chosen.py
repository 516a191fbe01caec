"""A test's chosen readings, and which of them and of its worked values belong with each table."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from math import isclose
from statistics import fmean

from khak.core.readings import fields_of, tables_of
from khak.reader.forms.learn.claims import TOLD, Claim
from khak.reader.forms.learn.drafts import Item, Span
from khak.reader.forms.learn.expectations import expectations
from khak.reader.forms.learn.facts import Facts
from khak.reader.forms.learn.page import Page
from khak.reader.forms.learn.selection import Selection
from khak.reader.forms.learn.strips.strip import Strip
from khak.reader.forms.learn.strips.texts import notions_of
from khak.reader.forms.learn.trials import Trials, nearest
from khak.reader.labels.formulas import formulas
from khak.reader.labels.vocabulary import quantities

_AFTER_THE_TEST = frozenset({"final", "soaking", "failure"})


def labels_in(record: type) -> set[str]:
    return {field.label for field in fields_of(record).values()}


def lineages_of(record: type) -> Iterator[tuple[type, ...]]:
    for table in tables_of(record).values():
        yield (table.record,)
        yield from ((table.record, *below) for below in lineages_of(table.record))


class Chosen:
    """`strips` are all those of the worksheet, and `seeds` one for each table or curve."""

    def __init__(
        self,
        page: Page,
        strips: Sequence[Strip],
        selection: Selection,
        facts: Facts,
        may_split: bool,
    ):
        self.page, self.strips, self.selection = page, strips, selection
        self.labels, self.readings = selection.labels, selection.readings
        self.facts, self.may_split = facts, may_split
        self.anchor = anchor = selection.anchor or ""
        top = self.labels.sheet_type.readings
        lineages = [own for own in lineages_of(top) if anchor in labels_in(own[-1])]
        self.records = max(lineages, key=self._fullness, default=(top,))
        self.in_table = set[str]().union(*map(labels_in, self.records))
        self.seeds = [claim.strip for claim in self.readings[anchor]]
        if self.records == (top,) and all(seed.is_single for seed in self.seeds):
            # One specimen may have several tins, which are then a table of their own.
            several = {k for k, own in self.readings.items() if not own[0].strip.is_single}
            for lineage in lineages_of(top):
                self.in_table -= several & labels_in(lineage[-1])

    def _fullness(self, lineage: Sequence[type]) -> int:
        return len(labels_in(lineage[-1]) & self.readings.keys())

    @cached_property
    def _worked(self) -> list[Claim]:
        """What the form works out from this test's readings."""
        naming = self.selection.naming
        read = {claim for claims in self.readings.values() for claim in claims}
        origins = set().union(*(claim.strip.origins for claim in read))
        tables = {claim.strip.table for claim in read}
        known = {claim.label for claim in naming.chosen.values()}
        found = []
        for strip, claim in naming.chosen.items():
            equation = naming.equations.get(strip)
            is_here = strip.page is self.page or strip.follows_from(self.page)
            if claim in read or not is_here or claim.field.kind != "number":
                continue
            if claim.label in expectations()["uncompared"]:
                continue
            if equation:
                is_own = not read.isdisjoint(naming.sources(equation))
            elif strip.is_computed:
                is_own = not origins.isdisjoint(strip.precedents) and claim.named >= 3
            else:
                follows = any(known.issuperset(f.inputs) for f in formulas("worked", claim.label))
                is_own = strip.table in tables and claim.named >= 3 and follows
            is_plain = claim.label == "time" or claim.label in quantities()["repeated"]
            has_formula = equation or (formulas("worked", claim.label) and not is_plain)
            found += [claim] if is_own and has_formula else []
        # A label alone may name another quantity, if the arithmetic has found this one elsewhere.
        shown = {claim.label for claim in found if claim.strip in naming.equations}
        results = {label for label, output in self.labels.outputs.items() if output.headline}
        found = [
            claim
            for claim in found
            if claim.strip in naming.equations
            or (claim.label not in shown and not (claim.strip.is_single and claim.label in results))
        ]
        return sorted(found, key=lambda claim: claim.strip.places[0])

    def trials(self, seed: Strip, seeds: Sequence[Strip], labels: set[str]) -> Trials:
        claims = []
        for label, own in self.readings.items():
            itself = [claim for claim in own if claim.strip is seed]
            if label in labels and (claim := nearest(seed, itself or own, seeds)):
                is_anothers = (
                    len(own) < len(seeds)
                    and any(claim.strip.table == other.table != seed.table for other in seeds)
                    and label in ("blows", "penetration")
                )
                claims += [] if is_anothers else [claim]
        trials = Trials(seed, claims, self.strips)
        naming = self.selection.naming
        turned = (c for c in claims if not c.strip.is_single and len(seeds) == 1)
        lines = {*turned, *(claim for claim in claims if claim.strip.overlap(seed))}
        origins = set().union(*(claim.strip.origins for claim in lines))
        tables = {claim.strip.table for claim in claims if claim.strip.overlap(seed)}
        shared = len([other for other in seeds if other.table == seed.table]) > 1
        for claim in self._worked:
            strip, equation = claim.strip, naming.equations.get(claim.strip)
            is_beside = strip.overlap(seed) or seed.runs_with(strip)
            if not is_beside or (strip.is_single and not seed.is_single):
                continue
            if equation:
                sources = naming.sources(equation)
                others = {c.strip for c in sources}.intersection(seeds) - {seed}
                is_own = not others and not lines.isdisjoint(sources)
            else:
                is_own = not origins.isdisjoint(strip.precedents) or (
                    strip.table in tables and not shared
                )
            trials.worked += [claim] if is_own else []
        return trials

    def worked_lines(self, in_curve: set[str]) -> list[list[Claim]]:
        found: dict[object, list[Claim]] = {}
        for claim in self._worked:
            is_beside = any(
                claim.strip.overlap(s) > 1 or s.runs_with(claim.strip) for s in self.seeds
            )
            if not is_beside and claim.label not in in_curve:
                found.setdefault((claim.label, claim.unit, claim.strip.stem), []).append(claim)
        return list(found.values())

    def of_block(
        self, claims: Sequence[Claim], number: int, seeds: Sequence[Strip], is_stated: bool = False
    ) -> Item | None:
        """The one cell of a label for one of several specimens or samples."""
        seed, count = seeds[number], len(seeds)
        claims = before_the_test(claims)
        best = max(claims, key=lambda c: self._support(c) - c.strip.distance(seeds[0]) / 25)
        twins = [c for c in claims if c.strip.stem == best.strip.stem]
        twins = twins if len(twins) >= count or len(claims) != count else list(claims)
        position = 0
        if len(twins) >= count > 1 and len(twins) % count == 0:
            order = sorted(range(count), key=lambda n: seeds[n].places[0][_axis(seeds)])
            ordered = sorted(twins, key=lambda claim: claim.strip.places[0][_axis(seeds)])
            best = ordered[order.index(number) * (len(twins) // count)]
        elif len(best.strip.positions) >= count > 1:
            each, left = divmod(len(best.strip.positions), count)  # as before and after soaking
            is_own = best.label in self.labels.inner or (each, left) == (1, 0)
            position = number * (1 if left else each) * is_own
        elif len(twins) > 1 and count > 1:
            best = min(twins, key=lambda claim: claim.strip.distance(seed))
        if len(set(best.strip.numbers)) > 1 and count == 1 and not is_stated:
            best = self._mean_of(best) or best
        return Item.of(best, Span.at(best.strip.page, best.strip.places[position]), is_stated)

    def _support(self, claim: Claim) -> float:
        """More if the first table's own worked values rest on it."""
        naming = self.selection.naming
        beside = [c.strip for c in naming.chosen.values() if c.strip.table == self.seeds[0].table]
        equations = (naming.equations[strip] for strip in beside if strip in naming.equations)
        is_used = any(claim in naming.sources(equation) for equation in equations)
        return claim.score + (claim in self.selection.proved) + 2 * is_used

    def _mean_of(self, claim: Claim) -> Claim | None:
        """The form's mean of a size that was measured several times, where the test takes one."""
        mean = fmean(claim.strip.numbers)
        for strip in self.strips:
            is_near = strip.is_single and strip.numbers and strip.distance(claim.strip) < 12
            if is_near and isclose(strip.numbers[0], mean, rel_tol=0.002):
                texts = (words.text for words in strip.heading)
                is_mean = strip.line == claim.strip.line or any(
                    "average" in notions_of(t) for t in texts
                )
                if is_mean or not claim.strip.origins.isdisjoint(strip.precedents):
                    return replace(claim, strip=strip)
        return None


def _axis(seeds: Sequence[Strip]) -> int:
    """0 if blocks stand one below another, and 1 if side by side."""
    return int(
        len({seed.places[0][1] for seed in seeds}) == len(seeds)
        and (abs(seeds[-1].places[0][0] - seeds[0].places[0][0]) < 12)
    )


def before_the_test(claims: Sequence[Claim]) -> Sequence[Claim]:
    def is_after(strip: Strip) -> bool:
        texts = (words.text for words in (*strip.heading, strip.title) if words)
        return any(_AFTER_THE_TEST & notions_of(text) for text in texts)

    told = [claim for claim in claims if claim.score > TOLD / 2]
    return told or [claim for claim in claims if not is_after(claim.strip)] or claims
