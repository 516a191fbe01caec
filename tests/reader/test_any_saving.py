"""Any sheet, however it is saved, gives the same readings; any bytes give no traceback."""

import csv
import io
import re
from functools import cache
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import khak
from khak.core.cells import Number
from khak.core.checks import Check
from khak.core.text import Text
from khak.core.units import alternatives, convert
from khak.language.locale import Locale
from khak.project.assembly import assemble
from khak.reader.discover.paths import sheets_in
from khak.reader.labels.columns import name_columns
from khak.reader.labels.known import labels_of
from khak.reader.read import entry_of
from khak.reader.values.parse import parse_cells
from khak.templates.filled import workbook_of
from khak.templates.workbook import csv_bytes

from saving import FORMATS, faults, flat, read, rows_of

PACKAGE = Path(khak.__file__).parent
SHEETS = sorted((*PACKAGE.glob("demo/*.csv"), *PACKAGE.glob("validation/cases/*.csv")))
DOUBTS = {"ambiguous_number", "ambiguous_sieve"}


@cache
def clean(path):
    return read(path.read_bytes(), path.name)


entries = st.sampled_from(SHEETS).map(clean).filter(lambda entry: entry.readings is not None)


def everything(entry):
    return flat(entry.readings) | flat(entry.header, "header.") | {"header.sheet_format": 1}


def about(value):
    return pytest.approx(value, rel=1e-9, abs=1e-9) if isinstance(value, float) else value


def cells(sheet):
    return [(column.label, column.unit, list(column.values)) for column in sheet.columns()]


@st.composite
def retyped(draw, entry):
    """The sheet's rows in other units, labels, digits and marks, and moved about."""
    fields, locale = labels_of(entry.sheet_type).fields, Locale(draw(st.sampled_from(["en", "fa"])))
    mark = draw(st.sampled_from(".,/٫"))
    digits = str.maketrans(
        "0123456789", draw(st.sampled_from(["0123456789", "۰۱۲۳۴۵۶۷۸۹", "٠١٢٣٤٥٦٧٨٩"]))
    )
    case, around = (
        draw(st.sampled_from([str, str.upper, str.title])),
        draw(st.sampled_from(["", " ", "\xa0", "\u200f"])),
    )

    def column(old):
        field, unit, values = fields.get(old.label), old.unit, list(old.values)
        plain = all(v is None or re.fullmatch(r"-?[\d.]+", str(v)) for v in values)
        if field and field.kind == "number" and plain:
            unit = draw(st.sampled_from(alternatives(unit))) if unit else None
            numbers = [v and convert(float(str(v)), old.unit or "", unit or "") for v in values]
            values = [
                None if n is None else f"{n:.13g}".replace(".", mark).translate(digits)
                for n in numbers
            ]
        label = case(locale.format(old.label)) + (f" ({unit})" if unit else "")
        return [cell and f"{around}{cell}{around}" for cell in (label, *values)]

    rows = [column(line) for line in entry.sheet.lines]
    for table in entry.sheet.tables:
        columns = draw(st.permutations([column(old) for old in table]))
        rows += [[]] * draw(st.integers(0, 2)) + [list(row) for row in zip(*columns, strict=True)]
    indent = [None] * draw(st.integers(0, 2))
    return [
        indent + row for row in [["Soil laboratory, form 7"], []] * draw(st.integers(0, 1)) + rows
    ]


@st.composite
def saved(draw, rows):
    if format := draw(st.sampled_from([None, None, None, None, *FORMATS])):
        return FORMATS[format](rows)
    separator, ending = draw(st.sampled_from(",;\t")), draw(st.sampled_from(["\n", "\r\n", "\r"]))
    text = io.StringIO(newline="")
    text.write(draw(st.sampled_from(["", f"sep={separator}{ending}"])))
    quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(rows)
    return text.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])))


@settings(max_examples=100)
@given(entries, st.data())
def test_any_sheet_saved_in_any_way_gives_the_same_readings_or_names_an_ambiguity(entry, data):
    again = read(data.draw(saved(data.draw(retyped(entry)))))
    if again.readings is None:
        assert {fault for fault, _cell in faults(again)} <= DOUBTS
    else:
        assert everything(again) == {k: about(v) for k, v in everything(entry).items()}
        assert {fault for fault, _cell in faults(again)} == {
            fault for fault, _cell in faults(entry)
        }
    twice = parse_cells(name_columns(again.sheet, again.sheet_type), again.sheet_type)
    assert (cells(twice), twice.checks) == (cells(again.sheet), again.sheet.checks)


