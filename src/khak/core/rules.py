"""Holds one test against the rules of its standard, and keeps what came of each.

A rule counts as met only if a reduction compared something with it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Literal, TypeVar

from khak.core.checks import Check, Level
from khak.core.places import Cell
from khak.core.rounding import Digits, Measure, Rounding, denoised
from khak.core.standard import Case, Rule, RuleType, Standard, Terms
from khak.core.text import Text, _

T = TypeVar("T")
Outcome = Literal["met", "not met", "not checked"]
Found = float | bool | str | None
_REMEMBERED = 4096  # rules, of which every test of a batch asks the same


@dataclass(frozen=True)
class RuleOutcome:
    """One rule that applies to a test."""

    rule: Rule
    outcome: Outcome
    terms: Terms | None  # None where the case is not known
    found: Found = None  # what broke it
    applied: bool = False  # a value that the reduction used, and not a limit on the readings

    @property
    def limit(self) -> Text | None:
        return _wording(self.rule, self.terms) if self.terms else None


@dataclass(frozen=True, eq=False)
class Limit:
    """A rule as it holds for one case. It is false if the standard has no such rule.

    One that is made with its bounds alone is a threshold of the code's, and is not recorded.
    """

    least: float | None = None
    most: float | None = None
    value: object = None  # True for what is required, or the words that are allowed
    rule: Rule | None = None
    log: list[RuleOutcome] = field(default_factory=list, repr=False)

    def __bool__(self) -> bool:
        return not (self.least is self.most is self.value is None)

    @property
    def low(self) -> Measure | None:
        return self._measure(self.least)

    @property
    def high(self) -> Measure | None:
        return self._measure(self.most)

    def _measure(self, bound: float | None) -> Measure | None:
        return None if bound is None else Measure(bound, self.rule.type.unit if self.rule else "")

    def allows(self, found: float | bool | str) -> bool:
        """Compares without recording, for a choice between ways and for trying other readings."""
        if isinstance(found, str):
            return not isinstance(self.value, tuple) or found in self.value
        if self.value is True:
            return bool(found)
        number = denoised(found)
        return (self.least is None or number >= self.least) and (
            self.most is None or number <= self.most
        )

    def broken_by(self, found: Found) -> bool:
        """Compares and records. None means that the rule applies but cannot be checked."""
        broken = found is not None and not self.allows(found)
        if self and self.rule:
            outcome: Outcome = "not met" if broken else "not checked" if found is None else "met"
            cases = list(self.rule.cases.values())
            terms = cases[cases.index(self._terms)]
            self.log.append(RuleOutcome(self.rule, outcome, terms, found if broken else None))
        return broken

    @property
    def _terms(self) -> Any:
        return self.least, self.most, self.value

    def check(
        self, found: Found, at: Cell | None = None, level: Level = "warning"
    ) -> Iterator[Check]:
        """The usual check, for a rule that needs no advice of its own."""
        if self.broken_by(found):
            yield not_met(self.log[-1], at, level)


_NO_LIMIT = Limit()


class Rules:
    """The rules that one reduction follows. A method finds it as `test.rules`."""

    def __init__(self, standard: Standard | None = None, method: str | None = None):
        self._rules = _of_method(standard.rules if standard else {}, method)
        self._log: list[RuleOutcome] = []
        self.edition = standard.edition if standard else ""  # for messages
        self.method = method  # the letter that was named with the standard

    def __contains__(self, wanted: RuleType) -> bool:
        return wanted.name in self._rules

    def limit(self, wanted: RuleType, case: Case = None) -> Limit:
        """The rule's bounds. `case` picks the row of a table: a size, or a word."""
        rule = self._rules.get(wanted.name)
        terms = rule.cases.get(rule.case_for(case)) if rule else None
        return Limit(*terms, rule, self._log) if terms else _NO_LIMIT

    def number(self, wanted: RuleType, case: Case = None) -> float:
        """A number that the standard fixes, such as a reference force."""
        return self._value(wanted, case, float)

    def word(self, wanted: RuleType, case: Case = None) -> str:
        """A way of working that the standard fixes."""
        return self._value(wanted, case, str)

    def _value(self, wanted: RuleType, case: Case, kind: type[T]) -> T:
        rule = self._rules[wanted.name]
        terms = rule.cases[rule.case_for(case)]
        if not isinstance(terms.value, kind):
            raise TypeError(f"the rule {wanted.name} of {self.edition} is no {kind.__name__}")
        self._log.append(RuleOutcome(rule, "met", terms, applied=True))
        return terms.value

    def digits(self) -> dict[str, Digits]:
        """How the standard rounds results, by their names."""
        return {name: digits for name, _rule, digits in self._digits()}

    def _digits(self) -> Iterator[tuple[str, Rule, Digits]]:
        for rule in self._rules.values():
            terms = rule.type.result and rule.cases.get(rule.case_for(self.method))
            if rule.type.result and terms and isinstance(terms.value, Digits):
                yield rule.type.result, rule, terms.value

    def rounding(self, result: str, value: float, otherwise: Rounding) -> Rounding:
        """How this result is reported, for a step that goes on from the reported value."""
        digits = self.digits().get(result)
        return digits.at(value) if digits else otherwise

    def outcomes(self, result: object) -> tuple[RuleOutcome, ...]:
        """Each rule that applies, with the worst that came of it."""
        worst: dict[Rule, RuleOutcome] = {}
        for one in self._log:
            if one.rule not in worst or _RANK[one.outcome] > _RANK[worst[one.rule].outcome]:
                worst[one.rule] = one
        for name, rule, digits in self._digits():
            if _has_value(result, name):
                worst[rule] = RuleOutcome(rule, "met", Terms(value=digits), applied=True)
        return tuple(
            worst.get(rule) or RuleOutcome(rule, "not checked", rule.cases.get(None))
            for rule in self._rules.values()
            if rule in worst or not (rule.type.conditional or _is_setting(rule))
        )


