"""The likely cause of numbers that differ: a mistake that would give just those numbers."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, product

import numpy as np

from khak.audit.workbooks.cells import Book
from khak.audit.workbooks.faults import TYPED_OVER
from khak.audit.workbooks.mistakes import MISTAKES
from khak.audit.workbooks.recompute import EXACT, HeldLine, Number, kinds_in
from khak.audit.workbooks.scope import Scope, Worked, as_worked, mean_of, worked_from
from khak.audit.workbooks.tables import Line
from khak.audit.workbooks.workings import MEANS, PEAKS, Working, quantity_of, workings
from khak.core.places import Cell
from khak.core.rounding import Figures, Measure
from khak.core.text import Text, _
from khak.core.units import alternatives, convert
from khak.formats.workbooks.formulas import nodes, tree_of

CLOSE = 0.002  # of a value: how nearly a mistake must give it
_TELLING = 2.2  # digits that a mistake which is only searched for must account for
_MOST_TRIALS = 12  # of a mean
_MOST_INPUTS = 4  # sets of a working's inputs that are tried

UNEXPLAINED = _("Check how it is worked out, and that the mapping reads the right cells.")

Explanation = tuple[Text, Worked]


def known_mistake(wrong: Sequence[Number]) -> Text | None:
    return _explained(wrong, _known)


def missed_trial(wrong: Sequence[Number]) -> Text | None:
    return _explained(wrong, _missed, EXACT / 10)


def _other_input(wrong: Sequence[Number]) -> Text | None:
    """Of so many substitutes one may fit by chance, unless the numbers have enough digits."""
    digits = sum(
        -math.log10(CLOSE + n.held.factor * n.held.line.steps[n.trial] / abs(n.stated or n.own))
        for n in wrong
    )
    return _explained(wrong, _substituted, CLOSE / 4) if digits >= _TELLING else None


def _explained(
    wrong: Sequence[Number],
    explanations: Callable[[HeldLine], Iterator[Explanation]],
    share: float = CLOSE,
) -> Text | None:
    """The first cause that accounts for nearly all of them."""
    accounted: dict[Text, set[Number]] = {}
    for held in dict.fromkeys(number.held for number in wrong):
        for cause, one in explanations(held):
            if len(one.values) in (1, len(held.line.values)):
                fits = held.errors(one.values, one.slack) <= share
                own = (n for n in wrong if n.held is held and fits[n.trial])
                accounted.setdefault(cause, set()).update(own)
    return next((cause for cause, own in accounted.items() if len(own) >= 0.8 * len(wrong)), None)


def _known(held: HeldLine) -> Iterator[Explanation]:
    """A single cell may sum up trials that the form does not show."""
    source = MEANS.get(held.quantity) or PEAKS.get(held.quantity) or held.quantity
    for scope, quantity in product(held.scopes, dict.fromkeys((held.quantity, source))):
        for working, cause in MISTAKES.get(quantity, ()):
            for one in scope.by(working, quantity, held.line):
                if not held.is_single or len(one.values) == 1:
                    yield cause, one
                elif held.quantity in PEAKS:
                    yield cause, Worked(np.nanmax(one.values, keepdims=True), one.slack[:1])
                else:
                    yield from ((cause, mean_of(one, k)) for k in kinds_in(scope, one.values))


def _missed(held: HeldLine) -> Iterator[Explanation]:
    is_total = held.quantity == "total retained"
    for scope in held.scopes[1:] if held.is_single else ():
        trials = (
            scope.inputs("retained", held.quantity, held.line) if is_total else held.trials(scope)
        )
        for one in trials:
            for kind in kinds_in(scope, one.values) if len(one.values) > 1 else ():
                yield from _without_some(held, scope, one, np.flatnonzero(kind).tolist())


def _without_some(
    held: HeldLine, scope: Scope, one: Worked, trials: list[int]
) -> Iterator[Explanation]:
    is_mean, count = held.quantity in MEANS, len(trials)
    if is_mean and count > _MOST_TRIALS:
        return
    left_out = [trials[n:] for n in range(count - 1, 0, -1)]
    left_out += ([n] for n in trials[:-1] if held.quantity not in PEAKS)
    summary = np.mean if is_mean else np.max if held.quantity in PEAKS else np.sum
    slack = one.slack[trials].max(keepdims=True) * (one.sources != frozenset())
    for missed in left_out if is_mean or summary is np.sum or count <= _MOST_TRIALS else ():
        kept = one.values[[n for n in trials if n not in missed]]
        yield leaves_out(scope, missed), Worked(np.array([summary(kept)]), slack)
    for empty in range(1, 5) if is_mean else ():
        cause = _("It is probably the mean of {count} trials, of which only {used} were made.")
        value = one.values[trials].sum(keepdims=True) / (count + empty)
        yield cause.fill(count=count + empty, used=count), Worked(value, slack)


def leaves_out(scope: Scope, trials: Sequence[int]) -> Text:
    first = next(iter(scope.table.readings.values()))
    places = [first.cells[n].address for n in trials]
    if scope.table.down:
        rows = ["".join(filter(str.isdigit, place)) for place in places]
        return _("It probably leaves out the trial in row {rows}.").fill(rows=rows)
    columns = ["".join(filter(str.isalpha, place)) for place in places]
    return _("It probably leaves out the trial in column {columns}.").fill(columns=columns)


def _substituted(held: HeldLine) -> Iterator[Explanation]:
    scope = held.scopes[0]
    others = [line for line in (*scope.readings(), *scope.stated()) if line is not held.line]
    for working in workings(held.quantity):
        choices = [scope.inputs(label, held.quantity, held.line) for label in working.inputs]
        for inputs in islice(product(*choices), _MOST_INPUTS):
            for n in range(len(inputs)):
                for cause, other in _in_place_of(working, n, inputs[n], others):
                    if one := worked_from(working, (*inputs[:n], other, *inputs[n + 1 :])):
                        yield cause, one


def _in_place_of(
    working: Working, number: int, right: Worked, lines: Sequence[Line]
) -> Iterator[Explanation]:
    label = working.inputs[number]
    own = next((line.field for line in lines if quantity_of(line.label) == label), None)
    name = own.label if own else Text(label)
    if len(right.values) > 1:
        cause = _('It probably takes "{label}" from another trial.').fill(label=name)
        for values in (np.roll(right.values, 1), np.roll(right.values, -1), right.values[:1]):
            yield cause, Worked(np.broadcast_to(values, len(right.values)), right.slack)
    for line in lines:
        if own and line.field.unit == own.unit and line.label != label and line.cells:
            cause = _('It probably takes "{other}" for "{label}".')
            yield cause.fill(other=line.field.label, label=name), as_worked(line)
    if len(working.inputs) > 1:
        cause = _('It probably leaves out "{label}".').fill(label=name)
        yield cause, Worked(np.zeros(1), np.zeros(1))


def constant_ratio(wrong: Sequence[Number]) -> float | None:
    """What all these numbers are multiplied by, if they are."""
    stated, own = np.array([(n.stated, n.own) for n in wrong]).T
    if not own.all() or not (stated / own > 0).all():
        return None
    ratio = float(stated.sum() / own.sum()) if own.sum() else 0.0
    fits = (
        n.held.errors(ratio * n.held.best.values, ratio * n.held.best.slack)[n.trial] <= CLOSE
        for n in wrong
    )
    return ratio if all(fits) else None


def is_unit_factor(ratio: float, line: Line) -> bool:
    """Whether it is a power of ten, or converts between everyday units of the line's kind."""
    sizes = [
        convert(1.0, unit, line.field.unit) / line.scale for unit in alternatives(line.field.unit)
    ]
    sizes += [10.0**power for power in range(1, 7)] + [60.0, 3600.0, 9.81]
    return any(abs(r / size - 1) < 0.004 for size in sizes for r in (ratio, 1 / ratio) if size != 1)


