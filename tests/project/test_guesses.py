from dataclasses import replace

import pytest

from khak.core.checks import note
from khak.core.guesses import Guess
from khak.core.readings import rewritten
from khak.core.text import Text
from khak.project.assembly import assemble

from support import check_of, reduced


def guessing(water):
    """A water content of 20 %, where the reader could also have read another."""

    def other(readings):
        return rewritten(
            readings, lambda row: {"water_content": water} if hasattr(row, "tin") else {}
        )

    entry = reduced("test,water content\nwater content (%),20").entry
    guess = Guess(note("assumed", Text("It was read so.")), Text("it is not"), other)
    return check_of(assemble([replace(entry, guesses=(guess,))]).tests[0], "assumed")


def test_a_guess_that_moves_a_main_result_is_a_warning_with_both_values():
    check = guessing(25.0)
    assert check.level == "warning"
    assert check.message.endswith('If it is not, "water content" is 25.0 % and not 20.0 %.')


@pytest.mark.parametrize("water", [20.1, 20_000.0, -1.0])
def test_it_is_a_note_if_the_other_way_is_the_same_implausible_or_impossible(water):
    assert guessing(water).level == "note"
