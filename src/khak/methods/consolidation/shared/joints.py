"""Where one increment meets the next: the gauge may run on, start from zero or be reset."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise

from khak.core.checks import Check, note, warning
from khak.core.places import Cell
from khak.core.rounding import Measure
from khak.core.text import _
from khak.methods.consolidation.shared.increment_strain import IncrementStrain

RESET = 0.05  # mm: a dial that jumps further between two increments was moved
JOINT = 0.0025  # of the height: about as much, for readings of any kind


def joined(
    steps: list[IncrementStrain], scale: float, datum: float, excluded: Sequence[Cell]
) -> tuple[list[IncrementStrain], list[Check]]:
    """The readings as strain that runs on through the increments, though the gauge may not."""
    pairs = list(pairwise(steps))
    zeroed = [(before, step) for before, step in pairs if step.zero() == 0 and before.end != 0]
    anew = sum(abs(step.first()) - abs(step.first() - before.end) for before, step in zeroed) < 0
    checks = []
    if zeroed:
        message = (
            _("The readings start again from zero in each increment, and were added up.")
            if anew
            else _("The increments start with a zero, but their readings run on. It was ignored.")
        )
        checks.append(note("readings_restart", message, zeroed[0][1].cell(0)))
        checks += _left_out_of_the_sum(steps, excluded) if anew else []
    strained = [replace(steps[0], strain=scale * (steps[0].strain - datum))]
    for before, step in pairs:
        zero = step.zero()
        jump = 0.0 if zero is None else zero - before.end
        if (before, step) in zeroed:
            datum += jump if anew else 0
        elif zero is not None and _ends_astray(before, zero, scale):
            checks.append(before.stray(-1))
        elif step.column == "dial" and zero is not None and abs(jump) > RESET:
            reset = jump * scale * step.loading <= 0
            if reset and abs(step.first() - before.end) < abs(jump) / 4:  # it alone has moved
                checks.append(step.stray(0))
            elif reset or abs(jump) > abs(step.end - zero):
                datum += jump if reset else 0
                checks.append(_jump(step, jump, reset))
        elif zero is not None and _starts_astray(step, before.end, scale):
            checks.append(step.stray(0))
        strained.append(replace(step, strain=scale * (step.strain - datum)))
    return strained, checks


def _left_out_of_the_sum(steps: list[IncrementStrain], excluded: Sequence[Cell]) -> list[Check]:
    """Only a row within an increment, or after the last one, changes no later increment."""
    spans = [(first, last) for step in steps if (first := step.cell(0)) and (last := step.cell())]

    def is_harmless(mark: Cell) -> bool:
        return any(
            first.row < mark.row and (mark.row < last.row or last is spans[-1][1])
            if first.column == last.column
            else (first.column or 0) < (mark.column or 0) < (last.column or 0)
            for first, last in spans
        )

    message = _(
        "The increments are added up, so any settlement in this excluded row is missing from all "
        "the later ones. Keep each increment's last reading, or enter the total settlements."
    )
    harmful = (mark for mark in excluded if not is_harmless(mark))
    return [warning("settlement_left_out", message, mark) for mark in islice(harmful, 1)]


def _ends_astray(step: IncrementStrain, next_zero: float, scale: float) -> bool:
    """Whether the next increment starts from the last reading but one, and not from the last."""
    if len(step.read) < 4 or abs(jump := next_zero - step.end) * abs(scale) <= JOINT:
        return False
    return bool(abs(next_zero - step.strain[step.read[-2]]) < abs(jump) / 4)


def _starts_astray(step: IncrementStrain, last_end: float, scale: float) -> bool:
    """Whether the reading at time zero lies outside the two around it."""
    zero, (low, high) = step.zero() or 0.0, sorted((last_end, step.first()))
    return max(low - zero, zero - high) * abs(scale) > JOINT


def _jump(step: IncrementStrain, jump: float, reset: bool) -> Check:
    message = (
        _(
            "{name} starts {jump} from where the last one ended, against the load. The dial was "
            "taken to have been reset. Check the reading at time zero."
        )
        if reset
        else _(
            "{name} starts {jump} from where the last one ended. That was counted as movement of "
            "the soil. Check the reading at time zero."
        )
    )
    name = step.increment.name
    return warning("dial_jumps", message, step.cell(0), name=name, jump=Measure(abs(jump), "mm"))
