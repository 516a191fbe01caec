"""Faults planted in forms with seeded readings, and sound forms that work in other ways."""

from random import Random

import pytest
from calculated_forms import (
    FORMS,
    compaction,
    falling_head,
    moisture,
    shear_box,
    sieve,
    span,
    unconfined,
)

from khak.audit.workbooks import audit_workbooks

STYLES = ("formulas", "pasted", "rounded")


def faults_of(form, style="formulas", listed=True):
    audit = audit_workbooks([("a.xlsx", form.saved(style))], {"form.toml": form.mapping(listed)})
    ((test, checked),) = audit.recomputed.items()
    assert test.result, test.checks
    assert checked or not listed
    return [found.fault for found in audit.findings]


def changed(make, seed, changes):
    form = make(Random(seed))
    for places, entry in changes.items():
        form.line(span(places if ":" in places else f"{places}:{places}"), entry)
    return form


@pytest.mark.parametrize("listed", [True, False])
@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("make", FORMS)
def test_a_sound_form_has_no_finding(make, style, listed):
    assert not faults_of(make(Random(f"{style}{listed}")), style, listed)


OTHER_METHODS = [
    (compaction, {"B13:F13": "=ROUND(100*@11/@12,0)"}),
    (compaction, {"B7:F7": "=ROUND(@6/$B$2,2)", "B14:F14": "=ROUND(@7/(1+@13/100),2)"}),
    (compaction, {"B13:F13": "=@11/@12", "B14:F14": "=@7/(1+@13)"}),
    (compaction, {"B16": "=ROUND(MAX(B14:F14)+0.008,2)"}),
    (moisture, {"E9": "=ROUND(AVERAGE(E4:E7),0)"}),
    (unconfined, {"B5": "=0.785*B2^2", "B21": "=MAX(F8:F19)*100"}),
    (unconfined, {"B5": "=ROUND(PI()*B2^2/4,1)", "C8:C19": "=ROUND(A#/10/$B$3,3)"}),
    (sieve, {"C5:C11": "=100*B#/SUM($B$5:$B$11)*SUM($B$5:$B$11)/($B$2*0.98)"}),
    (sieve, {"C5:C11": "=ROUND(100*B#/$B$2,0)"}),
    (falling_head, {"E8:E11": "=2.3*$B$4*$B$3/($B$5*C#)*LOG(A#/B#)"}),
    (falling_head, {"F8:F11": "=E#*1.359/(1+0.0337*D#+0.00022*D#^2)"}),
    (falling_head, {"B13": "=(F8*F9*F10*F11)^0.25"}),
    (shear_box, {"B7:E7": "=@5*100/@4"}),
]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(("make", "changes"), OTHER_METHODS)
def test_another_method_or_rounding_is_no_fault(make, changes, style):
    assert not faults_of(changed(make, f"{changes}{style}", changes), style)


