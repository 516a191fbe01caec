"""More sheets as they are typed, alone and with others. Every value is worked out by hand."""

import pytest
from pytest import approx

import khak

from support import check_of, ids, project_of, reduced
from support import khak as run


def text(name, lines):
    return "\n".join([f"test,{name}", *lines.split(";")])


def sheet(name, lines):
    return reduced(text(name, lines))


def said(test):
    return [str(check.message) for check in test.checks]


GAUGE = "wet density (kg/m3),water content (%)"
POINTS = "water content (%),dry density (Mg/m3);8,1.8;10,1.85;12,1.87;14,1.85;16,1.8"
PASTES = "blows,water content (%);35,38.539;25,40;15,42.218;"  # a flow index of 10
CLAY = "length (cm),10;diameter (cm),10;standpipe diameter (mm),5;temperature (C),20;"
K_CLAY = 9.298e-8  # (0.25 / 100) x 0.1 m / 600 s x ln 1.25
SUSPENSION = "dry soil (g),50;Gs,2.65;temperature (C),20;"
SAND = "length (cm),15;area (cm2),75;head (cm),25;"
FLASK = "flask and water (g),648;flask and water and soil (g),711;"
MOULD = "mould volume (cm3),1000;mould mass (g),4000;"


@pytest.mark.parametrize("name", ["nuclear gauge", "sand cone", "rubber balloon"])
@pytest.mark.parametrize(
    ("heading", "first", "second", "names"),
    [
        ("location", "North", "South", ["North", "South"]),
        ("depth (cm)", "30", "60", ["0.3 m", "0.6 m"]),
        ("sample", "S1", "S2", ["S1", "S2"]),
        ("test number", "7", "8", ["7", "8"]),
        ("test", "7", "8", ["7", "8"]),
        ("test name", "F7", "F8", ["F7", "F8"]),
        ("location,depth (m)", "North,0.3", "North,0.6", ["0.3 m", "0.6 m"]),
        ("position,depth (m)", "A,0.3", "A,0.6", ["A, 0.3 m", "A, 0.6 m"]),
    ],
)
def test_rows_at_different_places_are_judged_apart(name, heading, first, second, names):
    """95.4 and 94.7 %, whose mean would pass."""
    test = sheet(
        name,
        "max dry density (kg/m3),1900;required compaction (%),95;"
        f"{heading},{GAUGE};{first},2030,12;{second},2015,12",
    )
    assert ids(test, "warning") == {"requirement_not_met"}, said(test)
    found = [(row.position, row.meets_requirement) for row in test.result.positions]
    assert found == list(zip(names, [True, False], strict=True))


def test_two_tests_in_one_area_are_not_averaged():
    test = sheet("nuclear gauge", f"location,{GAUGE};N,2016,12;,2027.2,12;S,2128,12;S,2128,12")
    assert [row.position for row in test.result.positions] == ["N", "N", "S", "S"]
    assert [row.dry_density for row in test.result.positions] == approx([1.8, 1.81, 1.9, 1.9])


def test_tests_side_by_side_may_each_have_a_location():
    test = sheet("nuclear gauge", "location,N,S;wet density (kg/m3),2016,2128;w (%),12,12")
    found = {row.position: row.dry_density for row in test.result.positions}
    assert found == approx({"N": 1.8, "S": 1.9})


def test_one_location_down_a_column_is_the_sheets():
    test = sheet("nuclear gauge", f"location,depth (m),{GAUGE};Dam,1,2016,12;Dam,2,2128,12")
    assert (test.entry.header.location, test.entry.header.depth) == ("Dam", None)


@pytest.mark.parametrize(
    ("name", "lines", "standard", "effort", "status"),
    [
        ("Modified Proctor test", "", "ASTM D1557", "modified effort", "ok"),
        ("پروکتور اصلاح شده", "", "ASTM D1557", "modified effort", "ok"),
        ("compaction", "effort,modified;", "ASTM D1557", "modified effort", "ok"),
        ("modified proctor", "effort,heavy;", "ASTM D1557", "modified effort", "ok"),
        ("modified proctor", "standard,BS 1377;", "BS 1377", "modified effort", "ok"),
        ("modified proctor", "standard,ASTM D698;", "ASTM D698", "modified effort", "warning"),
        ("standard proctor", "", "ASTM D698", "standard effort", "ok"),
        ("standard proctor", "standard,ASTM D1557;", "ASTM D1557", "standard effort", "warning"),
    ],
)
def test_the_name_of_a_proctor_test_gives_its_effort(name, lines, standard, effort, status):
    test = sheet(name, lines + POINTS)
    assert (test.result.standard, test.result.effort, test.status) == (standard, effort, status)


