import pytest
from pytest import approx

from support import check_of, ids, project_of, reduced

INCHES = (0, 0.025, 0.05, 0.075, 0.1, 0.125, 0.15, 0.175, 0.2, 0.3, 0.4, 0.5)
SOUND = (0, 130, 220, 280, 330, 365, 395, 420, 440, 500, 540, 570)
SOFT_START = (0, 30, 120, 270, 420, 570, 690, 780, 850, 1020, 1110, 1170)  # straight from 0.03 in
MOULDS = """
    test,cbr
    max dry density (Mg/m3),2.0
    required compaction (%),{required}
    blows per layer,dry density (Mg/m3),CBR (%)
    56,2.0,30
    10,1.8,10
    25,1.88,{middle}
"""


def sheet(loads, *lines, column="load (lbf)", inches=INCHES):
    rows = [f"{x},{load}" for x, load in zip(inches, loads, strict=False)]
    return "\n".join(["test,cbr", *lines, f"penetration (in),{column}", *rows])


def test_astm_reads_1000_and_1500_psi_on_three_square_inches():
    test = reduced(sheet(SOUND))
    found = test.result
    assert (found.cbr, found.cbr_first, found.cbr_second) == approx((11, 11, 440 / 45))
    assert (found.origin_shift, found.rating, test.status) == (0, "fair", "ok")
    assert "assumed" in ids(test, "note")


def test_a_stress_and_a_ring_give_what_the_load_gives():
    by_stress = sheet([load / 3 for load in SOUND], column="stress (psi)")
    by_ring = sheet(
        [load / 5 for load in SOUND], "ring constant (lbf/div),5", column="ring reading"
    )
    assert [reduced(text).result.cbr for text in (by_stress, by_ring)] == approx([11, 11])


def test_a_greater_second_ratio_governs_only_in_the_repeat():
    loads = [1800 * x**0.8 for x in INCHES]
    first, again = reduced(sheet(loads)), reduced(sheet(loads, "repeat test,yes"))
    assert (first.status, first.result.cbr) == ("repeat", approx(60 * 0.1**0.8))
    assert (again.status, again.result.cbr) == ("ok", approx(40 * 0.2**0.8))
    assert "second_penetration_governs" in ids(first, "repeat") & ids(again, "note")


@pytest.mark.parametrize("standard", ["BS 1377-4", "EN 13286-47"])
def test_bs_takes_the_higher_ratio_of_forces(standard):
    test = reduced(f"""
        test,cbr
        standard,{standard}
        penetration (mm),0,1.25,2.5,3.75,5,7.5
        load (kN),0,0.8,1.32,1.8,2.2,2.6
    """)
    assert (test.result.cbr_first, test.result.cbr, test.status) == (approx(10), approx(11), "ok")


def test_the_correction_is_drawn_and_can_be_dragged():
    test = reduced(sheet(SOFT_START))
    chart = test.charts()[0]
    (handle,) = chart.handles
    (tangent,) = (trace for trace in chart.traces if trace.style == "construction")
    assert (handle.x, handle.x_field, handle.key) == (approx(0.762), "origin_shift", "1")
    assert (tangent.x[0], tangent.y[0]) == (approx(0.762), 0)


@pytest.mark.parametrize(("shift", "cbr"), [(0, 14), (0.025, 19)])
def test_the_correction_can_be_overridden(shift, cbr):
    test = reduced(sheet(SOFT_START, f"origin shift (in),{shift}"))
    assert test.result.cbr_first == approx(cbr)
    assert "overridden" in ids(test)
    assert "origin_corrected" not in ids(test)


def test_a_short_curve_is_not_extended():
    test = reduced(sheet(SOUND[:7]))
    assert (test.result.cbr, test.result.cbr_second) == (approx(11), None)
    assert ids(test, "warning") == {"penetration_too_short"}


