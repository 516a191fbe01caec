"""The notions that make up a label, and how well a label's terms fit them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from khak.reader.labels.vocabulary import Term, notions_in, quantities

RIVAL = 0.5  # a meaning that costs less than 1 more than another is weighed against it
FALLBACK = 2.0
_WILDCARD = 1.5
_OWN_WORDS = 0.1875  # a wording that is listed comes before a chance likeness to another label
_SECOND_NOTION = 0.125  # as "sample" stands for soil
_FROM_CONTEXT = -2.0


class Fit(NamedTuple):
    cost: float  # 1 for each term that the pattern does not need
    strange: tuple[str, ...]  # the words that it does not allow either


class Pattern(NamedTuple):
    """One wording of quantities.toml, which explains the signs."""

    needed: tuple[frozenset[str], ...]
    allowed: frozenset[str] = frozenset()
    forbidden: frozenset[str] = frozenset()
    cost: float = 0.0

    def fit(
        self, terms: Sequence[Term], implied: frozenset[str], context: frozenset[str]
    ) -> Fit | None:
        """`implied` are the unit's notions, and `context` those of a title above the label."""
        left, cost, slips = list(terms), self.cost, list[Term]()
        for notions in self.needed:
            fitting = [term for term in left if not notions.isdisjoint(term.notions)]
            if fitting:
                left.remove(term := min(fitting, key=lambda term: len(term.notions)))
                cost += _SECOND_NOTION * (term.notions[0] not in notions)
                slips += [term] if term.role == "unknown" and term.notions[0] not in notions else []
            elif notions.isdisjoint(implied):
                if notions.isdisjoint(context):
                    return None
                cost += _FROM_CONTEXT
        if len(left) == len(terms) or any(term.notions[0] in self.forbidden for term in terms):
            return None
        strange = [term for term in left if not self._allows(term)]
        meant = (
            term.notions[1:2] if term.role == "unknown" else term.notions[:1] for term in strange
        )
        if any(notions_called("decisive").intersection(notions) for notions in meant):
            return None
        cost += sum(_cost(term, self.allowed) for term in left)
        return Fit(cost, tuple(dict.fromkeys(term.text for term in (*slips, *strange))))

    def likeness(self, terms: Sequence[Term], implied: frozenset[str]) -> float:
        """From 0 to 1: how much of the wording a label has, whatever its other words."""
        held = [term for term in terms if any(not n.isdisjoint(term.notions) for n in self.needed)]
        if not held or any(term.notions[0] in self.forbidden for term in terms):
            return 0.0
        notions = implied.union(*(term.notions for term in held))
        share = sum(not needed.isdisjoint(notions) for needed in self.needed) / len(self.needed)
        others = [term for term in terms if term.role == "word" and not self._allows(term)]
        against = sum(0.3 if t.notions[0] in notions_called("decisive") else 0.1 for t in others)
        return max(0.0, share - against - 0.1 * self.cost - 0.2 / len(held) + 0.1)

    def needs_one_of(self, terms: Iterable[Term]) -> bool:
        return any(not notions.isdisjoint(t.notions) for t in terms for notions in self.needed)

    def with_one_of(self, notions: str) -> "Pattern":
        needed = (*self.needed, frozenset(notions.split("|")))
        return self._replace(needed=needed, allowed=self.allowed | {"trial"})

    def _allows(self, term: Term) -> bool:
        if term.role in ("filler", "symbol") or term.notions[0] in notions_called("weak"):
            return True
        notions = term.notions[:1] if term.role == "unknown" else term.notions
        known = term.role != "unknown" and "*" in self.allowed
        return known or any(n in self.allowed or any(n in s for s in self.needed) for n in notions)


def _cost(term: Term, allowed: frozenset[str]) -> float:
    """The kind of quantity costs nothing, or "mass of tin" would be less literal than "tin"."""
    return 0.0 if term.role == "filler" or f"={term.notions[0]}" in allowed else 1.0


@cache
def notions_called(name: str) -> frozenset[str]:
    """One of the lists of notions in quantities.toml."""
    return frozenset(quantities()[name].split())


def patterns_of(
    texts: Iterable[str], own: Iterable[Sequence[Term]] = (), kinds: Iterable[str] = ()
) -> Iterator[Pattern]:
    """A label's patterns: its `own` words and its wordings. All allow its `kinds` of quantity."""
    wordings = [words for text in texts for one in text.split(";") if (words := one.split())]
    shared = [word for words in wordings if words[0] == "+" for word in words[1:]]
    shared = [word if word[0] == "!" else f"?{word}" for word in shared]
    shared += [f"?{sign}{kind}" for kind in kinds for sign in ("", "=")]
    for terms in own if ["-"] not in wordings else ():
        yield _pattern([term.notions[0] for term in terms] + shared)._replace(cost=_OWN_WORDS)
    for words in wordings:
        if words[0] not in "+-":
            yield _pattern(words + shared)


def _pattern(words: Sequence[str]) -> Pattern:
    return Pattern(
        tuple(frozenset(word.split("|")) for word in words if word[0] not in "?!*~"),
        frozenset(word.removeprefix("?") for word in words if word[0] in "?*"),
        frozenset(word[1:] for word in words if word[0] == "!"),
        {"~": RIVAL, "~~": FALLBACK}.get(words[0], 0) + _WILDCARD * ("*" in words),
    )


def found_in(text: str, wordings: str, more: frozenset[str] = frozenset()) -> int:
    """How many notions the fullest of these wordings has that a text holds, or `more` besides."""
    notions = notions_in(text) | more
    allowed = (p for p in patterns_of([wordings]) if p.forbidden.isdisjoint(notions))
    whole = (p for p in allowed if all(n & notions for n in p.needed))
    return max((len(pattern.needed) for pattern in whole), default=0)
