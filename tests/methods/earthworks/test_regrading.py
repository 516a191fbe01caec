import pytest
from pytest import approx

from support import ids, reduced


def sheet(test, *parts):
    return reduced("\n\n".join([f"test,{test}", *parts]).replace(";", "\n"))


def regraded(lines):
    curve = "sieve (mm),passing (%);50,100;20,80;5,50;0.75,35;0.075,20"
    return sheet("regrading", f"LL (%),35;PL (%),18;dry soil (g),1000;{lines}", curve)


@pytest.mark.parametrize(
    ("method", "fines", "masses"),
    [
        ("scalping", 40, [300, 300, 400]),
        ("replacement", 20, [400, 400, 200]),
        ("parallel", 35, [412.26, 237.74, 350]),  # 0.75 mm was 7.5 mm, at 58.8 %
    ],
)
def test_the_new_grading_and_its_batch(method, fines, masses):
    test = regraded(f"method,{method};smallest specimen dimension (mm),30")
    found = test.result
    assert (found.cut_size, found.oversize, found.fines) == (5, 50, approx(fines))
    assert [portion.mass for portion in found.batch] == approx(masses, abs=0.1)
    assert (found.original_symbol, found.group_symbol) == ("GC", "SC")
    assert ids(test, "warning") == {"regrading_changes_soil"}


@pytest.mark.parametrize(
    ("lines", "id"),
    [
        ("smallest specimen dimension (mm),300", "no_oversize"),
        ("smallest specimen dimension (mm),30;cut size (mm),20", "specimen_too_small"),
        ("smallest specimen dimension (mm),0.3", "no_cut_sieve"),
        ("smallest specimen dimension (mm),1;size ratio,10", "cannot_regrade"),
    ],
)
def test_regrading_checks(lines, id):
    assert id in ids(regraded(f"method,replacement;{lines}"))
