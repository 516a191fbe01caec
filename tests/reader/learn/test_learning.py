"""What a learnt mapping proves, asks and does with later copies of its form."""

import random
import tomllib
from pathlib import Path

import pytest
from drawn_forms import Drawn

from khak.core.checks import Refusal
from khak.reader.forms.learn import Answer, learn
from khak.reader.read import read_project

from support import alarms, ids

# 10 g of water in 50 g of soil, 12 in 48 and 9.9 in 45: 20, 25 and 22 %.
TINS = """== Page
Moisture content
Sample | S1

Can + wet soil (g) | 80.35 | 81.12 | 74.77
Can + dry soil (g) | 70.35 | 69.12 | 64.87
Can (g) | 20.35 | 21.12 | 19.87
Water content (%) | =(B4-B5)/(B5-B6)*100 | > | > | >
"""
# The area is 1134.1 mm2, so the peak is 150 N x (1 - 3 / 76) / 1134.1 mm2 = 127.04 kPa.
CURVE = """== Page
Unconfined compression
Diameter | 3.8
Height | 7.6

Deformation (mm) | Load (N) | Stress (kPa)
0 | 0 | =B6*(1-A6/10/$B$3)/(PI()*$B$2^2/4)*10
0.5 | 61.5 | v
1.1 | 104.2 | v
2 | 137.7 | v
3 | 150 | v
4.2 | 141.3 | v
5.5 | 126.9 | v
"""


def learnt(text, answers=(), formulas=True):
    return learn("form.xlsx", Drawn(text).xlsx(formulas), answers)


def readings(form):
    return {str(one.label): one for test in form.tests for one in test.readings}


def read(folder, form, text):
    (folder / "form.toml").write_text(form.mapping, encoding="utf-8")
    (folder / "copy.xlsx").write_bytes(Drawn(text).xlsx())
    return read_project([folder / "copy.xlsx"], [folder / "form.toml"]).tests


def test_it_maps_the_weighings_and_only_records_the_forms_own_results():
    (part,) = tomllib.loads(learnt(TINS).mapping)["part"]
    assert part["cells"] == {
        "sample": "B2",
        "tin and wet soil (g)": "B4:4",
        "tin and dry soil (g)": "B5:5",
        "tin mass (g)": "B6:6",
    }
    assert part["stated"] == {"water content (%)": "B7:7"}
    assert part["labels"]["A6"] == "Can (g)"
    assert "unproved" not in part


@pytest.mark.parametrize("formulas", [True, False])
@pytest.mark.parametrize("seed", range(6))
def test_arithmetic_finds_the_tins_in_any_order_with_no_known_word(seed, formulas):
    dice = random.Random(seed)
    tins = [round(dice.uniform(12, 40), 2) for _trial in range(4)]
    dry = [round(tin + dice.uniform(30, 90), 2) for tin in tins]
    wet = [round(mass + dice.uniform(4, 12), 2) for mass in dry]
    rows = {"tin mass": tins, "tin and dry soil": dry, "tin and wet soil": wet}
    order = dice.sample(list(rows), 3)
    tin, dried, moist = (f"B{order.index(label) + 1}" for label in rows)
    names = dice.sample(["Zorbak", "Mulito", "Vexaru"], 3)
    lines = [" | ".join(map(str, [n, *rows[k]])) for n, k in zip(names, order, strict=True)]
    lines.append(f"Quidam | =({moist}-{dried})/({dried}-{tin})*100 | > | > | >")
    found = readings(learnt("== Page\n" + "\n".join(lines), formulas=formulas))
    assert {label: (one.cells[0].address, one.basis) for label, one in found.items()} == {
        label: (cell, "arithmetic") for label, cell in zip(rows, (tin, dried, moist), strict=True)
    }


def test_arithmetic_overrules_a_label_that_says_too_little():
    text = TINS.replace("Can + wet soil", "Wet soil").replace("Can + dry soil", "Dry soil")
    assert readings(learnt(text))["tin and wet soil"].address == "B4:4"


@pytest.mark.parametrize("formulas", [True, False])
def test_a_worked_value_settles_a_unit_that_is_not_stated(formulas):
    form = learnt(CURVE, formulas=formulas)
    assert [readings(form)[label].unit for label in ("diameter", "height")] == ["cm", "cm"]
    assert form.tests[0].reduced[0].result.compressive_strength == pytest.approx(127.04, abs=0.1)


def test_a_form_that_divides_by_the_wet_soil_is_learnt_and_its_row_disagrees():
    (test,) = learnt(TINS.replace("(B5-B6)", "(B4-B6)")).tests
    assert [trial.water_content for trial in test.reduced[0].result.trials] == pytest.approx(
        [20, 25, 22]
    )
    assert [(one.address, one.agrees) for one in test.worked] == [("B7:7", False)]


