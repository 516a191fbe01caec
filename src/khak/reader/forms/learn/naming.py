"""Gives each strip one claim: that which its label and the arithmetic together bear out best."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from khak.reader.forms.contents import Place
from khak.reader.forms.learn.claims import CLEAR, NAMED, TOLD, Claim, Claims
from khak.reader.forms.learn.equations import Effort, Equation, equations_of
from khak.reader.forms.learn.expectations import expectations, needed_labels, rank_of
from khak.reader.forms.learn.page import Page
from khak.reader.forms.learn.strips.strip import Strip

_AGAINST_LABEL = 0.5  # the share of a label's points that an equation pays to overrule it
_AS_LIKELY = 0.25  # a claim with this much less support is a rival
_OF_UNITS = 0.95  # and one in another unit with this much: that a unit is common settles nothing


class Naming:
    """A worksheet's strips as one test reads them."""

    def __init__(self, claims: Claims, effort: Effort):
        self.claims = claims
        self.chosen: dict[Strip, Claim] = {}
        self.equations: dict[Strip, Equation] = {}  # by the strip that each gives
        self._taken: set[tuple[Page, Place]] = set()
        self._support: dict[Claim, float] = {}
        self._passed: dict[Claim, Claim] = {}  # each from the claim of a strip that shows it again
        for claim in (c for own in claims.of.values() for c in own[:1] if c.score > TOLD / 2):
            self._take(claim)
        self._take_equations(equations_of(claims, effort))
        self._take_twins()
        for claim in sorted(self.free_claims(), key=lambda claim: -claim.score):
            is_likeliest = claims.regret(claim) <= 1.7
            is_clear = claim.score >= CLEAR and is_likeliest
            if is_clear and self._is_free(claim.strip) and not self._is_second(claim):
                self._take(claim)
        self._pass_to_sources()

    def _take_equations(self, equations: Sequence[Equation]) -> None:
        """First those whose claims the most other equations share."""
        gains = {equation: self._gain(equation) for equation in equations}
        gains = {equation: gain for equation, gain in gains.items() if gain > 0}
        order = dict(gains)
        for _round in range(2):
            self._weigh(order)
            most: dict[Strip, float] = {}
            for claim, support in self._support.items():
                most[claim.strip] = max(support, most.get(claim.strip, support))
            lack = {e: sum(most[c.strip] - self._support[c] for c in _all(e)) for e in gains}
            order = {e: gains[e] / (1 + 0.2 * lack[e]) for e in gains}
        for equation in sorted(gains, key=lambda equation: -order[equation]):
            claims = _all(equation)
            fit = (self.chosen.get(c.strip) is c or self._is_free(c.strip) for c in claims)
            result = equation.result
            is_new = result.strip not in self.equations and result.score < TOLD / 2
            if is_new and all(fit) and result not in self.sources(equation):
                self.equations[result.strip] = equation
                for claim in claims:
                    self._take(claim)

    def _take_twins(self) -> None:
        """What the arithmetic shows of one table holds for the same words in another."""
        inputs = (claim for equation in self.equations.values() for claim in equation.inputs)
        shown = {(c.strip.stem, c.strip.down, c.label, c.unit) for c in inputs if c.strip.stem}
        for claim in sorted(self.free_claims(), key=lambda claim: -claim.score) if shown else ():
            is_twin = (claim.strip.stem, claim.strip.down, claim.label, claim.unit) in shown
            if is_twin and self._is_free(claim.strip) and self.claims.regret(claim) < NAMED - 1:
                self._take(claim)

    def _pass_to_sources(self) -> None:
        """Numbers are what the strip is that shows them again, or that takes their peak."""
        used = {claim for equation in self.equations.values() for claim in equation.inputs}
        for shown, claim in list(self.chosen.items()):
            cells = shown.peaked if claim.label in expectations()["peaks"] else set()
            cells = cells | (shown.repeated if claim in used or not shown.is_single else set())
            for strip, own in self.claims.of.items() if cells else ():
                is_source = any((strip.page, place) in cells for place in strip.places[:2])
                is_open = not strip.is_single or self.claims.best[strip] < CLEAR
                is_open = is_open or any(c.label == claim.label and c.named for c in own)
                if is_source and is_open and not strip.is_computed and self._is_free(strip):
                    passed = replace(claim, strip=strip, score=max(claim.score, CLEAR))
                    own[:] = [passed, *(other for other in own if other.label != claim.label)]
                    self._passed[passed] = claim
                    self._take(passed)

    def _gain(self, equation: Equation) -> float:
        regrets = list(map(self.claims.regret, _all(equation)))
        if max(regrets) > NAMED - 0.5 and equation.result.named < 1 and len(equation.inputs) != 3:
            return 0.0  # only a result with a name of its own may overrule a clear label
        share = _AGAINST_LABEL * (1 + equation.is_difference)
        lost = sum(share * regret + max(0.0, regret - NAMED + 0.5) for regret in regrets)
        if equation.is_difference and equation.result.strip.is_computed:
            lost -= _AGAINST_LABEL * regrets[0]  # its formula shows which of the three follows
        # Of two names that fit alike, that which the test can read, and needs first.
        labels, test = self.claims.labels, self.claims.labels.sheet_type.name
        typed = [claim.label for claim in equation.inputs if not claim.strip.is_computed]
        lost += sum(
            0.05 * (one not in labels.readings) + 0.002 * rank_of(test, one) for one in typed
        )
        # Of a - b = c and a - c = b, the result is the one that comes last.
        result = equation.result.strip
        later = [c for c in equation.inputs if c.strip.table == result.table]
        backward = not result.is_computed and any(c.strip.line > result.line for c in later)
        return (
            min(equation.strength, 3.0 if equation.is_difference else 9.0) - lost - 0.3 * backward
        )

    def _weigh(self, gains: dict[Equation, float]) -> None:
        best: dict[Claim, dict[Strip, float]] = defaultdict(dict)
        for equation, gain in gains.items():
            for claim in _all(equation):
                result = equation.result.strip
                best[claim][result] = max(gain, best[claim].get(result, 0.0))
        self._support = {claim: claim.score + sum(own.values()) for claim, own in best.items()}

    def _take(self, claim: Claim) -> None:
        self.chosen[claim.strip] = claim
        if not claim.strip.phrase:
            self._taken.update((claim.strip.page, place) for place in claim.strip.places)

    def _is_free(self, strip: Strip) -> bool:
        taken = ((strip.page, place) in self._taken for place in strip.places)
        return strip not in self.chosen and not any(taken)

    def _is_second(self, claim: Claim) -> bool:
        """Whether its table has the reading already, under another kind of label."""
        strip = claim.strip
        return not strip.is_computed and any(
            other.label == claim.label
            and other.strip.table == strip.table
            and other.strip.is_single == strip.is_single
            and other.strip.stem != strip.stem
            and not self.is_worked(other)
            and claim.label not in ("sieve", "passing")
            for other in self.chosen.values()
        )

    def free_claims(self) -> Iterator[Claim]:
        """Those of the strips that have none yet, or only one that nothing uses."""
        used = {claim for equation in self.equations.values() for claim in _all(equation)}
        labels = self.claims.labels
        wanted = labels.readings.keys() & {
            *needed_labels(labels.sheet_type.name),
            *expectations()["also"],
        }
        for strip, own in self.claims.of.items():
            if claim := self.chosen.get(strip):
                is_known = claim.label in wanted or claim.label in labels.outputs
                yield from () if is_known or claim in used else own
            elif self._is_free(strip):
                yield from own

    def is_told(self, strip: Strip) -> bool:
        return self.claims.best[strip] > TOLD / 2

    def is_worked(self, claim: Claim) -> bool:
        is_told = claim.score > TOLD / 2
        return not is_told and (claim.strip.is_computed or claim.strip in self.equations)

    def sources(self, equation: Equation) -> set[Claim]:
        """The claims that an equation rests on, also through other equations."""
        found, waiting = set[Claim](), list(equation.inputs)
        while waiting:
            if (claim := waiting.pop()) not in found:
                found.add(claim)
                earlier = self.equations.get(claim.strip)
                waiting += earlier.inputs if earlier else ()
        return found

    def proved(self) -> set[Claim]:
        """One difference alone proves nothing of unnamed strips: any two rows may have one."""
        uses = Counter(claim for e in self.equations.values() for claim in _all(e))
        found: set[Claim] = set()
        for equation in self.equations.values():
            claims = _all(equation)
            is_telling = len(claims) > 3 or any(uses[claim] > 1 for claim in claims)
            found.update(c for c in equation.inputs if is_telling or c.named >= CLEAR)
        found.update(c for c in self.chosen.values() if c.label == "sieve" and c.score > NAMED + 1)
        found = {claim for claim in found if not self.rivals(claim)}
        return found | {passed for passed, claim in self._passed.items() if claim in found}

    def rivals(self, claim: Claim) -> list[Claim]:
        """What else its strip may be, with as much to say for it."""
        support = self._support.get(claim, claim.score)
        is_settled = claim.is_unit_stated or claim.unit == "g"
        return [
            other
            for other in self.claims.of.get(claim.strip, ())
            for margin in [
                _AS_LIKELY if is_settled or other.field is not claim.field else _OF_UNITS
            ]
            if other is not claim and self._support.get(other, other.score) >= support - margin
            if other.label in self.claims.labels.readings
            if other.label != claim.label or not 0.99 < other.scale / claim.scale < 1.01
        ]


def _all(equation: Equation) -> list[Claim]:
    return [equation.result, *equation.inputs]