@pytest.mark.parametrize("language", ["en", "fa"])
def test_written_sheets_read_back(language):
    before = [entry for entry in map(clean, SHEETS) if entry.readings]
    book = workbook_of([entry.sheet for entry in before], language)
    for entry, sheet in zip(before, sheets_in([("a.xlsx", book)]), strict=True):
        assert everything(entry_of(sheet)) == everything(entry)


@pytest.mark.parametrize(
    "words", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "{=1}", "http://a.b", "007", "<r>a</r>"]
)
def test_text_stays_text(words):
    sheet = read(f"test,water content\nsample,{words}\ntin mass (g),17.50\nw (%),16").sheet
    book = workbook_of([sheet])
    page = openpyxl.load_workbook(io.BytesIO(book)).active
    assert (page["B3"].data_type, page["B3"].hyperlink) == ("s", None)
    text = csv_bytes([["test", "water content"], ["sample", words], ["w (%)", "16"]])
    assert rows_of(text.decode(), typed=False)[1][1][0] not in "=+-@"
    assert read(text).header.sample == words
    again = read(book)
    assert (again.header.sample, *again.sheet.lines[3].values) == (words, Number(17.5, "17.50"))


def test_an_ambiguous_cell_stays_refused_when_the_sheet_is_written():
    sheet = read('test,water content\ntin mass (g),"52,19",43.520').sheet
    assert faults(read(workbook_of([sheet]))) == [("not_a_number", "C3")]


def test_a_sheet_of_format_1_still_reads():
    path = Path(__file__).with_name("sheet-format-1.csv")
    entry = read(path.read_bytes())
    assert entry.sheet_type.run(entry.readings).water_content == pytest.approx(25)
    assert faults(read(path.read_bytes().replace(b"format,1", b"format,2"))) == [
        ("later_format", "B2")
    ]


def outcome(content):
    found = list(sheets_in([("a.csv", content)]))
    project = assemble([entry_of(item) for item in found if not isinstance(item, Check)])
    assert found
    assert all(isinstance(check.message, Text) for test in project.tests for check in test.checks)
    return project.tests


@given(
    st.sampled_from([b"", b"PK\3\4", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", b"\xff\xfe"]), st.binary()
)
def test_arbitrary_bytes_give_an_error(start, rest):
    assert [test.status for test in outcome(start + rest)] == ["error"]


@cache
def workbook(format):
    return FORMATS[format](rows_of(SHEETS[0].read_text(encoding="utf-8")))


@settings(max_examples=100)
@given(
    st.sampled_from(list(FORMATS)),
    st.lists(st.tuples(st.floats(0, 0.999), st.integers(0, 255)), max_size=4),
)
def test_a_damaged_workbook_gives_a_result_or_an_error(format, damage):
    content = bytearray(workbook(format))
    for where, byte in damage:
        content[int(where * len(content))] = byte
    assert all(test.result or test.status == "error" for test in outcome(bytes(content)))


SCRAPS = [
    "",
    "-",
    '"',
    "0",
    "1,234",
    "3/8",
    "1:30",
    "1e308",
    "test",
    "specimen",
    "exclude",
    "Total",
    "No. 4",
    "g",
    "۱/۲",
    "8-Mar",
]


@settings(max_examples=150)
@given(st.sampled_from(SHEETS), st.data())
def test_a_mistyped_sheet_gives_a_result_or_an_error(path, data):
    rows = rows_of(path.read_text(encoding="utf-8"), typed=False)[:60]
    scraps = st.sampled_from([*SCRAPS, *(cell for row in rows[:20] for cell in row)]) | st.text(
        max_size=6
    )
    for _slip in range(data.draw(st.integers(1, 4))):
        row = rows[data.draw(st.integers(0, len(rows) - 1))]
        at = data.draw(st.integers(0, len(row)))
        row[at : at + data.draw(st.integers(0, 2))] = data.draw(st.lists(scraps, max_size=2))
    csv.writer(text := io.StringIO()).writerows(rows)
    assert all(test.result or test.status == "error" for test in outcome(text.getvalue().encode()))
