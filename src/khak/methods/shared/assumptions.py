"""A value that khak takes for an empty field, with another that is as plausible."""

from khak.core.guesses import Guess
from khak.core.readings import Row, Series, fields_of, rewritten
from khak.core.rounding import Measure
from khak.core.text import Text, _
from khak.methods.shared.checks import assumed


def assumed_or(
    label: Text, name: str, value: float | str, other: float | str, unit: str = ""
) -> Guess:
    """The field `name` was taken as `value` wherever it is empty, and may be `other`."""

    def filled(row: Row | Series) -> dict[str, object]:
        return {name: other} if name in fields_of(type(row)) and getattr(row, name) is None else {}

    shown = other if isinstance(other, str) else Measure(other, unit)
    return Guess(
        assumed(label, value, unit),
        _("it is {value}").fill(value=shown),
        lambda test: rewritten(test, filled),
    )