def test_swell_and_density_from_the_bench():
    lines = (
        "mould volume (cm3),2124\nmould mass (g),7000\nmould and soil (g),11460.4\n"
        "water content (%),12\nheight (mm),120\nsurcharge (kg),4\n"
        "soaking time (h),0,24,48\nswell dial (mm),1.0,2.0,2.8"
    )
    test = reduced(sheet(SOUND, lines))
    assert (test.result.swell, test.result.dry_density) == approx((1.5, 1.875))
    assert test.result.soaked is True
    assert ids(test, "warning") == {"soak_too_short", "surcharge_too_light"}


def test_three_moulds_give_the_cbr_at_a_relative_compaction():
    test = reduced(MOULDS.format(required=95, middle=18))
    assert (test.result.cbr, test.result.dry_density, test.status) == (approx(20), 1.9, "ok")


def test_moulds_are_never_extrapolated_and_a_falling_cbr_is_doubted():
    test = reduced(MOULDS.format(required=88, middle=8))
    assert (test.result.cbr, test.result.rating) == (None, None)
    assert ids(test, "warning") == {"compaction_not_bracketed", "cbr_falls_with_density"}


def test_the_maximum_comes_from_the_samples_compaction_test():
    moulds = MOULDS.format(required=97, middle=18).replace(
        "max dry density (Mg/m3),2.0", "sample,A"
    )
    proctor = "test,compaction\nsample,A\nmax dry density (Mg/m3),2\noptimum water content (%),9"
    assert project_of(moulds, proctor).tests[0].result.cbr == approx(24)


def test_one_mould_does_not_pass_for_the_required_compaction():
    test = reduced(sheet(SOUND, "required compaction (%),95"))
    assert ids(test, "warning") == {"too_few_specimens"}


@pytest.mark.parametrize(("top", "base", "cbr"), [(2.7, 2.3, 2.5), (33, 43, 33)])
def test_two_faces_are_averaged_only_if_they_agree(top, base, cbr):
    test = reduced(f"""
        test,cbr
        standard,BS 1377
        water content (%),13.4
        bulk density (Mg/m3),2.21
        face,CBR (%)
        top,{top}
        base,{base}
    """)
    assert (test.result.cbr, test.result.dry_density) == approx((cbr, 2.21 / 1.134))
    assert test.status == "ok"


@pytest.mark.parametrize(
    ("cbr", "rating"),
    [(5.04, "very poor"), (5.1, "poor"), (20, "fair"), (70, "very good"), (71, "excellent")],
)
def test_a_value_alone_is_rated_as_reported(cbr, rating):
    assert reduced(f"test,cbr\nCBR (%),{cbr}").result.rating == rating


@pytest.mark.parametrize(
    ("text", "fault", "cell"),
    [
        (sheet(SOUND, inches=(0, 0.05, 0.025, 0.1)), "impossible_value", "A5"),
        (sheet([-load for load in SOUND]), "impossible_value", "B14"),
        (sheet(SOUND, "CBR (%),15"), "contradictory_values", "B2"),
    ],
)
def test_a_fault_names_its_cell(text, fault, cell):
    test = reduced(text)
    assert (test.status, check_of(test, fault).cell.address) == ("error", cell)


def test_doubtful_readings_are_warned_of():
    test = reduced(sheet((0, 130, 220, 280, 330, 250, 300, 320, 330), "piston diameter (mm),40"))
    assert ids(test, "warning") == {"load_falls", "wrong_piston"}


def test_the_rows_of_a_blank_form_that_were_not_used_do_no_harm():
    test = reduced("""
        test,cbr
        specimen,penetration (in),load (lbf)
        1,0,0
        ,0.05,220
        ,0.075,
        ,0.1,330
        ,0.15,395
        ,0.2,440
        ,0.3,
        2,0,
        ,0.1,
        specimen,soaking time (h),swell dial (mm)
        1,0,
        ,96,
    """)
    assert (test.result.cbr, len(test.result.specimens), test.status) == (approx(11), 1, "ok")
    assert test.result.soaked is None
