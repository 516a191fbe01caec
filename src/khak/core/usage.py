"""Finds the numbers on a sheet that its reduction never looked at.

A reduction is given a copy of the readings in which each entered number is held back until it is
first asked for. Whatever is still held back afterwards took no part in any result or check.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar, cast

from khak.core.checks import Check, warning
from khak.core.places import Cell
from khak.core.readings import Field, Row, Series, fields_of, tables_of
from khak.core.record import Watched, per_class
from khak.core.text import _

R = TypeVar("R", bound=Row | Series)


class Usage:
    """Watches one reduction."""

    def __init__(self) -> None:
        # One cell may hold for many rows, and is used if any of them uses it.
        self._watched: dict[tuple[Field, Cell | None], list[Watched]] = defaultdict(list)

    def watch(self, record: R, entered: Any) -> R:
        """A copy of `record` that notes which of the numbers in `entered` are read from it.

        `entered` is the same record before equipment and linked values were added.
        """
        held, own = {}, vars(entered)
        for name, field in _numbers(type(record)):
            if (value := own[name]) is not None and value is not field.default:
                held[name] = Watched(getattr(record, name))
                self._watched[field, record.cell(name)].append(held[name])
        return cast(R, record.holding_back(held, dict(self._tables(record, own))))

    def _tables(self, record: R, entered: Mapping[str, Any]) -> Iterator[tuple[str, object]]:
        for name in tables_of(type(record)):
            if isinstance(given := entered[name], Series):
                yield name, self.watch(getattr(record, name), given)
            elif given:
                yield name, tuple(map(self.watch, getattr(record, name), given))

    def checks(self) -> Iterator[Check]:
        """One warning for each label, at the first of its cells that was not used."""
        unused: dict[str, list[Cell | None]] = defaultdict(list)
        for (field, cell), watched in self._watched.items():
            if not any(one.read for one in watched):
                unused[field.label].append(cell)
        for label, cells in unused.items():
            message = _(
                '"{label}" takes no part in the result, which comes from other readings. '
                "Check that this is meant, then delete it or move it to the remarks."
            )
            yield warning("unused_value", message, cells[0], label=label)


@per_class
def _numbers(record: type) -> list[tuple[str, Field]]:
    fields = fields_of(record).items()
    return [(n, f) for n, f in fields if f.kind in ("number", "sieve", "clock") and not f.fact]
