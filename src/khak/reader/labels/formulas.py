"""The formulas of quantities.toml, as "[mould and soil] - [mould mass]", worked on arrays."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from khak.core.units import Array
from khak.reader.labels.vocabulary import quantities

_LABEL = re.compile(r"\[([^\]]+)\]")
_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
_FUNCTIONS: dict[str, Callable[[Array], Array]] = {
    "abs": np.abs,
    "sum": lambda values: np.nansum(values, axis=-1, keepdims=True),
    "cumsum": lambda values: np.nancumsum(values, axis=-1),
    "first": lambda values: values[..., :1],
    "ln": np.log,
    "steps": lambda values: np.diff(values, prepend=np.nan),
}


class Formula(NamedTuple):
    inputs: tuple[str, ...]  # labels
    tree: ast.expr

    @property
    def is_sum(self) -> bool:
        """Whether it only adds and subtracts its inputs, with no constant."""
        others = (ast.Mult, ast.Div, ast.Pow, ast.Constant, ast.Call)
        return not any(isinstance(node, others) for node in ast.walk(self.tree))

    @property
    def along_rows(self) -> set[int]:
        """The places of those inputs that it takes down a table, as a sum does."""
        calls = (node for node in ast.walk(self.tree) if isinstance(node, ast.Call))
        own = (call for call in calls if ast.unparse(call.func) not in ("abs", "ln"))
        names = (node for call in own for node in ast.walk(call) if isinstance(node, ast.Name))
        return {int(name.id[1:]) for name in names if name.id not in _FUNCTIONS}

    def value(self, given: Mapping[str, Array]) -> Array | None:
        """A single value holds for every row, and a short line is empty at its end."""
        longest = max(len(given[label]) for label in self.inputs)
        values = self.of([padded(given[label], longest) for label in self.inputs])
        finite = np.isfinite(values)
        return np.where(finite, values, np.nan) if finite.any() else None

    def of(self, inputs: Sequence[Array]) -> Array:
        """For arrays that broadcast together, with the rows of a table along their last axis."""
        names = {f"x{n}": values for n, values in enumerate(inputs)}
        with np.errstate(all="ignore"):
            return np.asarray(_value(self.tree, names | {"pi": math.pi}), dtype=float)


def padded(values: Array, length: int) -> Array:
    return values if len(values) == 1 else np.append(values, [np.nan] * (length - len(values)))


def _value(node: ast.expr, names: Mapping[str, Any]) -> Any:
    match node:
        case ast.BinOp(left, sign, right):
            return _OPERATORS[type(sign)](_value(left, names), _value(right, names))
        case ast.Call(ast.Name(function), [argument]):
            return _FUNCTIONS[function](_value(argument, names))
        case ast.Name(name):
            return names[name]
    return ast.literal_eval(node)


@cache
def formulas(kind: str, label: str) -> tuple[Formula, ...]:
    """A label's formulas of one kind: "worked", "variants" or "derived"."""
    texts = quantities()[kind].get(label, [])
    if label in quantities()["repeated"]:
        first, second, third = (f"[{ordinal} {label}]" for ordinal in quantities()["ordinals"])
        means = (
            f"({first} + {second} + {third}) / 3",
            f"({first} + {second}) / 2",
            f"({first} + {third}) / 2",
        )
        texts = [*means, *texts]
    return tuple(map(_parsed, texts))


def _parsed(text: str) -> Formula:
    inputs = tuple(dict.fromkeys(_LABEL.findall(text)))
    named = _LABEL.sub(lambda label: f"x{inputs.index(label[1])}", text)
    return Formula(inputs, ast.parse(f"({named})", mode="eval").body)
