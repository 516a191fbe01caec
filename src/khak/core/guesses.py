"""A guess: one of two plausible ways to read something, with the other way at hand."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from khak.core.checks import Check
from khak.core.text import Text


@dataclass(frozen=True, eq=False)
class Guess:
    """It is always said, as a note. It becomes a warning if the other way moves a main result.

    `other` takes the readings and gives them as the other way would have them, or None if that
    way gives none. The other way counts only if it raises no warning that this way does not.
    Guesses with the same note are several other ways, and give one check.
    """

    note: Check  # what was assumed, at its cell
    other_way: Text  # completes "If ...", as in: it is a dry density
    other: Callable[[Any], Any]
    every_result: bool = False  # counts as a main one, as cv does where a time is in doubt
