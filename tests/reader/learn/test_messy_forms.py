"""Model-written forms with what real workbooks have, learnt with their formulas and without.

Each file in forms/ starts with its tests and the results that it was made to have.
"""

from pathlib import Path

import pytest
from drawn_forms import Drawn

from khak.reader.forms.learn import learn

FORMS = sorted(Path(__file__).with_name("forms").glob("*.txt"))
# A few rounded weighings could agree by chance, and only a formula ties one worksheet to another.
NEED_FORMULAS = ("gravity-symbols", "long-wc-two-tins", "entry-calc-gs", "entry-calc-print")
NEED_FORMULAS += ("tins-looked-up-elsewhere", "minutes-and-seconds", "specimens-under-a-summary")
NEED_FORMULAS += ("short-labels-in-groups", "two-blocks-one-calculation", "ring-journal")
NEED_FORMULAS += ("peaks-on-another-worksheet", "peak-inside-a-formula", "dial-from-a-zero")
NEED_FORMULAS += ("bare-ring", "specimen-on-its-own-worksheet")


def expected(text):
    """For each test and result, a value for each sample: "36.6~0.6" has its tolerance."""
    for line in text[: text.index("== ")].splitlines():
        test, _colon, results = line.partition(": ")
        for name, *values in map(str.split, results.split(", ")):
            pairs = (map(float, f"{value}~0.06".split("~")[:2]) for value in values)
            yield test, name, [pytest.approx(value, abs=within) for value, within in pairs]


def ways():
    for path in FORMS:
        yield pytest.param(path, True, id=path.stem)
        if "| =" in path.read_text(encoding="utf-8") and path.stem not in NEED_FORMULAS:
            yield pytest.param(path, False, id=f"{path.stem}-pasted")


@pytest.mark.parametrize(("path", "formulas"), list(ways()))
def test_a_messy_form_gives_its_results(path, formulas):
    text = path.read_text(encoding="utf-8")
    form = learn("form.xlsx", Drawn(text).xlsx(formulas))
    tests = [test for learnt in form.tests for test in learnt.reduced]
    due = list(expected(text))
    assert {test.name for test in tests} == {test for test, _name, _values in due}
    for test, name, values in due:
        assert [getattr(one.result, name, None) for one in tests if one.name == test] == values