def test_what_rests_on_a_label_warns_until_it_is_confirmed(tmp_path):
    text = TINS[: TINS.index("Water content (%)")]
    form = learnt(text)
    assert readings(form)["tin mass"].basis == "label"
    assert "unproved_reading" in ids(read(tmp_path, form, text)[0], "warning")
    form = learnt(text, [Answer("confirm", "water content")])
    assert readings(form)["tin mass"].basis == "person"
    assert "unproved_reading" not in ids(read(tmp_path, form, text)[0])


def test_a_later_copy_may_have_more_trials_and_other_worksheets(tmp_path):
    copy = TINS.replace("74.77", "74.77 | 90").replace("64.87", "64.87 | 80")
    copy = copy.replace("19.87", "19.87 | 40").replace("== Page", "== A")
    first, second = read(tmp_path, learnt(TINS), copy + TINS.replace("S1", "S2"))
    assert [trial.water_content for trial in first.result.trials] == pytest.approx([20, 25, 22, 25])
    assert (second.header.sample, len(second.result.trials)) == ("S2", 3)


def test_a_later_copy_whose_labels_have_moved_is_refused(tmp_path):
    lines = TINS.splitlines()
    lines[4], lines[5] = lines[5], lines[4]
    (test,) = read(tmp_path, learnt(TINS), "\n".join(lines))
    assert (test.result, alarms(test)) == (None, [("label_moved", "A4")])


def test_an_empty_block_is_mapped_for_the_specimen_of_a_later_copy(tmp_path):
    def form(second):
        rows = zip((0, 0.5, 1, 2, 3, 4), (0, 60, 100, 140, 150, 140), strict=True)
        sizes = {"Diameter (mm)": 38, "Height (mm)": 76}
        lines = [f"{k} | {v} | | {k} | {v if second else ''}" for k, v in sizes.items()]
        lines.append("Deformation (mm) | Load (N) | | Deformation (mm) | Load (N)")
        lines += (f"{a} | {b}" + f" | | {a} | {b / 2}" * second for a, b in rows)
        return "== Page\nUnconfined compression\n" + "\n".join(lines)

    (test,) = read(tmp_path, learnt(form(False)), form(True))
    strengths = [one.compressive_strength for one in test.result.specimens]
    assert strengths == pytest.approx([127.04, 63.52], abs=0.1)


def test_a_reading_that_is_not_found_is_asked_for_and_then_pointed_at():
    text = CURVE.replace("Diameter | 3.8", "Zorbak (kg) | 3.8").replace("| v", "")
    text = text[: text.index(" | =")] + text[text.index("\n0.5") :]
    form = learnt(text)
    assert form.tests[0].missing == ("diameter",)
    assert 'diameter = "?"' in form.mapping
    assert "diameter" in [question.label for question in form.questions]
    answers = [Answer("reading", "unconfined compression", "diameter", "cm", "B2")]
    answers.append(Answer("reading", "unconfined compression", "height", "cm", "B3"))
    (test,) = learnt(text, answers).tests
    assert test.reduced[0].result.compressive_strength == pytest.approx(127.04, abs=0.1)


def test_a_unit_that_nothing_settles_is_asked_for():
    text = CURVE.replace("Load (N)", "Load").replace("| v", "")
    text = text[: text.index(" | =")] + text[text.index("\n0.5") :]
    (question,) = [one for one in learnt(text).questions if one.label == "load"]
    answers = {choice.answer.unit: choice.answer for choice in question.choices}
    form = learnt(text, [answers["kgf"]])
    assert (readings(form)["load"].unit, readings(form)["load"].basis) == ("kgf", "person")


def test_cells_that_are_no_reading_are_left_out():
    form = learnt(TINS, [Answer("not_reading", cells="B2")])
    assert "sample" not in readings(form)


@pytest.mark.parametrize(
    "answer",
    [
        Answer("reading", "water content", "zorbak", cells="B6:D6"),
        Answer("reading", "water content", "tin mass", cells="6B"),
        Answer("reading", "water content", "tin mass", cells="K9:M9"),
        Answer("reading", "water content", "tin mass", "mm", "B6:D6"),
        Answer("reading", "water content", "tin mass", cells="B6:D6", worksheet="Other"),
        Answer("test", "no such test"),
        Answer("other"),
    ],
)
def test_an_answer_that_cannot_be_used_is_refused(answer):
    with pytest.raises(Refusal) as refused:
        learnt(TINS, [answer])
    assert refused.value.check.id == "bad_answer"


def test_a_text_file_of_named_columns_is_split_by_its_samples():
    text = "borehole;can (g);can + wet (g);can + dry (g)\nA;20,5;80,5;70,5\nB;21,5;81,5;69,5\n"
    (test,) = learn("a.csv", text.encode()).tests
    found = [(one.header.location, one.result.water_content) for one in test.reduced]
    assert found == [("A", pytest.approx(20)), ("B", pytest.approx(25))]


