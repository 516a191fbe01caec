"""What spreadsheets do to cells, in each of their formats."""

import datetime as dt
import io
import re
import zipfile

import pytest
import xlsxwriter

from khak.formats import size_limits
from khak.reader.discover.paths import sheets_in

from saving import FORMATS, Formatted, Worksheet, faults, ods, read, xlsx
from support import ids

TEST = ["test", "water content"]


@pytest.fixture(params=FORMATS)
def saved(request):
    return lambda sheets: read(FORMATS[request.param](sheets), f"a.{request.param}")


def water(entry):
    return faults(entry) or [trial.water_content for trial in entry.readings.trials]


def test_numbers_as_numbers_text_and_percentages(saved):
    cells = [16.5, "17,5", Formatted(0.185, "0.0%"), Formatted(19.5, '0.0"%"')]
    assert water(saved([TEST, ["water content (%)", *cells]])) == [16.5, 17.5, 18.5, 19.5]


def test_an_error_cell_is_named_with_file_worksheet_and_cell(saved):
    entry = saved(
        {"Cover": [["Job 12"]], "BH 1": [[], [None, *TEST], [None, "w (%)", 16, "#DIV/0!"]]}
    )
    (check,) = entry.checks
    assert (check.id, check.cell.source.sheet, check.cell.address) == (
        "unreadable_cell",
        "BH 1",
        "D3",
    )
    assert "#DIV/0!" in check.message


@pytest.mark.parametrize("save", [xlsx, ods])
def test_a_formula_that_was_never_calculated_is_not_empty(save):
    entry = read(save([TEST, ["w (%)", 16, "=B2+1"]]), "a.xlsx")
    assert faults(entry) == [("unreadable_cell", "C2")]


@pytest.mark.parametrize(("stored", "expected"), [(17, [16, 17]), (0, [("unreadable_cell", "C2")])])
def test_a_formula_counts_by_its_stored_value_unless_that_is_a_writers_zero(stored, expected):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, TEST)
        sheet.write_row(1, 0, ["w (%)", 16])
        sheet.write_formula(1, 2, "=B2+1", None, stored)
    assert water(read(content.getvalue(), "a.xlsx")) == expected


def test_shown_digits_are_kept(saved):
    entry = saved(
        [
            ["test", "specification"],
            ["result", "least"],
            ["max dry density", Formatted(1.8, "0.00")],
        ]
    )
    assert entry.readings.requirements[0].least == "1.80"


def test_merged_cells(saved):
    down = Worksheet(
        [["test", None, "atterberg limits"], ["limit", "tin mass (g)", "w (%)"],
         ["liquid", 15, 40], [None, None, 41], [None, 16, 42]],
        [(0, 0, 0, 1), (2, 1, 3, 1)],
    )  # fmt: skip
    assert [trial.tin_mass for trial in saved(down).readings.trials] == [15, 15, 16]
    across = Worksheet(
        [TEST, ["tin mass (g)", 15, None, None, None, 16], ["w (%)", 40, None, 41, None, 42]],
        [(1, 1, 1, 4), (2, 1, 2, 2), (2, 3, 2, 4)],
    )
    found = [(trial.tin_mass, trial.water_content) for trial in saved(across).readings.trials]
    assert found == [(15, 40), (15, 41), (16, 42)]


def test_dates_times_and_durations(saved):
    entry = saved(
        [["test", "hydrometer"], ["date", dt.date(2026, 3, 4)], ["start time", dt.time(9, 30)],
         ["time (min)", "reading"], [dt.time(0, 0, 30), 50], [dt.timedelta(hours=25), 20]]
    )  # fmt: skip
    assert (entry.header.date, entry.readings.start_time) == (dt.date(2026, 3, 4), 34200)
    assert [dip.time for dip in entry.readings.readings] == [30, 90000]


def test_a_time_typed_with_one_colon_is_in_doubt(saved):
    rows = [
        ["test", "settling"],
        ["time (min)", "interface (mL)"],
        [Formatted(dt.time(1, 30), "h:mm"), 900],
    ]
    assert faults(saved(rows)) == [("ambiguous_time", "A3")]


def test_sieves_that_became_dates(saved):
    days = [dt.date(2002, 1, 1), dt.date(2026, 3, 4), dt.date(2026, 2, 1), dt.date(2026, 8, 3)]
    entry = saved([["test", "sieve"], ["sieve", "passing (%)"], *([day, 50] for day in days)])
    assert [row.sieve for row in entry.readings.sieves] == [37.5, 19, 12.5, 9.5]
    assert "read_as" in ids(entry)


