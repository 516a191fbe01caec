"""Labels whose words are cut short, and worksheets that are put away."""

import io

import openpyxl
import pytest
from drawn_forms import Drawn

from khak.methods import catalogue
from khak.reader.forms.learn import learn
from khak.reader.forms.learn.abbreviations import spelt_out, with_slash
from khak.reader.labels.meanings import tests_in as named_in
from khak.reader.labels.meanings import typed_labels_of
from khak.reader.labels.vocabulary import in_language

NONE = frozenset()


@pytest.mark.parametrize(
    ("language", "test", "text", "label"),
    [
        ("tr", "direct shear", "yat.dep. mm", "shear displacement"),
        ("es", "sieve", "P2 lav. (g)", "dry soil after washing"),
        ("id", "sand cone", "psr corong (g)", "sand in cone"),
        ("ru", "compaction", "б. пуст, г", "tin mass"),
        ("en", "direct shear", "ق.رینگ", "ring reading"),
    ],
)
def test_a_cut_word_is_read_by_its_letters(language, test, text, label):
    with in_language(language):
        costs = typed_labels_of(catalogue.method(test)).cut_short(text, NONE, NONE)
    assert min(costs, key=costs.get).label == label


@pytest.mark.parametrize("text", ["T.", "Tin mass", "Xqz. (g)"])
def test_a_lone_letter_a_whole_word_and_an_unknown_start_are_not_filled_out(text):
    with in_language("en"):
        assert not typed_labels_of(catalogue.method("compaction")).cut_short(text, NONE, NONE)


def test_a_title_may_be_cut_short():
    with in_language("en"):
        assert "oedometer" in named_in("Oedom. sheet", may_be_cut=True)
        assert not named_in("Oedom. sheet")


def test_a_subscript_names_what_is_weighed_together():
    assert "tin + wet soil" in spelt_out("Mcws")
    assert "flask + water + soil" in spelt_out("Wfws")


def test_a_division_in_another_language_is_a_unit():
    with in_language("tr"):
        assert with_slash("kgf/tak.") == "kgf/div"
        assert with_slash("mm/min") == "mm/min"


def test_a_hidden_worksheet_that_nothing_uses_is_not_learnt():
    drawn = Drawn(
        "== Tins\nWater content\nTin (g) | 20 | 21\nTin + wet soil (g) | 80 | 93\n"
        "Tin + dry soil (g) | 70 | 81\n"
        "== 2017\nSieve analysis\nSieve (mm) | Passing (%)\n4.75 | 100\n2 | 90\n0.425 | 61\n"
        "0.075 | 22\n"
    )
    book = openpyxl.load_workbook(io.BytesIO(drawn.xlsx()))
    found = {}
    for state in ("visible", "hidden"):
        book["2017"].sheet_state = state
        book.save(file := io.BytesIO())
        found[state] = [test.test for test in learn("form.xlsx", file.getvalue()).tests]
    assert found == {"visible": ["water content", "sieve"], "hidden": ["water content"]}
