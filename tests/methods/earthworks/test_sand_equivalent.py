import pytest

from support import check_of, ids, reduced


def trials(clay, sand, *more, column="sand reading"):
    lines = ["test,sand equivalent", f"clay reading (in),{clay}", f"{column} (in),{sand}", *more]
    return reduced("\n".join(lines))


@pytest.mark.parametrize(
    ("clay", "sand", "value"),
    [
        (8.0, 3.3, 42),  # 41.25 is 41.3, which goes up
        (10.0, 4.1, 41),  # whole already
        (13.9, 5.7, 41),  # 41.007 is 41.0
        (7.95, 3.22, 42),  # read as 8.0 and 3.3
    ],
)
def test_each_step_rounds_as_the_standard_does(clay, sand, value):
    assert trials(clay, sand).result.sand_equivalent == value
    assert trials(clay, sand + 10, column="foot reading").result.sand_equivalent == value


def test_the_mean_goes_up_too():
    test = reduced("test,sand equivalent\nsand equivalent (%),42,44,41")
    assert (test.result.sand_equivalent, test.checks) == (43, ())


def test_a_stray_trial_is_named():
    test = trials("10,10,10", "4.1,5.5,4.2")
    assert (test.status, check_of(test, "trials_disagree").cell.address) == ("repeat", "C3")


@pytest.mark.parametrize(("use", "checks"), [("base", set()), ("asphalt", {"below_usual_least"})])
def test_the_usual_least_value_for_a_use(use, checks):
    assert ids(trials("10,10,10", "3,3,3", f"intended use,{use}")) == checks


def test_one_trial_in_a_cold_solution():
    assert ids(trials(10, 3, "temperature (C),15")) == {"too_few_trials", "solution_temperature"}


@pytest.mark.parametrize(("sand", "column"), [(12.4, "sand reading"), (2.4, "foot reading")])
def test_the_foots_ten_inches_in_the_wrong_place(sand, column):
    assert check_of(trials(11.5, sand, column=column), "impossible_value").cell.address == "B3"