# The form, what is changed, the first cell that goes wrong, and words of the cause.
MISTAKES = [
    (compaction, {"B13:F13": "=100*@11/(@9-@8)"}, "B13", "wet mass"),
    (compaction, {"B12:F12": "=@10"}, "B12", "not subtracted"),
    (compaction, {"B6:F6": "=@5"}, "B6", "not subtracted"),
    (compaction, {"B7:F7": "=@6/1000"}, "B7", "constant|has the number 1000"),
    (compaction, {"B14:F14": "=@7*(1-@13/100)"}, "B14", "divided by 1 + w"),
    (compaction, {"B14:F14": "=@7/(1+@13)"}, "B14", "fraction"),
    (compaction, {"B14:F14": "=@7/(1+$B$13/100)"}, "C14", "another trial"),
    (compaction, {"E14": "=E7/(1+D13/100)"}, "E14", "another trial|like of =E7/(1+E13/100)"),
    (compaction, {"B11:F11": "=@9-@8"}, "B11", '"tin mass" for "tin and dry soil"'),
    (compaction, {"B16": "=MAX(B14:B14)"}, "B16", "leaves out"),
    (moisture, {"E4:E7": "=(C#-D#)/D#*100"}, "E4", "not subtracted"),
    (moisture, {"E9": "=AVERAGE(E4:E6)"}, "E9", "row 7|leaves out E7"),
    (moisture, {"E9": "=SUM(E4:E7)/5"}, "E9", "mean of 5"),
    (unconfined, {"F8:F19": "=E#/$B$5"}, "F8", "not corrected"),
    (unconfined, {"D8:D19": "=$B$5"}, "D8", "not corrected"),
    (unconfined, {"D8:D19": "=$B$5*(1-C#)"}, "D8", "smaller"),
    (unconfined, {"B5": "=PI()*B2^2"}, "B5", "radius"),
    (unconfined, {"E8:E19": "=B#*0.165"}, "E8", "constant|has the number 0.165"),
    (unconfined, {"B22": "=B21"}, "B22", "halved"),
    (unconfined, {"B21": "=MAX(F8:F19)*9.81"}, "B21", "between units"),
    (sieve, {"C5:C11": "=100*B#/SUM($B$5:$B$11)"}, "C5", "after washing"),
    (sieve, {"E5:E11": "=100-C#"}, "E6", "sieves above"),
    (falling_head, {"E8:E11": "=$B$4*$B$3/($B$5*C#)*LOG(A#/B#)"}, "E8", "logarithm"),
    (falling_head, {"F8:F11": "=E#/1.762*(1+0.0337*D#+0.00022*D#^2)"}, "F8", "upside down"),
    (falling_head, {"B13": "=AVERAGE(F8:F10)"}, "B13", "row 11|leaves out F11"),
    (shear_box, {"B4:E4": "=PI()*@3^2/100"}, "B4", "radius"),
    (shear_box, {"B8:E8": "=100*@6/@4"}, "B8", "between units"),
    (shear_box, {"D8": "=10*C6/D4"}, "D8", "|like of"),
]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(("make", "changes", "cell", "words"), MISTAKES)
def test_only_the_first_cell_is_named_with_its_cause(make, changes, cell, words, style):
    faults = faults_of(changed(make, f"{changes}{style}", changes), style)
    assert [fault.cell.address for fault in faults] == [cell]
    assert words.split("|")[-(style == "formulas")] in faults[0].cause


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("make", FORMS)
def test_any_formula_that_is_typed_over_is_found(make, style):
    for seed in range(4):
        form = make(random := Random(f"{seed}{style}"))
        worked = [cell for cell, entry in form.cells.items() if str(entry).startswith("=")]
        # A tenth of the fines, or of a mean permeability, is within what other methods give.
        cell = random.choice([cell for cell in worked if cell != "B13" or make is compaction])
        slip = 1 + random.choice([-1, 1]) * random.uniform(0.1, 0.2)
        form.cells[cell] = float(f"{slip * form.value(cell):.4g}")
        assert [fault.cell.address for fault in faults_of(form, style)] == [cell], seed


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    ("make", "changes", "cell"),
    [
        (compaction, {"B13:F13": "=100*@11/(@9-@8)"}, "B13"),
        (compaction, {"D13": [19.5]}, "D13"),
        (unconfined, {"F8:F19": "=E#/$B$5"}, "F8"),
    ],
)
def test_lines_that_the_mapping_does_not_list_are_found_by_their_numbers(
    make, changes, cell, style
):
    faults = faults_of(changed(make, 0, changes), style, listed=False)
    assert [fault.cell.address for fault in faults] == [cell]


@pytest.mark.parametrize("style", STYLES)
def test_a_fault_is_traced_up_to_a_line_that_is_not_listed(style):
    form = changed(compaction, 0, {"B7:F7": "=@6/1000"})
    form.stated = '"dry density (g/cm3)" = "B14:14"'
    assert [fault.cell.address for fault in faults_of(form, style)] == ["B7"]


