"""What expectations.toml says: the readings that a test needs, and their usual sizes and units."""

import tomllib
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from khak.core.readings import Field


class Need(NamedTuple):
    ways: tuple[tuple[str, ...], ...]  # the labels of each way to meet it, the rawest first
    is_optional: bool


@cache
def expectations() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@cache
def needs_of(test: str) -> tuple[Need, ...]:
    texts = expectations()["needs"].get(test, ())
    return tuple(Need(_ways(text.lstrip("? ")), text.startswith("?")) for text in texts)


def _ways(text: str) -> tuple[tuple[str, ...], ...]:
    groups, found = expectations()["groups"], list[tuple[str, ...]]()
    for way in text.split(" | "):
        parts = (_ways(groups[name]) if name in groups else [(name,)] for name in way.split(" + "))
        found += (sum(chosen, ()) for chosen in product(*parts))
    return tuple(found)


@cache
def needed_labels(test: str) -> frozenset[str]:
    return frozenset(label for need in needs_of(test) for way in need.ways for label in way)


@cache
def rank_of(test: str, label: str) -> int:
    """How many of a test's needs come before the first that has a label."""
    has_it = [any(label in way for way in need.ways) for need in needs_of(test)]
    return [*has_it, True].index(True)


@cache
def usual_sizes(test: str) -> dict[str, tuple[float, float]]:
    tables = expectations()["usual"].items()
    own = (sizes for tests, sizes in tables if tests == "any" or test in tests.split(", "))
    return {label: (least, most) for sizes in own for label, (least, most) in sizes.items()}


@cache
def usual_units(field: Field) -> list[str]:
    """The likeliest first."""
    is_gauge = field.unit == "mm" and field.label in expectations()["gauges"]
    units: list[str] = expectations()["units"].get(
        "gauge" if is_gauge else field.unit, [field.unit]
    )
    return list(dict.fromkeys([field.template_unit, *units])) if field.unit == "s" else units
