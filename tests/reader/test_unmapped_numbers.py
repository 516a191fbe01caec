"""Every number of a mapped form is read, or is named in a check."""

import datetime as dt
import io
import tempfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from khak.formats.grid import position
from khak.reader.read import read_project

from saving import FORMATS, Worksheet, rows_of, saved_in, xlsx
from support import check_of, ids


def part(test, cells="", more=""):
    return f'[[part]]\ntest = "{test}"\ncells = {{ {cells} }}\n{more}\n'


def tins(wet, dry, tin):
    cells = f'"tin and wet soil (g)" = "{wet}", "tin and dry soil (g)" = "{dry}"'
    return part("water content", f'{cells}, "tin mass (g)" = "{tin}"')


def curve(shortening="A4:A", load="B4:B"):
    size = '"diameter (mm)" = "B1", "height (mm)" = "B2"'
    cells = f'{size}, "shortening (mm)" = "{shortening}", "load (N)" = "{load}"'
    return part("unconfined compression", cells)


def grading(sample, passing):
    cells = f'sample = "{sample}", "sieve (mm)" = "A2:A3", "passing (%)" = "{passing}"'
    return part("sieve", cells)


CURVE = "D,50\nH,100\ndef,load\n0,0\n1,60\n2,110\n3,150\n4,148\n"
TINS = "wet,140,141,142\ndry,120,120,120\ntin,20,20,20\n"
TWO_TINS = tins("B1:C1", "B2:C2", "B3:C3")
WATER = part("water content", '"water content (%)" = "B2:B3"')
STACK = "sieve,mass\nNo. 4,100\nNo. 200,300\n"
SIEVES = part("sieve", 'sieve = "A2:A3", "retained (g)" = "B2:B3"')
COLUMNS = '"tin and wet soil (g)" = "wet", "tin and dry soil (g)" = "dry", "tin mass (g)" = "tare"'
NAMED = part("water content", more=f"columns = {{ {COLUMNS} }}")
TABLE = "wet,dry,tare,kind\n140,120,20,natural\n141,120,20,natural\n"


def project(folder, content, form, name="a.csv"):
    saved_in(folder, {name: content, "form.toml": form})
    return read_project([folder / name], [folder / "form.toml"])


def named(found, id):
    """The ranges that the checks with this id name."""
    checks = [c for owner in (found, *found.tests) for c in owner.checks if c.id == id]
    return [cells for check in checks for cells in check.message.values["cells"]]


@pytest.mark.parametrize(
    ("content", "form", "cells"),
    [
        (CURVE + ",\n5,180\n6,210\n7,200\n8,170", curve(), ["A10:B13"]),
        (CURVE + "\ndef,load\n5,180", curve(), ["A11:B11"]),
        (CURVE + "\nafter lunch\n5,180", curve(), ["A11:B11"]),
        (CURVE, curve("A4:A6", "B4:B6"), ["A7:B8"]),
        (CURVE, curve("A6:A", "B6:B"), ["A4:B5"]),
        (CURVE, curve("A4:A8", "B4:B7"), ["B8"]),
        (CURVE.replace("load\n0,0", "load,,def,load\n0,0,,5,180"), curve(), ["D4:E4"]),
        (CURVE + "\nD,38", curve(), ["B10"]),
        (TINS, TWO_TINS, ["D1:D3"]),
        (TINS, tins("B1", "B2", "B3"), ["C1:D3"]),
        (TINS, tins("C1:D1", "C2:D2", "C3:D3"), ["B1:B3"]),
        ("wet,dry,tin\n140,120,20\n150,120,20", tins("A2", "B2", "C2"), ["A3:C3"]),
        ("wet,140,141\ndry,120,120\ntin,20,20\n\nwet,150,151", TWO_TINS, ["B5:C5"]),
        ("tin,w\ntrial 1,20\ntrial 2,21\ntrial 3,29", WATER, ["B4"]),
        (STACK + "pan,100", SIEVES, ["B4"]),
        (STACK + "Total,500", SIEVES, ["B4"]),
        ("size,S1,S2\n2,80,90\n0.075,10,20", grading("B1", "B2:B3"), ["C2:C3"]),
        (TABLE + "\nwet,dry,tin mass\n150,120,20", NAMED, ["A6:B6"]),
        (TABLE + "150,120,20,naturel", NAMED + 'where = { kind = "natural" }', ["A4:C4"]),
        (TABLE + ",,,\n", NAMED, []),
        # Under headings of their own: by their shape and sizes, or by a label of the test.
        (TINS + "\nhumide,151.2\nsec,123.7\ntare,21.4", tins("B1:D1", "B2:D2", "B3:D3"), ["B5:B7"]),
        ("wet,dry,tare,,nass,trocken,leer\n140,120,20,,151.2,123.7,21.4", NAMED, ["E2:G2"]),
        (
            "D,50\nH,100\ndef,load,remoulé\n0,0,0\n1,60,31\n2,110,92\n3,150,101\n4,148,139",
            curve(),
            ["C4:C8"],
        ),
        (CURVE.replace("H,100", "H,100,,zero load (N),12"), curve(), ["E2"]),
        ("wet,dry,tare 1,tare 2\n140,120,20,25", NAMED.replace('"tare"', '"tare 1"'), ["D2"]),
        ("n,wet,dry,tare\na,140,120,20\nb,141,120,20\nTotal,431,240,40", NAMED, ["B4"]),
    ],
)
def test_readings_that_the_mapping_misses_are_a_warning(tmp_path, content, form, cells):
    found = project(tmp_path, content, form)
    assert named(found, "unmapped_readings") == cells
    assert ("unmapped_readings" in ids(found.tests[0], "warning")) == bool(cells)


