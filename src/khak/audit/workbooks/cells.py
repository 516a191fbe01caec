"""A workbook's cells with their formulas, and what a formula gives for the stored values."""

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from statistics import fmean
from typing import Any

from khak.core.cells import Number, Value
from khak.core.normalise import name_key
from khak.core.places import Cell
from khak.formats.grid import Grid
from khak.formats.workbooks.formulas import Call, Reference, Tree, filled, references, tree_of
from khak.reader.forms.contents import amount

MOST_CELLS = 5_000  # of one reference, and behind one formula
_MOST_FORMULAS = 20_000  # of a workbook that are looked through
_MOST_TAKEN = 200  # cells of a range: a longer one is no form's trials

_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}
_OF_NUMBERS: dict[str, Callable[..., float]] = {
    "PI": lambda: math.pi,
    "%": lambda value: value / 100,
    "-": operator.neg,
    "VALUE": float,
    "ABS": abs,
    "SQRT": math.sqrt,
    "POWER": math.pow,
    "EXP": math.exp,
    "LN": math.log,
    "LOG": lambda value, base=10: math.log(value, base),
    "LOG10": math.log10,
    "TAN": math.tan,
    "ATAN": math.atan,
    "DEGREES": math.degrees,
    "RADIANS": math.radians,
    "NOT": operator.not_,
    "ROUND": lambda value, places: _rounded(value, places, 0.5),
    "ROUNDUP": lambda value, places: _rounded(value, places, 1 - 2e-9),
    "ROUNDDOWN": lambda value, places: _rounded(value, places, 0),
}
_OF_RANGES: dict[str, Callable[[list[float]], float]] = {
    "SUM": math.fsum,
    "AVERAGE": fmean,
    "MAX": max,
    "MIN": min,
    "COUNT": len,
    "AND": all,
    "OR": any,
}


def _rounded(value: float, places: float, nudge: float) -> float:
    scale = math.pow(10, int(places))
    return math.copysign(math.floor(abs(value) * scale + nudge + 1e-9) / scale, value)


def stored_number(value: Value) -> float | None:
    """A number as formulas see it: 16 % is 0.16."""
    if isinstance(value, Number):
        return value.value / 100 if value.unit == "%" else value.value
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else None


def with_value(tree: Tree, branch: Tree, value: float) -> Tree:
    """A formula with a value in place of one of its calls or numbers."""
    if tree == branch:
        return value
    if isinstance(tree, Call):
        return Call(tree.name, tuple(with_value(one, branch, value) for one in tree.operands))
    return tree


def unguarded(tree: Tree) -> Tree:
    """A formula without the tests that leave an unused trial's cell blank."""
    match tree:
        case Call("IF", (_, "", inner)) | Call("IF", (_, inner, "")) | Call("IFERROR", (inner, "")):
            return unguarded(inner)
    return tree


def unrounded(tree: Tree) -> Tree:
    """Likewise without the rounding of its result."""
    match unguarded(tree):
        case Call("ROUND", (inner, _)):
            return unrounded(inner)
    return unguarded(tree)


def _reached(start: Iterable[Cell], step: Callable[[Cell], Iterable[Cell]]) -> set[Cell]:
    found, waiting = set[Cell](), list(start)
    while waiting and len(found) < MOST_CELLS:
        new = set(step(waiting.pop())) - found
        found |= new
        waiting += new
    return found