_RANK = {"met": 0, "not checked": 1, "not met": 2}


def _of_method(rules: Mapping[str, Rule], method: str | None) -> dict[str, Rule]:
    common = {name: rule for name, rule in rules.items() if not rule.type.replaces}
    special = [(*rule.type.replaces, rule) for rule in rules.values() if rule.type.replaces]
    return common | {name: rule for letter, name, rule in special if letter == method}


def _has_value(result: object, name: str) -> bool:
    """Whether a result, or else a column of one of its tables, has a value to round."""
    if hasattr(result, name):
        return getattr(result, name) is not None
    tables = (table for table in vars(result).values() if isinstance(table, tuple))
    return any(getattr(row, name, None) is not None for table in tables for row in table)


@lru_cache(maxsize=_REMEMBERED)
def _is_setting(rule: Rule) -> bool:
    return all(isinstance(terms.value, float | str | Digits) for terms in rule.cases.values())


@lru_cache(maxsize=_REMEMBERED)
def _wording(rule: Rule, terms: Terms) -> Text:
    return wording_of(terms, rule.type.unit)


def wording_of(terms: Terms, unit: str) -> Text:
    """What a rule asks, in a few words."""
    least, most = (None if bound is None else Measure(bound, unit) for bound in terms[:2])
    match terms.value:
        case True:
            return _("required")
        case Digits() as digits:
            return digits.wording(unit)
        case float(number):
            return _("{value}").fill(value=Measure(number, unit))
        case str(word):
            return _("{value}").fill(value=Text(word))
        case tuple(words):
            return _("{value}").fill(value=[Text(word) for word in words])
    if least and most and least != most:
        return _("{low} to {high}").fill(low=least, high=most)
    if least and most:
        return _("{value}").fill(value=least)
    if least:
        return _("at least {least}").fill(least=least)
    return _("at most {most}").fill(most=most)


def found_in(outcome: RuleOutcome) -> object:
    """What broke a rule, to be worded for a reader; None for a requirement."""
    found = outcome.found
    if found is None or (outcome.terms and outcome.terms.value is True):
        return None
    return Text(found) if isinstance(found, str) else Measure(found, outcome.rule.type.unit)


def not_met(outcome: RuleOutcome, at: Cell | None = None, level: Level = "warning") -> Check:
    rule, found = outcome.rule, found_in(outcome)
    if found is None:
        message = _('{whose} asks for "{label}", which this test lacks.')
    else:
        message = _('"{label}" is {found}, but {whose} asks for {limit}. Check it.')
    whose = rule.standard or "khak"
    worded = message.fill(label=rule.type.label, found=found, whose=whose, limit=outcome.limit)
    return Check("rule_not_met", level, worded, at)
