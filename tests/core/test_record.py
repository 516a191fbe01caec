import dataclasses
import pickle

import pytest

from khak.core.readings import Row, quantity
from khak.core.text import Text


class Weighing(Row):
    tin: str
    mass: float | None = quantity(Text("mass"), "g", Text("Of the tin."))


def test_a_record_has_its_defaults_and_cannot_be_changed_in_place():
    one, other = Weighing(tin="1"), Weighing(tin="2")
    assert (one.mass, one.cells, one.cells is other.cells) == (None, {}, False)
    with pytest.raises(dataclasses.FrozenInstanceError):
        one.mass = 20.0
    assert (repr(one.changed(mass=20.0)), one.mass) == ("Weighing(mass=20.0)", None)


@pytest.mark.parametrize(("values", "named"), [({}, "tin"), ({"tin": "1", "mas": 2}, "mas")])
def test_a_missing_or_unknown_field_is_named(values, named):
    with pytest.raises(TypeError, match=named):
        Weighing(**values)


def test_a_record_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(Row(cells={"mass": None}))).cells == {"mass": None}


@pytest.mark.parametrize("ask", ["cell", "need", "missing"])
def test_a_wrong_field_name_fails_at_once(ask):
    with pytest.raises((AttributeError, KeyError), match="mas"):
        getattr(Weighing(tin="1"), ask)("mas")
