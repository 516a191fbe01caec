"""All that follows from some knowns, by relations that can be solved for any one of their terms."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from khak.calculator.topic import Derivation
from khak.core.checks import Check, Refusal, warning
from khak.core.readings import Field, Row, fields_of
from khak.core.rounding import Measure
from khak.core.text import Text, _
from khak.mechanics.phase_solver import AGREEMENT
from khak.methods.shared.checks import assumed

_SIZES = np.geomspace(1e-15, 1e12, 541).tolist()
_TRIALS = [*(-size for size in reversed(_SIZES)), 0.0, *_SIZES]


@dataclass(frozen=True)
class Relation:
    """`function`, given the `terms` in order, is the `subject`."""

    subject: str
    terms: str  # their names, with spaces between
    function: Callable[..., float]
    equation: str
    forward: bool = False  # turned round it would have two answers, or no meaning

    @property
    def names(self) -> list[str]:
        return [self.subject, *self.terms.split()]

    def at(self, values: Mapping[str, float]) -> float:
        """NaN where the relation does not hold."""
        try:
            return float(self.function(*(values[name] for name in self.terms.split())))
        except (ValueError, ArithmeticError):
            return math.nan


class Solver:
    """Applies relations until nothing more follows. Raises Refusal where the knowns conflict."""

    def __init__(self, given: Row, relations: Sequence[Relation]):
        self._fields, self._waiting = fields_of(type(given)), list(relations)
        numbers = ((name, getattr(given, name)) for name in self._fields)
        self.values = {name: value for name, value in numbers if isinstance(value, float)}
        self._given, self._used = set(self.values), set[str]()
        self._assumed: dict[str, float] = {}
        self.steps: list[Derivation] = []

    def solve(self, **assumptions: float) -> None:
        """An assumption is made, in order, only once nothing more follows without it."""
        self._advance()
        for name, value in assumptions.items():
            if name not in self.values:
                self.values[name] = self._assumed[name] = value
                self._advance()
        for name in self._assumed.keys() - self._used:
            del self.values[name], self._assumed[name]

    def checks(self) -> Iterator[Check]:
        for name, value in self._assumed.items():
            field = self._fields[name]
            yield assumed(field.label, value, field.unit)
        if idle := [name for name in self._fields if name in self._given - self._used]:
            near = [r for r in self._waiting if set(r.names) & set(idle)]
            near.sort(key=lambda r: (-len(set(r.names) & set(idle)), len(self._unknown(r))))
            lacking = self._unknown(near[0]) if near else []
            yield warning(
                "too_few_knowns",
                _("Nothing follows from {idle} yet. Give all but one of: {lacking}.")
                if len(lacking) > 1
                else _("Nothing follows from {idle} with these values."),
                idle=self._symbols(idle),
                lacking=self._symbols(lacking),
            )

    def _advance(self) -> None:
        while relation := self._next():
            self._waiting.remove(relation)
            if unknown := self._unknown(relation):
                self._find(relation, unknown[0])
            else:
                self._compare(relation)
            if not self._unknown(relation):
                self._used.update(relation.names)

    def _next(self) -> Relation | None:
        """The next relation: one to check or evaluate, before one that must be solved."""
        ready = [
            (unknown != [], unknown != [relation.subject], n)
            for n, relation in enumerate(self._waiting)
            if len(unknown := self._unknown(relation)) <= 1
            and not (relation.forward and unknown not in ([], [relation.subject]))
        ]
        return self._waiting[min(ready)[2]] if ready else None

    def _unknown(self, relation: Relation) -> list[str]:
        return [name for name in relation.names if name not in self.values]

    def _find(self, relation: Relation, name: str) -> None:
        field, others = self._fields[name], [other for other in relation.names if other != name]
        if name == relation.subject:
            found = [relation.at(self.values)]
        else:
            found = list(_roots(partial(self._misfit, relation, name), field))
        found = [value for value in found if math.isfinite(value) and _possible(value, field)]
        if len(found) > 1:
            return  # these knowns do not fix it
        if not found:
            raise Refusal(
                "impossible_value",
                _('With {values} no possible "{label}" meets {equation}. Check their units.'),
                values=self._stated(others),
                label=field.label,
                equation=relation.equation,
            )
        self.values[name] = found[0]
        given = ", ".join(self._symbols(others))
        self.steps.append(Derivation(quantity=field.label, equation=relation.equation, given=given))

    def _misfit(self, relation: Relation, name: str, value: float) -> float:
        found, wanted = relation.at(self.values | {name: value}), self.values[relation.subject]
        return 0.0 if math.isclose(found, wanted, rel_tol=1e-15) else found - wanted

    def _compare(self, relation: Relation) -> None:
        found, stated = relation.at(self.values), self.values[relation.subject]
        if not math.isclose(found, stated, rel_tol=AGREEMENT, abs_tol=1e-14):
            raise Refusal(
                "contradictory_values",
                _("{values} do not meet {equation}. Correct one or leave it out."),
                values=self._stated(relation.names),
                equation=relation.equation,
            )

    def _symbols(self, names: Sequence[str]) -> list[str]:
        return [self._fields[name].symbol for name in names]

    def _stated(self, names: Sequence[str]) -> list[Text]:
        fields = ((self._fields[name], self.values[name]) for name in names)
        equals = Text("{name} = {value}")
        return [equals.fill(name=f.symbol, value=Measure(value, f.unit)) for f, value in fields]


def _possible(value: float, field: Field) -> bool:
    return (
        (field.above is None or value > field.above)
        and (field.least is None or value >= field.least)
        and (field.most is None or value <= field.most)
    )


def _roots(misfit: Callable[[float], float], field: Field) -> Iterator[float]:
    """Each value that a field can take at which the misfit vanishes, but not by way of a pole."""
    ends = [end for end in (field.least, field.most) if end is not None]
    trials = [(x, misfit(x)) for x in sorted({*_TRIALS, *ends}) if _possible(x, field)]
    roots = [x for x, error in trials if error == 0]
    for (low, below), (high, above) in pairwise(trials):
        if math.isnan(below) != math.isnan(above):  # the relation's range ends between the two
            inside, outside = (high, low) if math.isnan(below) else (low, high)
            low, high = inside, _bisect(lambda x: math.isfinite(misfit(x)), inside, outside)
            below, above = misfit(low), misfit(high)
        if below * above < 0:
            root = _bisect(partial(_same_side, misfit, below), low, high)
            if abs(misfit(root)) <= 1e-6 * max(abs(below), abs(above)):
                roots.append(root)
    if roots and max(map(abs, roots)) < 1e-9 and 0.0 in roots:
        yield 0.0  # next to nothing is lost in the rounding of the other terms
    else:
        yield from roots


def _same_side(misfit: Callable[[float], float], side: float, x: float) -> bool:
    return misfit(x) * side > 0


def _bisect(holds: Callable[[float], bool], inside: float, outside: float) -> float:
    """The last value on the way from `inside` to `outside` for which something holds."""
    for _halving in range(60):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if holds(middle) else (inside, middle)
    return inside