def test_the_name_gives_the_effort_in_python_too():
    test = khak.reduce("modified proctor", water_content=[8, 10, 12], dry_density=[1.8, 1.9, 1.8])
    assert test.result.standard == "ASTM D1557"


@pytest.mark.parametrize(
    ("name", "lines", "expected"),
    [
        ("atterberg limits", f"{PASTES},20.2;,19.8", {"plasticity_index": 20}),
        ("atterberg limits", "LL (%),40;water content (%),20.2,19.8", {"plasticity_index": 20}),
        ("atterberg limits", f"{PASTES},NP", {"liquid_limit": 40, "non_plastic": True}),
        (
            "atterberg limits",
            "limit,blows,water content (%);LL,,NP;PL,,N.P.",
            {"liquid_limit": None, "non_plastic": True},
        ),
        *(
            ("falling head", f"{CLAY}{heads},time (s)" + 3 * f";{row}", {"permeability": K_CLAY})
            for heads, row in [
                ("h0 (cm),h1 (cm)", "100,80,600"),
                ("h1 (cm),h0 (cm)", "80,100,600"),
                ("h1 (cm),h2 (cm)", "100,80,600"),
                ("h0 (cm),h2 (cm)", "100,80,600"),
                ("initial head (cm),h1 (cm)", "100,80,600"),
                ("h1 (cm),h2 (cm),k (m/s)", "100,80,9.3e-8,600"),
                ("h1 (cm),h2 (cm),start,end", "100,80,23:55,00:05,600"),
            ]
        ),
    ],
)
def test_a_sound_sheet_gives_its_answer(name, lines, expected):
    test = sheet(name, lines)
    assert test.status == "ok", said(test)
    for key, value in expected.items():
        due = approx(value, rel=2e-4) if type(value) in (int, float) else value
        assert getattr(test.result, key) == due


@pytest.mark.parametrize(
    ("size", "enough"),
    [("No. 4", True), ("#4", True), ("3/4 in", False), ('3/8"', False), ("200", False)],
)
def test_the_largest_particle_may_be_named_as_a_sieve(size, enough):
    """120 g is enough up to 4.75 mm."""
    test = sheet("water content", f"largest particle,{size};wet mass (g),120;dry mass (g),100")
    assert test.result.water_content == approx(20)
    assert ("specimen_too_small" not in ids(test)) is enough


@pytest.mark.parametrize(
    "lines",
    [
        "time (min),reading,blank reading;2,1025,1005",
        "hydrometer type,151H;meniscus,0.5;time (min),reading,blank reading;2,1025,5",
        "hydrometer type,151H;meniscus,0.0005;time (min),reading,blank reading;2,1028,1.008",
        "hydrometer type,151H;time (min),reading,blank reading;2,23,1.003",
        "hydrometer type,151H;time (min),reading,blank reading;2,1.023,1003",
    ],
)
def test_a_151h_is_read_however_it_is_written(lines):
    """20 divisions are 20 x 2.65 / 1.65 g of the 50."""
    test = sheet("hydrometer", SUSPENSION + lines)
    assert test.status == "ok", said(test)
    assert test.result.points[0].passing == approx(64.24, abs=0.01)


@pytest.mark.parametrize(
    ("name", "lines", "check"),
    [
        ("modified proctor", f"effort,standard;{POINTS}", "several_values"),
        ("atterberg limits", f"{PASTES},20", "missing_value"),
        ("atterberg limits", f"{PASTES},20;,41", "missing_value"),
        ("atterberg limits", f"{PASTES},20;,NP", "contradictory_values"),
        ("atterberg limits", f"PL (%),20;{PASTES},NP", "contradictory_values"),
        ("falling head", f"{CLAY}h0 (cm),h1 (cm),h2 (cm),time (s);100,90,80,600", "repeated_label"),
        (
            "hydrometer",
            f"{SUSPENSION}hydrometer type,152H;time (min),reading;2,1028",
            "impossible_value",
        ),
        ("hydrometer", f"{SUSPENSION}time (min),reading;2,280", "impossible_value"),
    ],
)
def test_what_could_mean_two_things_is_refused(name, lines, check):
    assert ids(sheet(name, lines), "error") == {check}


