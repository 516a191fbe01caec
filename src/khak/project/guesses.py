"""Weighs each guess by reducing the test the other way too."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

from khak.core.checks import Check
from khak.core.guesses import Guess
from khak.core.readings import Readings
from khak.core.record import Record
from khak.core.results import outputs_of, reported, value_of
from khak.core.text import _, sentences
from khak.project.model import Test

MOVES = 0.01  # a main result that changes by less than this share has not moved


def guess_checks(test: Test, reduce: Callable[[Readings], Test]) -> Iterator[Check]:
    """Each guess of the reader and of the method, as a note or, if it matters, a warning."""
    for guess in test.entry.guesses:
        yield _weighed(guess, test, test.entry.readings, reduce)
    for guess in test.result.guesses if test.result else ():
        yield _weighed(guess, test, test.readings, reduce)


def _weighed(
    guess: Guess, test: Test, readings: Readings | None, reduce: Callable[[Readings], Test]
) -> Check:
    changed = guess.other(readings) if readings and test.result else None
    other = reduce(changed) if changed else None
    if not test.result or not other or not other.result or _warnings(other) - _warnings(test):
        return guess.note
    if (name := next(_moved(test.result, other.result), None)) is None:
        return guess.note
    both = _('If {other_way}, "{label}" is {other} and not {found}.').fill(
        other_way=guess.other_way,
        label=outputs_of(type(test.result))[name].label,
        other=_shown(other.result, name),
        found=_shown(test.result, name),
    )
    return replace(guess.note, level="warning", message=sentences([guess.note.message, both]))


def _warnings(test: Test) -> Counter[str]:
    """What makes a way implausible. Failing a requirement is a verdict, and does not."""
    alarms = (check for check in test.checks if check.level != "note")
    return Counter({check.id for check in alarms} - {"requirement_not_met"})


def _moved(result: Record, other: Record) -> Iterator[str]:
    """The main results and the verdicts that differ."""
    for name, output in outputs_of(type(result)).items():
        one, two = getattr(result, name), getattr(other, name)
        verdict = isinstance(one, bool) and isinstance(two, bool)
        if not (output.headline or verdict) or reported(result, name) == reported(other, name):
            continue
        numbers = isinstance(one, float) and isinstance(two, float)
        if not numbers or abs(one - two) > MOVES * max(abs(one), abs(two)):
            yield name


def _shown(result: Record, name: str) -> object:
    return "–" if (value := value_of(result, name)) is None else value