@pytest.mark.parametrize(
    ("content", "form", "cells"),
    [
        (CURVE + "\nqu,74.1\ncu,37", curve(), ["B10:B11"]),
        (CURVE + "\nstrain,stress\n1,30\n2,55", curve(), ["A11:B12"]),
        ("D,50\nH,100\n\n,0,0\n,1,60\n,2,50\npeak,1,60", curve("B4:B6", "C4:C6"), ["B7:C7"]),
        (CURVE + "\n5\n6", curve(), ["A10:A11"]),
        (CURVE.replace("load\n0,0\n1,60", "load,kPa\n0,0,0\n1,60,30"), curve(), ["C4:C5"]),
        (CURVE.replace("load\n", "load\n1,2\n"), curve("A5:A", "B5:B"), ["A4:B4"]),
        (TINS + "w,20,21,22\nmean,21", tins("B1:D1", "B2:D2", "B3:D3"), ["B4:D4", "B5"]),
        ("wet,140,141,0\ndry,120,120,0\ntin,20,20,0", TWO_TINS, ["D1:D3"]),
        ("W1,140,141\nW2,120,120\nW3,20,20\nW4,20,21", TWO_TINS, ["B4:C4"]),
        ("wet,140,141\ndry,120,120\ntin,20,20\n\nwet,140,141", TWO_TINS, ["B5:C5"]),
        ("tin,w\ntrial 1,20\ntrial 2,21\nAverage,20.5", WATER, ["B4"]),
        ("tin,w\ntrial 1,20\ntrial 2,21\noven temperature,105", WATER, ["B4"]),
        (TINS + "\ndry soil (g),100,100,100", tins("B1:D1", "B2:D2", "B3:D3"), ["B5:D5"]),
        (  # the load less a tenth, and the stress on an area that grows
            "D,35.7\nH,100\ndef,load,net,kPa\n0,0,0,0\n5,60,54,57\n10,110,99,99\n15,150,135,127.5\n"
            "20,148,133.2,118.4",
            curve(),
            ["C4:D8"],
        ),
        (STACK + "Total,400\nD10,0.2", SIEVES, ["B4:B5"]),
        (TABLE + "150,120,20,air dried", NAMED + 'where = { kind = "natural" }', ["A4:C4"]),
        ("n,wet,dry,tare,w\na,140,120,20,20\nb,141,120,20,21\nSum,281", NAMED, ["E2:E3", "B4"]),
    ],
)
def test_a_forms_own_working_is_one_note(tmp_path, content, form, cells):
    found = project(tmp_path, content, form)
    assert (named(found, "unmapped_readings"), named(found, "unmapped_numbers")) == ([], cells)
    assert check_of(found.tests[0], "unmapped_numbers").level == "note"


@pytest.mark.parametrize("kind", FORMATS)
def test_a_merged_cell_holds_for_each_position_that_it_covers(tmp_path, kind):
    rows = rows_of("position,A,B,C\ndry,1.9,1.8,1.7\nw,10,10,10\nmax,1.95\nneeded,95")
    labels = ("position", "dry density", "water content", "max dry density", "required compaction")
    form = part("sand cone", ", ".join(f'"{k}" = "B{n}:E{n}"' for n, k in enumerate(labels, 1)))
    book = FORMATS[kind](Worksheet(rows, [(3, 1, 3, 4), (4, 1, 4, 4)]))
    (test,) = project(tmp_path, book, form, f"a.{kind}").tests
    assert (len(test.result.positions), test.result.positions_failed) == (3, 2)  # 92 and 87 %
    assert check_of(test, "merged_cells").cell.address == "B4"