@pytest.mark.parametrize(
    ("name", "lines", "right", "wrong"),
    [
        ("compaction", f"{MOULD}mould and soil (g),6000;w (%),10;wet soil (g),{{}}", 2000, 2100),
        ("compaction", f"{MOULD}wet soil (g),2000;w (%),10;bulk density (g/cm3),{{}}", 2, 2.1),
        ("specific gravity", f"{FLASK}dry soil (g),100;Gs,{{}}", 2.7, 2.6),
        (
            "specific gravity",
            f"{FLASK}dish mass (g),200;dish and dry soil (g),300;dry soil (g),{{}}",
            100,
            102,
        ),
        (
            "hydrometer",
            f"{SUSPENSION}start time,09:00;clock time,reading,time (min);09:30,25,{{}}",
            30,
            3,
        ),
        (
            "falling head",
            f"{CLAY}h1 (cm),100;h2 (cm),80;start time,09:00;end time,09:10;time (s),{{}}",
            600,
            10,
        ),
        ("falling head", f"{CLAY}h1 (cm),100;h2 (cm),80;time (s),600;k (m/s),{{}}", 9e-8, 9e-6),
        ("constant head", f"{SAND}time (s),60;volume (mL),300;flow rate (cm3/s),{{}}", 5, 6),
        ("constant head", f"{SAND}time (s),60;mass collected (g),300;volume (mL),{{}}", 300, 400),
        (
            "atterberg limits",
            "LL (%),40;PL (%),20;natural water content (%),{};limit,water content (%);natural,25",
            25,
            35,
        ),
        (
            "sand cone",
            f"{MOULD}w (%),10;dry density (g/cm3),1.8;"
            "mould and sand (g),calibration sand (g);5450,{}",
            1450,
            1540,
        ),
        (
            "water replacement",
            "wet soil (kg),200;w (%),5;water mass in ring (kg),20;water in ring (L),20;"
            "water mass in ring and pit (kg),120;water in ring and pit (L),{}",
            120,
            130,
        ),
        (
            "sieve",
            "dry soil (g),500;sieve,retained (g),cumulative (g);No. 4,50,50;No. 10,70,{}",
            120,
            170,
        ),
        (
            "sieve",
            "dry soil (g),500;sieve,sieve mass (g),sieve and soil (g),retained (g);2,400,450,{}",
            50,
            60,
        ),
        (
            "sieve",
            "wet soil (g),550;w (%),10;dry soil (g),{};sieve,retained (g);No. 4,50",
            500,
            550,
        ),
        (
            "sieve",
            "sieve,passing (%),cumulative percent retained (%);No. 4,90,10;No. 10,70,{}",
            30,
            20,
        ),
        (
            "regrading",
            "method,scalping;height (mm),20;diameter (mm),75;specimen size (mm),{};"
            "sieve,passing (%);1 in,100;No. 4,55;No. 8,50;No. 200,2",
            20,
            75,
        ),
        ("cbr", "CBR (%),10;height (mm),100;heave (mm),2;swell (%),{}", 2, 0.2),
        ("cbr", "CBR (%),10;initial dial (mm),1;final dial (mm),3;heave (mm),{}", 2, 3),
        ("cbr", f"CBR (%),10;{MOULD}mould and soil (g),6000;wet soil (g),{{}}", 2000, 2100),
        (
            "cbr",
            "ring constant (N/div),10;penetration (mm),ring reading,load (N);"
            "0,0,0;1.27,60,600;2.54,100,{};5.08,140,1400",
            1000,
            1200,
        ),
    ],
)
def test_two_ways_to_one_value_must_agree(name, lines, right, wrong):
    sound = sheet(name, lines.format(right))
    assert sound.result, said(sound)
    assert ids(sheet(name, lines.format(wrong)), "error") == {"contradictory_values"}


