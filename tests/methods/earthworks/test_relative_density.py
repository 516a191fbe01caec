import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from support import check_of, ids, project_of, reduced

STATES = "test,relative density\nspecific gravity,2.65\nmax void ratio,0.9\nmin void ratio,0.4\n"
MOULD = "test,relative density\nmould volume (cm3),2000\nmould mass (g),3000\n"


@given(st.floats(0.4, 0.9))
def test_densities_and_void_ratios_agree(voids):
    found = reduced(f"{STATES}field dry density (Mg/m3),{2.65 / (1 + voids)}").result
    assert found.relative_density == approx(100 * (0.9 - voids) / 0.5, abs=1e-9)


@pytest.mark.parametrize(
    ("percent", "name"),
    [(15.4, "very loose"), (16, "loose"), (50, "loose"), (70, "medium dense"), (86, "very dense")],
)
def test_compactness_is_of_the_value_as_reported(percent, name):
    assert reduced(f"{STATES}field void ratio,{0.9 - percent / 200}").result.compactness == name


def test_a_field_density_outside_the_two_states_is_not_clipped():
    test = reduced(f"{STATES}field void ratio,0.35\nfines (%),20")
    assert test.result.relative_density == approx(110)
    assert ids(test, "warning") == {"outside_index_densities", "too_many_fines"}


def test_a_loose_filling_that_is_vibrated_down():
    rows = "mould height (mm),150\nmould and loose soil (g),5800,5800\nsettlement (mm),30,30"
    test = reduced(MOULD + rows)
    assert (test.result.min_dry_density, test.result.max_dry_density) == approx((1.4, 1.75))
    assert (test.result.relative_density, test.status) == (None, "ok")


def test_a_stray_filling_is_named():
    rows = "mould and loose soil (g),5800,5805,5900\nmould and dense soil (g),6500,6510"
    test = reduced(MOULD + rows)
    assert (test.status, check_of(test, "trials_disagree").cell.address) == ("repeat", "D4")


def test_one_state_alone_is_reported():
    test = reduced("test,relative density\nmax dry density (Mg/m3),1.8")
    assert (test.result.max_dry_density, test.status) == (1.8, "warning")


def test_swapped_states_are_an_error():
    rows = "mould and loose soil (g),6500\nmould and dense soil (g),5800"
    assert ids(reduced(MOULD + rows), "error") == {"impossible_value"}


def test_the_field_density_comes_from_the_samples_field_test():
    field = "test,sand cone\nsample,A\ndry density (Mg/m3),1.65625"
    assert project_of(f"{STATES}sample,A", field).tests[0].result.relative_density == approx(60)