def test_only_struck_cells_that_a_test_reads_concern_it(tmp_path):
    book = openpyxl.Workbook()
    for row in rows_of("wet,dry,tare,kind\n140,120,20,a\n141,120,20,b"):
        book.active.append(row)
    book.active["A3"].font = openpyxl.styles.Font(strike=True)
    book.save(content := io.BytesIO())
    tests = project(tmp_path, content.getvalue(), NAMED + 'split = "kind"', "a.xlsx").tests
    assert [ids(test, "warning") for test in tests] == [set(), {"struck_through"}]


def test_trials_two_cells_deep_are_each_read_once(tmp_path):
    rows = rows_of("wet,dry,tare\n140,120,20\n,,\n150,120,")
    merged = [(1, 0, 2, 0), (1, 1, 2, 1), (1, 2, 3, 2)]
    for form in (tins("A2:A", "B2:B", "C2:C"), NAMED):
        (test,) = project(tmp_path, xlsx(Worksheet(rows, merged)), form, "a.xlsx").tests
        assert test.result.water_content == pytest.approx(25)  # of 20 and 30 %


def test_a_repeated_heading_may_order_the_columns_anew(tmp_path):
    (test,) = project(tmp_path, "wet,dry,tare\n140,120,20\nTare,Wet,Dry\n20,150,120", NAMED).tests
    assert test.result.water_content == pytest.approx(25)


@pytest.mark.parametrize(("content", "form"), [(TABLE, NAMED), (TINS, TWO_TINS)])
def test_a_worksheet_like_the_mapped_one_is_a_warning_and_a_cover_is_not(tmp_path, content, form):
    book = xlsx({"Cover": [["Job", 7]], "Data": rows_of(content), "More": rows_of(content)})
    found = project(tmp_path, book, form + 'worksheets = "Data"', "a.xlsx")
    assert [c.cell.source.sheet for c in found.checks if c.level == "warning"] == ["More"]
    assert "[Cover] was skipped: no part" in check_of(found, "skipped").message


def test_a_hidden_worksheet_like_the_mapped_one_is_named_in_a_note(tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(xlsx({"Data": rows_of(TINS), "Old": rows_of(TINS)})))
    book["Old"].sheet_state = "hidden"
    book.save(content := io.BytesIO())
    found = project(tmp_path, content.getvalue(), TWO_TINS + 'worksheets = "Data"', "a.xlsx")
    assert ids(found, "warning") == set()
    assert "[Old] was skipped" in check_of(found, "skipped").message


def test_a_form_is_read_with_its_workbooks_hidden_rows_and_calendar(tmp_path):
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    for row in rows_of("wet,dry,tare,44561\n140,120,20\n141,120,20"):
        book.active.append(row)
    book.active.row_dimensions[3].hidden = True
    book.save(content := io.BytesIO())
    form = NAMED.replace("cells = {  }", 'cells = { date = "D1" }')
    (test,) = project(tmp_path, content.getvalue(), form, "a.xlsx").tests
    assert check_of(test, "hidden_cells").cell.address == "A3"
    assert test.header.date == dt.date(1904, 1, 1) + dt.timedelta(44561)


@given(
    trials=st.integers(1, 4),
    strays=st.sets(st.tuples(st.integers(1, 7), st.integers(0, 6)), max_size=12),
    gap=st.integers(1, 7),
    form=st.sampled_from(
        [
            NAMED,
            tins("A2:A", "B2:B", "C2:C"),
            tins("A3:A4", "B3:B4", "C3:C4"),
            tins("A2", "B2", "C2"),
        ]
    ),
    data=st.data(),
)
def test_any_number_changes_the_readings_or_is_named(trials, strays, gap, form, data):
    cells = {
        (row, n): v + row for row in range(1, trials + 1) for n, v in enumerate((140, 120, 20))
    }
    cells = dict.fromkeys(strays, 7) | cells
    cells = {(row + (row > gap), column): value for (row, column), value in cells.items()}
    row, column = changed = data.draw(st.sampled_from(sorted(cells)))

    def read(values):
        rows = (",".join(str(values.get((r, c), "")) for c in range(7)) for r in range(1, 9))
        with tempfile.TemporaryDirectory() as folder:
            return project(Path(folder), "\n".join(["wet,dry,tare", *rows]), form)

    def taken(found):
        return [list(column.values) for column in found.tests[0].entry.sheet.columns()]

    before = read(cells)
    blocks = named(before, "unmapped_readings") + named(before, "unmapped_numbers")
    corners = [[position(end) for end in block.split(":")] for block in blocks]
    is_named = any(c[0][0] <= row <= c[-1][0] and c[0][1] <= column <= c[-1][1] for c in corners)
    assert is_named or taken(before) != taken(read(cells | {changed: cells[changed] + 0.5}))