class Book:
    """The worksheets of one file."""

    def __init__(self, grids: Sequence[Grid]):
        self._grids = {name_key(grid.source.sheet): grid for grid in grids}

    def grid(self, cell: Cell) -> Grid:
        return self._grids[name_key(cell.source.sheet)]

    def at(self, cell: Cell) -> Value:
        return self.grid(cell).at(cell.row, cell.column or 0)

    def number(self, cell: Cell) -> float | None:
        return stored_number(self.at(cell))

    def formula(self, cell: Cell) -> str | None:
        return self.grid(cell).formulas.get((cell.row, cell.column or 0))

    def tree(self, cell: Cell) -> Tree:
        return tree_of(self.formula(cell) or "")

    def copied(self, source: Cell, target: Cell) -> str:
        """One cell's formula as it would be in another."""
        down, across = target.row - source.row, (target.column or 0) - (source.column or 0)
        return filled(self.formula(source) or "", down, across)

    def cells_of(self, reference: Reference, seen_from: Cell) -> list[Cell]:
        """None of another file, nor of a range too large to be a form's."""
        if not (grid := self._grids.get(name_key(reference.worksheet or seen_from.source.sheet))):
            return []
        rows = reference.rows[: max(len(grid.rows) - reference.rows.start, 1)]
        if len(rows) * len(reference.columns) > MOST_CELLS:
            return []
        return [Cell(grid.source, row, column) for row in rows for column in reference.columns]

    def inputs(self, cell: Cell) -> list[Cell]:
        """The cells that a cell's formula names."""
        return [one for found in references(self.tree(cell)) for one in self.cells_of(found, cell)]

    @cached_property
    def formula_cells(self) -> list[Cell]:
        cells = (Cell(grid.source, *at) for grid in self._grids.values() for at in grid.formulas)
        return list(islice(cells, _MOST_FORMULAS))

    @cached_property
    def plain_cells(self) -> list[Cell]:
        """Those whose formulas take no long range."""
        sizes = ((c, [one.size for one in references(self.tree(c))]) for c in self.formula_cells)
        return [cell for cell, own in sizes if sum(own) <= _MOST_TAKEN]

    def users(self, cell: Cell) -> Sequence[Cell]:
        """The cells that are worked out from a cell, and do not only test it for a blank."""
        return self._users.get(cell, ())

    @cached_property
    def _users(self) -> dict[Cell, list[Cell]]:
        found: dict[Cell, list[Cell]] = {}
        for cell in self.formula_cells:
            named = (r for r in references(unguarded(self.tree(cell))) if r.size <= _MOST_TAKEN)
            for one in {one for found in named for one in self.cells_of(found, cell)}:
                found.setdefault(one, []).append(cell)
        return found

    def precedents(self, cell: Cell) -> set[Cell]:
        """The cells that a cell depends on, directly or not."""
        return _reached([cell], self.inputs)

    def dependents(self, cells: Iterable[Cell]) -> set[Cell]:
        """The cells that depend on any of these, directly or not."""
        return _reached(cells, self.users)

    def calculated(self, tree: Tree, at: Cell) -> float | None:
        """What a formula gives for the stored values; None unless it is plain arithmetic."""
        try:
            value = self._value(tree, at)
        except (ArithmeticError, ValueError, TypeError):
            return None
        return float(value) if isinstance(value, float | int) and math.isfinite(value) else None

    def _value(self, tree: Tree, at: Cell) -> float | str | None:
        match tree:
            case Reference():
                (cell,) = self.cells_of(tree, at)
                return self._stored(cell)
            case Call("IF", (condition, *branches)) if branches:
                return self._value([*branches, None][not self._number(condition, at)], at)
            case Call("IFERROR", (first, _other)):
                return self._value(first, at)
            case Call("ISBLANK" | "ISNUMBER" as name, (operand,)):
                value = self._value(operand, at)
                return value is None if name == "ISBLANK" else isinstance(value, float)
            case Call("VLOOKUP", (key, Reference() as table, float(column), *_exact)):
                return self._looked_up(self._value(key, at), table, int(column), at)
            case Call("=" | "<>" as sign, (left, right)):
                one, other = self._value(left, at), self._value(right, at)
                same = one == other or (None in (one, other) and not one and not other)
                return same == (sign == "=")
            case Call(name, (left, right)) if name in _OPERATORS:
                return float(_OPERATORS[name](self._number(left, at), self._number(right, at)))
            case Call(name, operands) if name in _OF_NUMBERS:
                return _OF_NUMBERS[name](*(self._number(one, at) for one in operands))
            case Call(name, operands) if name in _OF_RANGES:
                return _OF_RANGES[name](list(self._numbers(operands, at)))
            case Call():
                raise ValueError(tree.name)
        return tree

    def _looked_up(
        self, key: float | str | None, table: Reference, column: int, at: Cell
    ) -> float | str | None:
        """Only a key that the table has is found."""
        cells, width = self.cells_of(table, at), len(table.columns)
        keys = [self._stored(cell) for cell in cells[::width]]
        if not 0 < column <= width:
            raise ValueError(column)
        return self._stored(cells[keys.index(key) * width + column - 1])

    def _stored(self, cell: Cell) -> float | str | None:
        if (value := self.at(cell)) is None or isinstance(value, str):
            return value
        if (number := stored_number(value)) is None:
            raise ValueError(value)
        return number

    def _number(self, tree: Tree, at: Cell) -> float:
        value = self._value(tree, at)
        number = amount(value) if isinstance(value, str) else None  # as "24,60"
        return float(value or 0) if number is None else number

    def _numbers(self, operands: Iterable[Tree], at: Cell) -> Iterator[float]:
        for operand in operands:
            if not isinstance(operand, Reference):
                yield self._number(operand, at)
            elif cells := self.cells_of(operand, at):
                yield from (v for v in map(self._stored, cells) if isinstance(v, float))
            else:
                raise ValueError(operand)
