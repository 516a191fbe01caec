"""What a topic of the calculator is made of."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Unpack

from khak.core.method import Method
from khak.core.readings import Field, Options, quantity
from khak.core.record import Record
from khak.core.results import Result, result, rows
from khak.core.rounding import Figures
from khak.core.text import Text, _

DIGITS = Figures(4)


@dataclass(frozen=True, kw_only=True, eq=False)
class Topic(Method[Any, Any]):
    """A calculation whose readings are typed as NAME=VALUE."""

    examples: tuple[str, ...]  # arguments, as they stand after the topic's name


def known(
    name: str, label: Text, unit: str, help: Text | None = None, **options: Unpack[Options]
) -> Any:
    """A quantity that may be given by its short name, which is also its symbol in the steps."""
    named: Options = {"symbol": name, "also": (name,)}
    return quantity(label, unit, help or label, **(named | options))


class Derivation(Record):
    quantity: str = result(_("quantity"))
    equation: str = result(_("equation"))
    given: str = result(_("found from"))


class Worked(Result):
    steps: tuple[Derivation, ...] = rows(_("Steps"), Derivation)


def answers(fields: Mapping[str, Field], base: type = Worked) -> Any:
    """A result class in which each of these quantities stands, whether it was given or found."""
    numbers = {name: field for name, field in fields.items() if field.kind == "number"}
    body = {name: result(field.label, field.unit, DIGITS) for name, field in numbers.items()}
    return type("Answers", (base,), body | {"__annotations__": dict.fromkeys(body, float | None)})
