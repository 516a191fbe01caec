"""Arranges curves that follow one another in one table, with a line that names their specimens."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from khak.reader.forms.learn.arranging.chosen import Chosen
from khak.reader.forms.learn.drafts import Item, PartDraft
from khak.reader.forms.learn.facts import names_in
from khak.reader.forms.learn.trials import Trials

_REACH = 3  # lines from a table to its names
_SHORTEST = 4  # readings of a curve


def as_long_table(chosen: Chosen, trials: Trials, travel: Sequence[float]) -> list[PartDraft]:
    """A part for the curves, and one for a table of the specimens. Empty if there is one curve."""
    if len(travel) != len(trials.filled):
        return []
    starts = [0, *(n for n in range(1, len(travel)) if travel[n] <= travel[1] < travel[n - 1])]
    if len(starts) < 2 or any(b - a < _SHORTEST for a, b in pairwise([*starts, len(travel)])):
        return []
    lines = (item for item in _lines(chosen, trials) if _changes(item, trials) == starts)
    if not (line := next(lines, None)):
        return []
    names = list(dict.fromkeys(names_in(line, trials.filled)))
    read = {claim.label for claim in trials.claims}
    rest = {label: claims for label, claims in chosen.readings.items() if label not in read}
    own = [c for c, *_others in rest.values() if len(c.strip.positions) == len(names)]
    parts = [PartDraft([line, *trials.items()])]
    if own:
        table = Trials(own[0].strip, own, chosen.strips)
        alike = (item for item in _lines(chosen, table) if names_in(item, table.filled) == names)
        if not (again := next(alike, None)):
            return []
        parts.append(PartDraft([again, *table.items()]))
    shared = (claims for claims in rest.values() if claims[0] not in own)
    parts[0].items[:0] = filter(None, (chosen.of_block(c, 0, [trials.seed]) for c in shared))
    return parts


def _lines(chosen: Chosen, trials: Trials) -> Iterator[Item]:
    """Those before a table's numbers, as if they named its specimens."""
    first = min(claim.strip.line for claim in trials.claims)
    for line in range(first - 1, max(first - _REACH, 0) - 1, -1):
        span = trials.along(line)
        if span.page.shown(span.place(trials.filled[0])):
            yield Item(chosen.labels.keys[0], None, ((span,),))


def _changes(line: Item, trials: Trials) -> list[int]:
    names = names_in(line, trials.filled)
    return [n for n, name in enumerate(names) if not n or name != names[n - 1]]
