"""What is special to a stack of sieves: its pan, its names, and a split into coarse and fine."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, combinations, pairwise
from math import isclose

from khak.reader.forms.contents import Place
from khak.reader.forms.learn.claims import NAMED, Claim, sieve_sizes
from khak.reader.forms.learn.drafts import Item, PartDraft, Span
from khak.reader.forms.learn.page import Page
from khak.reader.forms.learn.selection import Selection
from khak.reader.forms.learn.trials import Trials
from khak.reader.labels.cells import sieve_in
from khak.reader.labels.known import SIEVE_NUMBERS
from khak.reader.values.sieves import PAN, opening

SIEVE, _SUBSAMPLE, _DRY_SOIL = "sieve", "subsample", "dry soil"
_ROUNDED = 0.12  # %, in a form's percentages passing


def _sieves(trials: Trials) -> Claim | None:
    return next((claim for claim in trials.claims if claim.label == SIEVE), None)


def are_one_stack(tables: Sequence[Trials]) -> bool:
    """Whether each table goes on with finer sieves than the one before."""
    stacks = [claim for trials in tables if (claim := _sieves(trials))]
    sizes = [
        [
            1 / size if claim.unit == SIEVE_NUMBERS else size
            for size in sieve_sizes(claim.strip).values()
            if size
        ]
        for claim in stacks
    ]
    return len(stacks) == len(tables) and all(min(a) >= max(b) for a, b in pairwise(sizes))


def with_pan(trials: Trials, part: PartDraft) -> PartDraft:
    """The part with khak's name for each sieve, and with the pan wherever its name stands."""
    if not (claim := _sieves(trials)) or not claim.strip.overlap(trials.seed):
        return part
    page, span, last = claim.strip.page, trials.span(claim.strip), trials.filled[-1]
    texts = (page.texts.get(span.place(position)) for position in trials.filled)
    words = {text: sieve_in(text) for text in texts if text and opening(text) is None}
    words |= {page.texts[at]: f"{size:g} mm" for at, size in page.fractions.items()}
    part = replace(part, words=part.words | {k: v for k, v in words.items() if k != v})
    if "retained" in (c.label for c in trials.claims if c.strip is trials.seed):
        is_whole = set(trials.seed.positions).issuperset(claim.strip.positions)
        part.defaults = {} if is_whole else {"retained": "0"}  # as the form's own sums take it
    if last in claim.strip.positions:
        return part
    lines = (claim.strip.line + step for step in (0, -1, 1, -2))
    places = (span._replace(line=line).place(last) for line in lines)
    name = next((place for place in places if place in page.texts), None)
    if name and opening(page.texts[name]) is None:
        part.words[page.texts[name]] = str(PAN)
    if name == span.place(last):
        return part
    return replace(part, items=[_closed(item, last, name) for item in part.items])


def _closed(item: Item, last: int, name: tuple[int, int] | None) -> Item:
    """A range that ends before the pan's row, and then that row if it has a name."""
    span = item.spans[0]
    if span.is_one_cell:
        return item
    spans = [span._replace(positions=range(span.positions.start, last), is_open=False)]
    if name:
        spans.append(Span.at(span.page, name if item.label == SIEVE else span.place(last)))
    return replace(item, blocks=(tuple(spans),))


def split_parts(tables: Sequence[Trials], selection: Selection) -> Iterator[PartDraft]:
    """The subsample that went on to the second table's sieves, if only a part of the soil did."""
    if not (coarse := _sieves(tables[0])) or len(tables) != 2:
        return
    naming = selection.naming
    masses = [
        {c for worked in t.worked if (e := naming.equations.get(worked.strip)) for c in e.inputs}
        for t in tables
    ]
    found = [claim for claim in masses[1] - masses[0] if claim.label == _DRY_SOIL]
    found += (claim for claim in naming.chosen.values() if claim.label == _SUBSAMPLE)
    first, second = (
        set[tuple[Page, Place]]().union(
            *(s.precedents for s in t.beside if s.table == t.seed.table)
        )
        for t in tables
    )
    dried = (claim for claim in naming.chosen.values() if claim.label == _DRY_SOIL)
    found += (claim for claim in dried if claim.strip.origins <= second - first)
    if subsample := next((claim for claim in found if claim.strip.is_single), None):
        if others := [c for c in selection.readings.get(_DRY_SOIL, ()) if c is not subsample]:
            selection.readings[_DRY_SOIL] = others
        yield _split(coarse, coarse.strip.places[-1], subsample)