def test_a_line_that_only_repeats_a_weighing_is_named_where_the_net_mass_is_due():
    form = changed(compaction, 0, {"B12:F12": "=@10", "B15:F15": "=@8"})
    form.stated = '"water content (%)" = "B13:13"'
    assert [fault.cell.address for fault in faults_of(form)] == ["B12"]


def test_each_specimen_may_have_its_own_peak_in_one_column():
    form = changed(unconfined, 0, {"H8": "=MAX(F8:F9)", "H9": "=MAX(F10:F19)"})
    form.cells["B21"] = "=MAX(H8:H9)*98.0665"
    assert not faults_of(form)


def test_two_faults_that_do_not_follow_from_each_other_are_both_found():
    form = changed(compaction, 0, {"B7:F7": "=@6/1000", "B13:F13": "=100*@11/(@9-@8)"})
    assert [fault.cell.address for fault in faults_of(form)] == ["B7", "B13"]


def test_a_typed_constant_that_passes_for_a_correction_to_another_temperature():
    form = changed(falling_head, 0, {"E8:E11": "=$B$4*10.8/($B$5*C#)*LN(A#/B#)"})
    form.stated = '"permeability (cm/s)" = "B13"'
    (fault,) = faults_of(form)
    assert fault.cell.address == "E8"
    assert 'the number 10.8, but "length" in B3 is 12' in fault.cause


@pytest.mark.parametrize(
    ("entry", "cells"), [(21.9, ["E5"]), ("=(C5-D5)/(D5-B4)*100", ["E5"]), (20, [])]
)
def test_one_of_only_two_trials(entry, cells):
    form = changed(moisture, 0, {"B4:D4": [25, 85, 75], "B5:D5": [20, 80, 70], "E5": [entry]})
    for cell in [*span("B6:E7"), "B3", "C3", "D3", "E3", "A9", "E9"]:
        del form.cells[cell]
    assert [fault.cell.address for fault in faults_of(form, listed=False)] == cells


def test_a_number_of_another_table_is_not_typed_over_its_neighbours_formula():
    form = changed(shear_box, 0, {"B11:E11": [5, 6, 7, 8], "B12:E12": [1000, *["=@11/30"] * 3]})
    assert not faults_of(form)


def test_a_line_under_another_sample_is_not_taken_by_its_heading():
    page = "Tin,20,21\nWet,{},81\nDry,70,71\nWater content (%),{},20\n\n"
    content = (page.format(80, 20) + page.format(82, 24)).encode()
    mapping = b"""[[part]]
        test = "water content"
        each = "sample"
        [part.cells]
        "tin mass (g)" = "B1:C1, B6:C6"
        "tin and wet soil (g)" = "B2:C2, B7:C7"
        "tin and dry soil (g)" = "B3:C3, B8:C8" """
    audit = audit_workbooks([("a.csv", content)], {"form.toml": mapping})
    assert (audit.findings, list(audit.recomputed.values())) == ((), [2, 2])


def test_a_value_that_was_not_recalculated():
    form = moisture(Random(0))
    stale, value = form.value("E5"), form.value
    form.cells["C5"] += 3
    form.value = lambda cell: stale if cell == "E5" else value(cell)
    (fault,) = faults_of(form)
    assert (fault.cell.address, "not recalculated" in fault.cause) == ("E5", True)


def test_a_reference_that_lacks_its_dollar_signs():
    form = changed(compaction, 0, {"B6:F6": "=@5-@3"})
    form.line(span("C3:F3"), [4100, 4100, 4100, 4100])
    (fault,) = faults_of(form)
    assert (fault.cell.address, "B3 moved" in fault.cause) == ("C6", True)


def test_the_finding_gives_both_values_in_the_form_s_unit():
    form = changed(moisture, 0, {"B4:D4": [20, 80, 70], "E4": [16.7]})
    (fault,) = faults_of(form)
    assert (fault.stated, fault.recomputed, fault.unit) == (16.7, pytest.approx(20), "%")
    assert "typed over" in fault.check.message
