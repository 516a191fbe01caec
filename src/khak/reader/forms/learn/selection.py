"""Chooses the readings of one test from a worksheet's named strips: the rawest that it has."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from khak.reader.forms.learn.claims import CLEAR, NAMED, TOLD, Claim
from khak.reader.forms.learn.expectations import Need, expectations, needs_of
from khak.reader.forms.learn.naming import Naming
from khak.reader.forms.learn.page import Page
from khak.reader.forms.learn.strips.strip import Strip

# The cost of taking a reading from each kind of strip.
_HINTED = 1.0  # with a part of its label, or its numbers run as the reading's do
_ELSEWHERE = 1.5  # on another worksheet
_WORKED = 2.5
_UNNAMED = 4.0
_MISSING = 10.0
_LESS_RAW = 0.2  # for each place down a need's ways


class Selection:
    """`used` are the strips that another test reads, and `refused` those that this cannot."""

    def __init__(
        self, naming: Naming, page: Page, used: Collection[Strip], refused: Collection[Strip] = ()
    ):
        self.naming, self.labels = naming, naming.claims.labels
        self.test = self.labels.sheet_type.name
        self.readings: dict[str, list[Claim]] = {}
        self.needed: set[str] = set()  # the labels that it has no result without
        self.guessed: set[Claim] = set()
        self.missing: list[str] = []
        self.proved = naming.proved()
        telling = (e for e in naming.equations.values() if len(e.inputs) > 2 and e.is_khaks)
        self._in_formulas = {claim for equation in telling for claim in equation.inputs}
        left = [
            claim
            for strip, claim in naming.chosen.items()
            if strip not in refused and not strip.follows_from(page)
            if strip not in used or (strip.is_single and claim.label in expectations()["also"])
        ]
        here = {c.label for c in left if c.strip.page is page and not naming.is_worked(c)}
        elsewhere = (claim for claim in left if claim.strip.page is not page)
        outside = [c for c in elsewhere if c not in self.proved or c.label in here]
        self._outside = _by_label(c for c in outside if c.score <= TOLD / 2)
        self._pool = _by_label(c for c in left if c not in outside or c.score > TOLD / 2)
        free = (claim for claim in naming.free_claims() if claim.strip not in refused)
        self._free = _by_label(c for c in free if c.strip not in used and c.strip.page is page)
        singles = (claim for strip, claim in naming.chosen.items() if strip.is_single)
        self._calculated = _by_label(
            c for c in singles if c.strip.follows_from(page) and c.strip not in refused
        )
        for need in needs_of(self.test):
            self._meet(need)
        for labels in expectations()["ascending"]:
            self._put_in_one_unit(labels)
            self._put_in_order(labels)
        for label, claims in self._pool.items():
            told = [claim for claim in claims if claim.score > TOLD / 2]
            typed = [c for c in claims if not naming.is_worked(c)]
            typed = [c for c in typed if c.score >= CLEAR or (c in self.proved and c.named > 0)]
            is_wanted = told or (
                typed and label in expectations()["also"] and not self._is_result(label)
            )
            if is_wanted and label in self.labels.readings and label not in self.readings:
                self.readings[label] = told or typed
                self.needed.update([label] if told else [])

    @property
    def anchor(self) -> str | None:
        """The reading of which each trial, curve or sample has its own."""
        firsts = (way[0] for way in needs_of(self.test)[0].ways)
        return next((label for label in firsts if label in self.readings), None)

    def _meet(self, need: Need) -> None:
        ways = [self._way(labels, need.is_optional) for labels in need.ways]
        costs = [cost + _LESS_RAW * place for place, (cost, _found) in enumerate(ways)]
        found = ways[costs.index(min(costs))][1]
        if need.is_optional and not all(found.values()):
            return
        for label, claims in found.items():
            if claims:
                self.readings[label] = claims
                self.needed.update([] if need.is_optional else [label])
                self.guessed.update(c for c in claims if self.naming.chosen.get(c.strip) is not c)
            elif label not in self.missing:
                self.missing.append(label)

    def _put_in_one_unit(self, labels: Sequence[str]) -> None:
        """Readings of one scale share a unit: one that is sure, or else the largest reading's."""
        own = [claims[0] for label in labels if len(claims := self.readings.get(label, [])) == 1]
        unsure = [c for c in own if not c.is_unit_stated and c not in self.proved]
        if len(own) < len(labels) or not unsure:
            return
        unit = max(own, key=lambda claim: (claim not in unsure, claim is own[-1])).unit
        for claim in (claim for claim in unsure if unit and claim.unit != unit):
            alike = self.naming.claims.of.get(claim.strip, ())
            same = [c for c in alike if c.field is claim.field and c.unit == unit]
            self.readings[claim.label] = same[:1] or [claim]

    def _put_in_order(self, labels: Sequence[str]) -> None:
        own = [claims[0] for label in labels if len(claims := self.readings.get(label, [])) == 1]
        if len(own) < len(labels) or any(
            c in self.proved or c.named >= NAMED - 0.5 for c in own[1:]
        ):
            return
        ordered = sorted(own, key=lambda claim: claim.strip.numbers[0] * claim.scale)
        for claim, other in zip(own, ordered, strict=True):
            if other is not claim:
                self.readings[claim.label] = [replace(other, field=claim.field, named=0.0)]
                self.guessed.update(self.readings[claim.label])

    def _way(self, labels: Iterable[str], optional: bool) -> tuple[float, dict[str, list[Claim]]]:
        """Its cost, and the claims for each of its labels."""
        total, found = 0.0, dict[str, list[Claim]]()
        for label in labels:
            taken = {c.strip for own in (*self.readings.values(), *found.values()) for c in own}
            cost, found[label] = self._claims(label, taken, optional)
            total += cost
        return total, found

    def _claims(self, label: str, taken: set[Strip], optional: bool) -> tuple[float, list[Claim]]:
        if label in self.readings:
            return 0.0, self.readings[label]
        own = self._pool.get(label, [])
        if any(claim.score > TOLD / 2 for claim in own):
            return -_MISSING, [claim for claim in own if not self.naming.is_worked(claim)]
        if whole := [claim for claim in own if _is_put_together(claim, own)]:
            return _HINTED, whole
        if typed := [claim for claim in own if not self.naming.is_worked(claim)]:
            shown = self.proved | self._in_formulas
            support = {c: min(c.score, NAMED) + CLEAR * (c in shown) for c in typed}
            return 0.0, [c for c in typed if support[c] > max(support.values()) - NAMED]
        best = self.naming.claims.best
        free = [c for c in self._free.get(label, ()) if c.strip not in taken]
        if self.test in expectations()["fewest"] and self._may_anchor(label):
            free = [c for c in free if not c.strip.is_single]
        lines = [c for c in free if c.strip.is_computed and not c.strip.is_single]
        lines = [c for c in lines if c.is_unit_stated and 0 < c.score == best[c.strip]]
        free = [c for c in free if not c.strip.is_computed]
        free = [c for c in free if c.named >= 1 or c.score > best[c.strip] - CLEAR]
        likeliest = (
            _with_twins(max(free, key=lambda c: c.score - 0.5 * best[c.strip]), free)
            if free
            else []
        )
        if likeliest and likeliest[0].score >= 0.9 + 0.5 * optional:
            return _HINTED, likeliest
        if (outside := self._outside.get(label)) and all(c.strip.is_single for c in own):
            return _ELSEWHERE, [max(outside, key=lambda claim: claim.score)]
        worked = [c for c in own if optional or self._is_given(c)]
        if not (worked or optional) and self.readings:
            worked = list(filter(self._is_given, self._calculated.get(label, ())))
        if worked and not self._is_result(label):
            return _WORKED, worked
        if lines and not optional and not self._is_result(label):  # known by their unit alone
            return _WORKED + _HINTED, _with_twins(lines[0], lines)
        if likeliest and not optional and likeliest[0].score > -0.7:
            return _UNNAMED, likeliest
        return _MISSING, []

    def _may_anchor(self, label: str) -> bool:
        return any(way[0] == label for way in needs_of(self.test)[0].ways)

    def _is_given(self, claim: Claim) -> bool:
        """What the form works out from the test's own trials is no size or constant of theirs."""
        trials = (
            c.strip for c in self.readings.get(self.anchor or "", ()) if not c.strip.is_single
        )
        is_alone = claim.strip.is_single and claim.strip not in self.naming.equations
        return not is_alone or all(s.origins.isdisjoint(claim.strip.precedents) for s in trials)

    def _is_result(self, label: str) -> bool:
        """The form's own result is never read in place of its readings."""
        field, output = self.labels.fields[label], self.labels.outputs.get(label)
        is_level = label in ("bulk density", "dry density")  # at which a test may be entered
        return (
            field.override
            or label == self.test
            or bool(output and output.headline and not is_level)
        )


def _by_label(claims: Iterable[Claim]) -> dict[str, list[Claim]]:
    found: dict[str, list[Claim]] = defaultdict(list)
    for claim in sorted(claims, key=lambda claim: claim.strip.places[0]):
        found[claim.label].append(claim)
    return found


def _is_put_together(claim: Claim, alike: Iterable[Claim]) -> bool:
    """Whether a formula adds it up from parts in several units, as minutes and seconds."""
    strip = claim.strip
    parts = (c for c in alike if not c.strip.is_computed and c.strip.overlap(strip))
    scales = {c.scale for c in parts if not c.strip.origins.isdisjoint(strip.precedents)}
    return strip.is_computed and len(scales) > 1


def _with_twins(claim: Claim, others: Iterable[Claim]) -> list[Claim]:
    """The claim, and those like it under the same words."""
    return [
        other
        for other in others
        if other is claim
        or (claim.label == "passing" and other.score >= CLEAR and other.unit == claim.unit)
        or (claim.strip.stem and (other.strip.stem, other.unit) == (claim.strip.stem, claim.unit))
    ]