@pytest.mark.parametrize("seed", range(4))
def test_numbers_that_are_no_test_are_not_learnt(seed):
    dice = random.Random(seed)
    rows = [["Item", "Price", "Discount", "Shipping", "Stock"]]
    rows += [[f"Part {n}", *(round(dice.uniform(1, 300), 2) for _n in range(4))] for n in range(12)]
    with pytest.raises(Refusal) as refused:
        learn("prices.csv", "\n".join(",".join(map(str, row)) for row in rows).encode())
    assert refused.value.check.id == "nothing_learnt"


def test_an_unknown_workbook_is_told_once_how_to_be_learnt(tmp_path):
    text = "".join(f"== Page {n}\nZorbak | 1.5 | 2.5\nMulito | 3.5 | 4.5\n" for n in range(4))
    (tmp_path / "a.xlsx").write_bytes(Drawn(text).xlsx())
    for path in (tmp_path / "a.xlsx", tmp_path):
        project = read_project([path])
        checks = [*project.checks, *(check for test in project.tests for check in test.checks)]
        said = [check.message for check in checks if "a.xlsx" in check.message]
        assert len(said) == 1
        assert "khak learn" in said[0]


def test_a_worksheet_that_was_blank_is_read_once_it_is_filled_in(tmp_path):
    blank = "\n".join(line.partition(" | ")[0] for line in TINS.splitlines())
    form = learnt(TINS + blank.replace("== Page", "== Spare"))
    tests = read(tmp_path, form, TINS + TINS.replace("== Page", "== Spare").replace("S1", "S2"))
    assert [test.header.sample for test in tests if test.result] == ["S1", "S2"]


def form_text(name):
    return (Path(__file__).with_name("forms") / f"{name}.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "skipped"), [("blank-master-cbr", "Blank"), ("example-copy", "Example")]
)
def test_a_blank_master_or_an_example_is_passed_over_with_a_note(tmp_path, name, skipped):
    text = form_text(name)
    (test,) = read(tmp_path, learnt(text), text)
    checks = read_project([tmp_path / "copy.xlsx"], [tmp_path / "form.toml"]).checks
    assert test.result
    assert any(check.id == "skipped" and skipped in check.message for check in checks)
    assert {check.level for check in checks} == {"note"}


def test_a_copy_that_is_only_partly_filled_in_is_not_taken_for_a_blank_one(tmp_path):
    copy = TINS.replace("| 70.35 | 69.12 | 64.87", "").replace("| 80.35 | 81.12 | 74.77", "")
    (test,) = read(tmp_path, learnt(TINS), copy)
    assert (test.result, test.status) == (None, "error")


def test_an_example_is_learnt_if_the_workbook_has_nothing_else(tmp_path):
    text = TINS.replace("== Page", "== Example")
    (test,) = read(tmp_path, learnt(text), text)
    assert test.result.water_content == pytest.approx(22.33, abs=0.01)


def test_a_hydrometer_that_reads_density_is_taken_for_a_151h_and_that_is_unproved():
    text = """== Page
Hydrometer analysis
Dry mass (g) | 40
Particle density (g/cm3) | 2.7

Time (min) | 1 | 5 | 40 | 240 | 1440
Temperature (C) | 20 | 20 | 20 | 20 | 20
Reading | 1.0181 | 1.0148 | 1.0115 | 1.0092 | 1.0075
"""
    (part,) = tomllib.loads(learnt(text).mapping)["part"]
    assert part["values"] == {"hydrometer type": "151H"}
    assert "hydrometer type" in part["unproved"]


REGISTER = """Sample,Tin (g),Tin + wet (g),Tin + dry (g),Water content (%)
S1,20.35,80.35,70.35,20.0
S2,21.12,81.12,69.12,25.0
S3,19.87,74.77,64.87,22.0
S4,20.50,82.00,70.50,23.0
"""


def test_a_row_of_units_that_are_alike_is_no_title():
    (test,) = learn("a.csv", REGISTER.replace("S1", ",g,g,g,%\nS1").encode()).tests
    assert [one.result.water_content for one in test.reduced] == pytest.approx([20, 25, 22, 23])


def test_words_in_a_tables_first_row_are_an_error_and_no_heading():
    (test,) = learn("a.csv", REGISTER.replace("20.35", "about 20").encode()).tests
    assert [bool(one.result) for one in test.reduced] == [False, True, True, True]


@pytest.mark.parametrize("cited", ["SNI 1965:2008", "ГОСТ 5180-2015", "NF P94-050"])
def test_a_standard_that_khak_lacks_is_still_read_and_said(cited):
    (learnt,) = learn("a.xlsx", Drawn(f"{TINS.rstrip()}\n\n{cited}").xlsx()).tests
    (test,) = learnt.reduced
    assert test.header.standard == cited
    assert "unknown_standard" in [check.id for check in test.checks]


@pytest.mark.parametrize("name", ["BS-01", "TS 12"])
def test_a_samples_name_is_no_standard(name):
    (learnt,) = learn("a.xlsx", Drawn(f"{TINS.rstrip()}\n\n{name}").xlsx()).tests
    assert learnt.reduced[0].header.standard is None
