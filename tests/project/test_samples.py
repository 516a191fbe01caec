"""What the tests of one sample lend each other, and the checks between them."""

import pytest

from support import check_of, ids, project_of

CURVE = "water content (%),dry density (Mg/m3)\n8,1.78\n10,1.87\n12,1.9\n14,1.87\n16,1.78"
HERE = "location,TP1\nsample,B2\ndepth (m),1.5"


def gravity(value="2.70", where=HERE):
    return f"test,specific gravity\n{where}\nspecific gravity,{value}"


def compaction(*lines, where=HERE):
    return "\n".join(["test,compaction", where, *lines, CURVE])


def test_a_borrowed_value_says_where_it_came_from():
    test = project_of(compaction(), gravity()).tests[0]
    assert test.result.specific_gravity == 2.7
    assert "2.csv" in check_of(test, "borrowed").message


def test_names_match_whatever_the_keyboard_and_the_unit():
    where = "location,tp ۱\nsample,b2\ndepth (cm),150"
    assert project_of(compaction(where=where), gravity()).tests[0].result.specific_gravity == 2.7


@pytest.mark.parametrize(
    ("own", "other"),
    [
        (HERE, HERE.replace("1.5", "2.5")),
        ("", ""),
        (HERE + "\nproject,North", HERE + "\nproject,South"),
        (HERE + "\nadditive content (%),4", HERE),
    ],
)
def test_nothing_is_lent_between_samples(own, other):
    test = project_of(compaction(where=own), gravity(where=other)).tests[0]
    assert test.result.specific_gravity is None


def test_samples_that_are_kept_apart_say_why():
    sheets = compaction("sample type,B"), gravity(where=HERE + "\nsample type,D")
    one, _other = project_of(*sheets).samples
    assert "sample type" in check_of(one, "kept_apart").message


def test_a_sound_lender_comes_before_one_to_be_repeated():
    unsound = gravity("2.50,2.80")
    assert "borrowed" in ids(project_of(compaction(), unsound).tests[0], "warning")
    assert project_of(compaction(), unsound, gravity()).tests[0].result.specific_gravity == 2.7


def test_the_project_sheet_gives_a_default_and_says_so():
    test = project_of(compaction(), "test,project\nspecific gravity,2.66").tests[0]
    assert test.result.specific_gravity == 2.66
    assert "assumed" in ids(test, "note")


def test_a_fault_in_khak_stays_with_its_sheet(monkeypatch):
    monkeypatch.setattr("khak.curves.compaction.CompactionCurve", lambda *points: [][0])
    with pytest.warns(RuntimeWarning, match="IndexError"):
        broken, sound = project_of(compaction(), gravity()).tests
    assert (ids(broken, "error"), sound.result.specific_gravity) == ({"failure"}, 2.7)


def test_a_bad_sheet_stops_no_other():
    project = project_of("test,compaction\nmould mass (g),heavy", gravity())
    assert [test.status == "error" for test in project.tests] == [True, False]


@pytest.mark.parametrize(("own", "differs"), [(2.71, False), (2.65, True)])
def test_two_specific_gravities(own, differs):
    (sample,) = project_of(compaction(f"specific gravity,{own}"), gravity()).samples
    assert ("specific_gravity_differs" in ids(sample)) == differs


@pytest.mark.parametrize(("liquid_limit", "differs"), [(40, False), (70, True)])
def test_the_visual_class_against_the_measured(liquid_limit, differs):
    seen = "gravel (%),0\nsand (%),10\nfines (%),90\n"
    seen += "dry strength,medium\ndilatancy,none\ntoughness,medium"
    (sample,) = project_of(
        f"test,visual description\n{HERE}\n{seen}",
        f"test,sieve\n{HERE}\nsieve (mm),passing (%)\n4.75,100\n0.075,90",
        f"test,atterberg limits\n{HERE}\nliquid limit (%),{liquid_limit}\nplastic limit (%),20",
    ).samples
    assert ("visual_class_differs" in ids(sample)) == differs


@pytest.mark.parametrize(("water", "too_wet"), [(29, False), (36, True)])
def test_the_natural_water_content_against_saturation(water, too_wet):
    # Saturated at w = 0.8 / 2.7 = 29.6 %.
    oedometer = "initial void ratio,0.8\nstress (kPa),void ratio\n25,0.79\n50,0.78\n100,0.75"
    (sample,) = project_of(
        f"test,water content\n{HERE}\nwater content (%),{water}",
        f"test,oedometer\n{HERE}\n{oedometer}",
        gravity(),
    ).samples
    assert ("wetter_than_saturated" in ids(sample)) == too_wet