def test_a_number_that_became_a_date_is_refused(saved):
    assert water(saved([TEST, ["w (%)", dt.date(2026, 5, 16)]])) == [("not_a_number", "B2")]


def test_other_worksheets_are_skipped_with_a_note():
    index = [["Test", "Page"], ["water content", 2], ["sieve", 3]]
    book = xlsx({"Cover": [["Job 12"]], "Index": index, "w": [TEST, ["w", 16]], "Empty": []})
    cover, listed, sheet = sheets_in([("a.xlsx", book)])
    assert (cover.id, listed.id, cover.level, sheet.source.sheet) == (
        "skipped",
        "skipped",
        "note",
        "w",
    )


def test_the_content_tells_the_format():
    assert water(read(xlsx([TEST, ["w", 16]]), "a.csv")) == [16]
    assert water(read(b"test\twater content\nw\t16", "a.xls")) == [16]


def edited(content, member, change):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(packed := io.BytesIO(), "w", 8) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return packed.getvalue()


def test_cells_need_no_addresses():
    book = xlsx([TEST, ["w (%)", Formatted(0.16, "0%"), 17]])
    bare = edited(book, "xl/worksheets/sheet1.xml", lambda xml: re.sub(rb' r="\w+"', b"", xml))
    assert water(read(bare, "a.xlsx")) == [16, 17]


def test_a_value_in_the_last_cell_of_a_worksheet_is_refused_before_memory_is_taken():
    book = xlsx([TEST, ["w", 16]])
    far = edited(
        book, "xl/worksheets/sheet1.xml", lambda xml: xml.replace(b'"B2"', b'"XFD1048576"')
    )
    assert faults(read(far, "a.xlsx")) == [("too_large", None)]


def test_one_long_text_in_many_cells_counts_for_each(monkeypatch):
    book = xlsx([TEST, *[["remarks", "x" * 30_000]] * 50])
    monkeypatch.setattr(
        size_limits, "UNPACKED_MEGABYTES", size_limits.UNPACKED_MEGABYTES._replace(most=1)
    )
    assert faults(read(book, "a.xlsx")) == [("too_large", None)]


@pytest.mark.parametrize("times", [1_048_576, 999_999_999])
@pytest.mark.parametrize("way", [b"row", b"cell"])
def test_repeats_in_an_ods_are_counted_before_they_are_made(way, times):
    repeat = b'<table:table-%s table:number-%s-repeated="%d"' % (
        way,
        b"rows" if way == b"row" else b"columns",
        times,
    )
    book = edited(
        ods([TEST]), "content.xml", lambda xml: xml.replace(b"<table:table-" + way, repeat)
    )
    assert faults(read(book, "a.ods")) == [("too_large", None)]


@pytest.mark.parametrize("limit", ["WORKSHEETS", "CELLS", "MEGABYTES"])
def test_each_limit_holds_in_each_format(saved, limit, monkeypatch):
    monkeypatch.setattr(size_limits, limit, getattr(size_limits, limit)._replace(most=0))
    assert faults(saved([TEST])) == [("too_large", None)]


@pytest.mark.parametrize(
    ("limit", "content"),
    [
        ("UNPACKED_MEGABYTES", xlsx([TEST])),
        ("ROWS", b"a\nb"),
        ("CELLS", b"a,b"),
        ("LABELS", b"test,sieve\nsample,1"),
    ],
    ids=["unpacked", "rows", "cells", "labels"],
)
def test_the_other_limits(limit, content, monkeypatch):
    monkeypatch.setattr(size_limits, limit, getattr(size_limits, limit)._replace(most=0))
    assert faults(read(content)) == [("too_large", None)]


@pytest.mark.parametrize("format", FORMATS)
def test_a_workbook_cut_short_is_refused(format):
    assert faults(read(FORMATS[format]([TEST])[:1500], f"a.{format}")) == [
        ("unreadable_file", None)
    ]


def test_a_macro_module_with_an_empty_id_is_no_damage():
    module = b'<sheet name="Module1" sheetId="9" state="veryHidden" r:id=""/></sheets>'
    plain = zipfile.ZipFile(io.BytesIO(xlsx([TEST, ["water content (%)", 20]])))
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name in plain.namelist():
            archive.writestr(name, plain.read(name).replace(b"</sheets>", module))
    assert water(read(content.getvalue(), "a.xlsx")) == [20]