def typed_constant(ratio: float, first: Number, book: Book) -> Text | None:
    """If a number in a cell's formula stands in place of a value of the form."""
    scope = first.held.scopes[0]
    for line, literal in product(
        (*scope.readings(), *scope.stated()), literals_in(first.cell, book)
    ):
        index = min(first.trial, len(line.values) - 1)
        value = float(line.values[index] / line.scale)
        fits = value and any(abs(r * literal / value - 1) < 2 * CLOSE for r in (ratio, 1 / ratio))
        is_alike = 0.5 < ratio < 2 and len(set(line.values[np.isfinite(line.values)])) == 1
        if fits and is_alike and line.cells and line is not first.held.line:
            return has_constant(literal, line, index)
    return None


def has_constant(typed: float, line: Line, trial: int) -> Text:
    cause = _('Its formula has the number {typed}, but "{label}" in {cell} is {value}.')
    value, at = float(line.values[trial] / line.scale), line.cells[trial].address
    return cause.fill(typed=f"{typed:g}", label=line.field.label, cell=at, value=value)


def _wrong_constant(ratio: float, first: Number) -> Text:
    times = Measure(ratio, "", Figures(3))
    if is_unit_factor(ratio, first.held.line):
        return _("It is {ratio} times that: a factor between units is probably wrong.").fill(
            ratio=times
        )
    return _("It is {ratio} times that: a constant is probably wrong.").fill(ratio=times)


def literals_in(cell: Cell, book: Book) -> list[float]:
    """The numbers in a cell's formula, but for those that any formula has."""
    found = (node for node in nodes(book.tree(cell)) if isinstance(node, float))
    return [one for one in found if one not in (0, 1, 2, 4, 100)]


def likely(numbers: Sequence[Number], wrong: Sequence[Number], book: Book) -> Text:
    """The cause of a sure fault that no known mistake explains. `numbers` are its whole line."""
    first, right = wrong[0], [number for number in numbers if number.agrees]
    formula, stored = book.formula(first.cell), book.number(first.cell)
    if not formula and any(book.formula(number.cell) for number in right):
        return TYPED_OVER
    due = book.calculated(book.tree(first.cell), first.cell)
    if due is not None and stored and abs(due / stored - 1) > CLOSE:
        cause = _("Its formula now gives {value}: the workbook was not recalculated.")
        return cause.fill(value=due)
    if right and (found := _drifted(right[0], first, book)):
        return found
    ratio = constant_ratio(wrong)
    if not (ratio and len(wrong) > 1) and (found := _other_input(wrong)):
        return found
    if ratio and (
        len(wrong) > 1 or literals_in(first.cell, book) or is_unit_factor(ratio, first.held.line)
    ):
        return _wrong_constant(ratio, first)
    if not formula and len(wrong) == 1:
        return _("It was probably mistyped, or is left from another test.")
    return UNEXPLAINED


def _drifted(right: Number, wrong: Number, book: Book) -> Text | None:
    """A formula that was copied along, and with it a reference that should have stayed."""
    copied = tree_of(book.copied(right.cell, wrong.cell))
    if copied is None or copied != book.tree(wrong.cell):
        return None
    scope, lost = right.held.scopes[0], set(book.inputs(right.cell)) - set(book.inputs(wrong.cell))
    for line in (*scope.readings(), *scope.stated()):
        if len(line.cells) == 1 and line.cells[0] in lost:
            cause = _("Its reference to {cell} moved when it was copied: it needs $ signs.")
            return cause.fill(cell=line.cells[0].address)
    return None
