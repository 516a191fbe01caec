"""Every value that is given takes part in the answer, or is named."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from khak.calculator.topics import TOPICS
from khak.core.readings import every_field
from khak.core.results import output_tables_of, outputs_of
from khak.reader.calculation import calculate
from khak.reader.labels.known import labels_of
from khak.reader.single_file import read_entry

from saving import rows_of, xlsx
from support import check_of, ids

EXAMPLES = [(topic, example) for topic in TOPICS.values() for example in topic.examples]


def calc(line):
    topic, *values = line.split()
    return calculate(TOPICS[topic], [value.split("=") for value in values])


def unused(test):
    return {(c.message.values["label"], c.level) for c in test.checks if c.id == "unused_value"}


def test_a_dry_unit_weight_holds_above_the_water():
    test = calc("stress thickness=9m gamma_d=16kN/m3 gamma_sat=20kN/m3 z_w=3m h_c=1m z=8m")
    assert test.result.effective_stress == pytest.approx(2 * 16 + 6 * 20 - 5 * 9.807, abs=0.01)
    assert not unused(test)


CLAY = "settlement thickness=2m load=100kPa"
INDICES = f"{CLAY} e=1 Cc=0.3 sigma0=50kPa"


@pytest.mark.parametrize(
    ("line", "label", "level"),
    [
        (f"{CLAY} mv=0.4 Cc=0.3", "compression index", "warning"),
        (f"{INDICES} Cr=0.05 sigma_p=80kPa OCR=3", "overconsolidation ratio", "warning"),
        (f"{INDICES} e0=1.5", "initial void ratio", "warning"),
        (f"{INDICES} z_w=1m", "water table", "warning"),
        (f"{INDICES} Cr=0.05", "recompression index", "note"),
        ("stress thickness=4m rho=1.8 rho_sat=2 z_w=0m", "bulk density", "note"),
        ("stress thickness=4m rho=1.8 z_e=2m", "excavation depth", "note"),
    ],
)
def test_a_value_that_takes_no_part_is_named(line, label, level):
    assert unused(calc(line)) == {(label, level)}


@pytest.mark.parametrize(("topic", "example"), EXAMPLES)
def test_the_examples_get_no_such_check(topic, example):
    assert "unused_value" not in ids(calc(f"{topic.name} {example}"))


def test_a_name_that_is_typed_twice_is_refused():
    assert calc("phase w=15% w=20% Gs=2.7 S=100%").result is None


def test_what_a_sheet_of_layers_loses_is_named(tmp_path):
    layers = rows_of("water table (m),1\n\nthickness (m),bulk density (Mg/m3)\n4,2")
    (path := tmp_path / "a.xlsx").write_bytes(xlsx({"A": layers, "B": [["capillary rise (m)", 1]]}))
    topic = TOPICS["stress"]
    test = calculate(topic, [("z_w", "2m")], read_entry(path, topic).sheet)
    assert check_of(test, "replaced_value").cell.address == "B1"
    assert check_of(test, "unused_worksheets").level == "warning"


def found(record, but):
    """The outputs, less the one that only repeats the given value."""
    values = [getattr(record, n) for n, out in outputs_of(type(record)).items() if out.label != but]
    tables = [getattr(record, name) for name in output_tables_of(type(record))]
    return values, [found(row, None) for rows in tables for row in rows]


@settings(max_examples=100)
@given(data=st.data(), size=st.sampled_from([0.4, 1.5, 2.6, 20]))
def test_any_value_added_to_an_example_changes_the_answer_or_is_named(data, size):
    topic, example = data.draw(st.sampled_from(EXAMPLES))
    numbers = [field for field in every_field(topic.readings) if field.kind == "number"]
    field = data.draw(st.sampled_from([field for field in numbers if field.symbol]))
    typed = [value.split("=") for value in example.split()]
    others = [pair for pair in typed if labels_of(topic).find(pair[0]) != field.label]
    one, other = (
        calculate(topic, [*others, (field.symbol, f"{value} {field.unit}")])
        for value in (size, 0.8 * size)
    )
    if one.result and other.result and "too_few_knowns" not in ids(one):
        is_named = field.label in {label for label, _level in unused(one)}
        assert is_named or found(one.result, field.label) != found(other.result, field.label)
