"""A result against the words that describe its soil."""

import pytest

from support import ids, project_of

FLOW = "constant head\npermeability (m/s),{}"
FINES = "sieve\nsieve (mm),passing (%)\n4.75,100\n0.425,80\n0.075,{}"

SHEAR = "unconfined compression\ncompressive strength (kPa),{}"


@pytest.mark.parametrize(
    ("description", "sheet", "sound", "unlike"),
    [
        ("Firm brown CLAY", FLOW, 9e-6, 2e-5),
        ("Grey SAND", FLOW, 2e-8, 5e-9),
        ("Uniform fine sand", FLOW, 2e-6, 5e-7),
        ("Clean coarse sand", FLOW, 2e-5, 5e-6),
        ("ماسه متوسط یکنواخت", FLOW, 2e-5, 5e-6),
        ("Washed gravel", FINES, 24, 26),
        ("Firm brown CLAY", SHEAR, 22, 18),
        ("Firm brown CLAY", SHEAR, 590, 610),
        ("Very soft silty clay", SHEAR, 290, 310),
        ("Soft to firm clay", SHEAR, 590, 610),
        ("رس سفت", SHEAR, 42, 38),
    ],
)
def test_a_result_that_the_description_rules_out_is_doubted(description, sheet, sound, unlike):
    tests = [
        project_of(f"description,{description}\ntest,{sheet.format(value)}").tests[0]
        for value in (sound, unlike)
    ]
    assert ["unlike_description" in ids(test) for test in tests] == [False, True]


@pytest.mark.parametrize(
    ("description", "sheet"),
    [
        ("Uniform silty sand", FINES.format(45)),
        ("Sand and bentonite", FLOW.format(1e-10)),
        ("Sand (SC)", FLOW.format(1e-9)),
        ("Clay with bands of sand", FLOW.format(1e-4)),
        ("ماسه رس دار", FLOW.format(1e-9)),
        ("Stiff clay; remoulded", SHEAR.format(10)),
        ("Soft rock with clay", SHEAR.format(900)),
    ],
)
def test_a_mixed_soil_may_give_any_result(description, sheet):
    (test,) = project_of(f"description,{description}\ntest,{sheet}").tests
    assert test.result and "unlike_description" not in ids(test)