@pytest.mark.parametrize(
    ("oversize", "relative"),
    [
        ("oversize (%),4;", 100 * 1.9 / 1.87),
        ("oversize (%),20;oversize specific gravity,2.6;", 190 * (0.8 / 1.87 + 0.2 / 2.6)),
        ("oversize (%),20;", None),
        ("oversize (%),45;oversize specific gravity,2.6;", None),
    ],
)
def test_a_stony_fill_is_never_held_against_the_maximum_of_its_fine_part(oversize, relative):
    _proctor, field = project_of(
        text("compaction", f"test name,A;{oversize}{POINTS}"),
        text("nuclear gauge", f"compaction test,A;required compaction (%),95;{GAUGE};2090,10"),
    ).tests
    assert field.result.relative_compaction == (relative and approx(relative))
    assert field.result.meets_requirement is (relative and True)
    assert ("no_maximum" in ids(field)) is (relative is None)


@pytest.mark.parametrize(
    ("own", "gravity"),
    [
        # Weighed today at 30 C: 100 / 37, times 0.99565 / 0.99821.
        ("flask and water (g),648;", 2.6958),
        # Listed at 20 C: 500 cm3 of water weigh 1.28 g less at 30 C.
        ("", 2.6958),
        ("flask and water (g),649.28;", 2.6958),
    ],
)
def test_a_listed_calibration_temperature_goes_with_the_listed_weighing(own, gravity):
    (test,) = project_of(
        text(
            "equipment",
            "flask,flask volume (cm3),flask and water (g),calibration temperature (C);"
            "F1,500,649.28,20",
        ),
        text(
            "specific gravity",
            f"flask,F1;temperature (C),30;{own}flask and water and soil (g),711;dry soil (g),100",
        ),
    ).tests
    assert test.result.specific_gravity == approx(gravity, abs=1e-3)


def test_a_sheets_own_ring_calibration_comes_before_a_listed_constant():
    """1335 N on 3 in2 is 100 psi."""
    (test,) = project_of(
        text("equipment", "proving ring,ring constant (N/div);R1,20"),
        text(
            "cbr",
            "proving ring,R1;calibration reading,calibration load (N);100,1335;200,2670;;"
            "penetration (in),ring reading;0.025,40;0.05,70;0.075,90;0.1,100;0.2,140",
        ),
    ).tests
    assert test.result.cbr == approx(10, abs=0.02)


@pytest.mark.parametrize(
    ("days", "outcome"),
    [
        (["A,2090,10;B,2090,10"], "pass"),
        (["A,2090,10;B,2090,"], "not tested"),  # B's tin is still in the oven
        (["A,1870,10;B,2400,20"], "fail"),  # B is beyond saturation, and A fails all the same
        (["A,1870,10;B,2400,20", "C,2090,10"], "fail"),
        (["A,2400,20", "C,2090,10"], "not tested"),
        (["A,heavy,10", "C,2090,10"], "not tested"),
    ],
)
def test_a_fill_passes_its_specification_only_if_every_position_does(days, outcome):
    head = f"location,Dam;max dry density (kg/m3),1900;Gs,2.7;position,{GAUGE};"
    (sample,) = project_of(
        text("specification", "result,least;relative compaction,95"),
        *(text("nuclear gauge", head + rows) for rows in days),
    ).samples
    assert [finding.outcome for finding in sample.verdicts[0].findings] == [outcome]


def test_a_water_content_beside_an_oven_dry_mass_is_said_to_be_unused():
    test = sheet("hydrometer", f"{SUSPENSION}hygroscopic water (%),3;time (min),reading;2,25")
    assert (test.result.dry_soil, "unused_value" in ids(test)) == (50, True)


def test_the_template_of_a_modified_proctor_prints_its_standard(tmp_path):
    run("template", "modified", "proctor", "-o", tmp_path / "blank.csv")
    assert "standard,ASTM D1557" in (tmp_path / "blank.csv").read_text(encoding="utf-8")


def test_a_bulk_density_beside_the_weighings_must_agree_with_them():
    lines = "volume (cm3),100;wet soil (g),200;w (%),20;bulk density (g/cm3),"
    assert sheet("density", lines + "2.0").status == "ok"
    assert ids(sheet("density", lines + "1.8"), "warning") == {"state_disagrees"}


def test_threads_that_were_not_named_are_noted():
    test = sheet("atterberg limits", f"{PASTES},20.2;,19.8")
    assert check_of(test, "assumed").cell.address == "B6"