def split_within(trials: Trials, selection: Selection) -> Iterator[PartDraft]:
    """The subsample, if from one sieve of a table on the form's percentages are those of a part."""
    sieves, seed = _sieves(trials), trials.seed
    named = (claim for claim in trials.claims if claim.strip is seed)
    label = next((claim.label for claim in named), "")
    passing = [c for c in selection.naming.chosen.values() if c.label == "passing"]
    passing = [claim for claim in passing if claim.strip.overlap(seed) > 3]
    if not sieves or not passing or label != "retained":
        return
    last = max(passing, key=lambda claim: claim.strip.line)
    rows = [n for n in sieves.strip.positions if n in last.strip.amounts]
    percents = [last.strip.amounts[n].value * last.scale for n in rows]
    masses = [seed.amounts[n].value if n in seed.amounts else 0.0 for n in rows]
    whole = _mass_sieved(masses, [100.0, *percents])
    for cut in range(1, len(rows) - 1) if not whole else ():
        if mass := _mass_sieved(masses[cut:], percents[cut - 1 :]):
            singles = (s for s in trials.beside if s.is_single and s.numbers and not s.phrase)
            near = [s for s in singles if isclose(s.numbers[0], mass, rel_tol=0.005)]
            if strip := min(near, key=lambda s: abs(s.numbers[0] - mass), default=None):
                unit = next(claim.unit for claim in trials.claims if claim.strip is seed)
                subsample = Claim(strip, selection.labels.fields[_SUBSAMPLE], unit, NAMED)
                selection.proved.add(subsample)
                yield _split(sieves, sieves.strip.place(rows[cut - 1]), subsample)
                return


def _mass_sieved(retained: Sequence[float], passing: Sequence[float]) -> float | None:
    """The mass on which these sieves leave these percentages, the first being that above them."""
    held = list(accumulate(retained))
    if not held[-1] or not passing[0] > passing[-1] >= 0:
        return None
    mass = held[-1] / (1 - passing[-1] / passing[0])
    due = (passing[0] * (1 - own / mass) for own in held)
    fits = all(abs(a - b) <= _ROUNDED for a, b in zip(due, passing[1:], strict=True))
    return mass if fits else None


def _split(sieves: Claim, place: Place, subsample: Claim) -> PartDraft:
    """`place` is that of the last sieve for the whole soil."""
    page = sieves.strip.page
    sieve = Item("split sieve", sieves.unit, ((Span.at(page, place),),))
    mass = Item.of(subsample, Span.at(subsample.strip.page, subsample.strip.places[0]))
    text = page.texts.get(place)
    words = {text: sieve_in(text)} if text and opening(text) is None else {}
    return PartDraft([sieve, replace(mass, label=_SUBSAMPLE)], words=words)


def share_of_the_soil(readings: Trials, selection: Selection) -> Item | None:
    """The cell by which a hydrometer's percentages are scaled to those of the whole soil."""
    seed, page = readings.seed, readings.seed.page
    table = [s for s in readings.beside if s.table == seed.table and s.overlap(seed) > 2]
    falling = [s for s in table if 0 < s.numbers[-1] < s.numbers[0] <= 110 and s is not seed]
    shares = [
        100 * part.numbers[0] / whole.numbers[0]
        for whole, part in combinations(falling, 2)
        if isclose(
            part.numbers[0] / whole.numbers[0], part.numbers[2] / whole.numbers[2], rel_tol=0.003
        )
    ]
    taken = set[tuple[Page, Place]]().union(*(strip.precedents for strip in falling))
    found = []
    for strip, claim in selection.naming.chosen.items():
        for position, amount in strip.amounts.items() if claim.label == "passing" else ():
            place, value = strip.place(position), amount.value * claim.scale
            is_ratio = any(isclose(value, share, rel_tol=0.002) for share in shares)
            if strip not in table and value < 100 and (is_ratio or (page, place) in taken):
                found.append((is_ratio, position, Item.of(claim, Span.at(strip.page, place))))
    best = max(found, key=lambda ranked: ranked[:2], default=None)
    return replace(best[2], label="passing that sieve") if best else None
