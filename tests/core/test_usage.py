import pickle

from khak.core.readings import Row, quantity
from khak.core.text import Text
from khak.core.usage import Usage

from support import check_of, ids, project_of, reduced


class Weighing(Row):
    mass: float | None = quantity(Text("mass"), "g", Text("Of the soil."))
    tare: float | None = quantity(Text("tare"), "g", Text("Of the tin."))


def unused(usage):
    return [check.message.values["label"] for check in usage.checks()]


def test_a_number_is_used_when_it_is_read_from_any_copy():
    usage, row = Usage(), Weighing(mass=80.0, tare=20.0)
    watched = usage.watch(row, row)
    assert unused(usage) == ["mass", "tare"]
    assert watched.changed(tare=1.0).mass == 80
    assert unused(usage) == ["tare"]
    assert pickle.loads(pickle.dumps(watched)).tare == 20


def test_a_tare_beside_net_masses_is_named():
    test = reduced("test,water content\nTare (g),20\nWet weight (g),80\nDry weight (g),70")
    check = check_of(test, "unused_value")
    assert (check.level, check.cell.address) == ("warning", "B2")


def test_a_value_from_the_equipment_sheet_need_not_be_used():
    sheet = "test,water content\ntin,tin mass (g),wet soil (g),dry soil (g)\n1,,60,50"
    (test,) = project_of(sheet, "test,equipment\ntin,tin mass (g)\n1,20").tests
    assert (test.result.water_content, ids(test, "warning")) == (20, set())


def test_an_unused_number_is_a_warning_beside_another_that_does_not_explain_it():
    test = reduced(
        "test,water content\nmaximum particle size (mm),20\n"
        "Tare (g),20\nWet weight (g),80\nDry weight (g),70"
    )
    assert ids(test, "warning") == {"specimen_too_small", "unused_value"}
