import datetime as dt
import io
import json
from dataclasses import replace

import pytest
from PIL import Image
from pypdf import PdfReader

from khak.core.checks import Refusal
from khak.core.rounding import Measure
from khak.core.sheet import Issue
from khak.core.text import _
from khak.demo import demo_files
from khak.language.locale import Locale
from khak.project.assembly import assemble
from khak.project.uncertainty import with_uncertainty
from khak.reader.discover.paths import sheets_in
from khak.reader.read import entry_of, read_project
from khak.report import pdf, piece_sizes
from khak.report.blocks import Table, TableColumn
from khak.report.pdf import blocks_pdf, project_pdf

from support import project_of

MARKUP = '=1+1 #panic("x") *b* _i_ $x^2$ <b>&amp; \\ @ref // {page}'
DETAILS = "test,project\nproject,Dam\nclient,Water Board\nlaboratory,Valley Lab\nchecked by,QA"


def limits(sample, depth, liquid):
    return (
        f"test,atterberg limits\nlocation,BH9\nsample,{sample}\ndepth (m),{depth}\n"
        f"liquid limit (%),{liquid}\nplastic limit (%),20"
    )


def described(sheet, words):
    return sheet.replace("location", 'description,"{}"\nlocation'.format(words.replace('"', '""')))


def test_a_certificate_is_one_page_with_all_that_is_signed_for(compaction, pages):
    (page,) = pages(project_pdf(project_of(DETAILS, compaction), Locale()))
    for expected in (
        *("Valley Lab", "Water Board", "Dam", "TP7", "B4", "1.50 m", "2026-03-21", "ASTM D698"),
        *("1.85 Mg/m³", "12.0 %", "Compaction curve", "1.980", "1.234", "struck through"),
        *("Tested by", "Checked by", "QA", "Approved by", "Fingerprint", "Page 1 of 1"),
    ):
        assert expected in page


@pytest.mark.parametrize(("system", "expected"), [("us", "115.5 pcf"), ("kgf", "1.85 g/cm³")])
def test_results_are_in_the_readers_units(compaction, pages, system, expected):
    (page,) = pages(project_pdf(project_of(compaction), Locale("en", system)))
    assert expected in page


def test_persian_has_solar_dates_and_no_english_headings(compaction, pages):
    (page,) = pages(project_pdf(project_of(compaction), Locale("fa")))
    assert "1405/01/01" in page
    assert not any(word in page.lower() for word in ("density", "readings", "page", "tested"))


@pytest.mark.parametrize(("paper", "size"), [("a4", (595, 842)), ("letter", (612, 792))])
def test_paper(compaction, paper, size):
    content = project_pdf(project_of(compaction), Locale(), paper=paper)
    box = PdfReader(io.BytesIO(content)).pages[0].mediabox
    assert (round(box.width), round(box.height)) == size


def test_the_same_readings_give_the_same_bytes_wherever_they_are_kept(compaction, tmp_path):
    reports = set()
    for name in ("here/a.csv", "there/b.csv"):
        (path := tmp_path / name).parent.mkdir()
        path.write_text(compaction)
        reports.add(project_pdf(read_project([path]), Locale()))
    (report,) = reports
    assert PdfReader(io.BytesIO(report)).metadata.creation_date is None


def test_markup_in_a_description_stays_text(compaction, pages):
    (page,) = pages(project_pdf(project_of(described(compaction, MARKUP)), Locale()))
    assert MARKUP in page


def test_what_was_set_by_hand_is_stated(compaction, pages):
    sheet = compaction.replace("location", "max dry density (Mg/m3),1.86\nlocation")
    (page,) = pages(project_pdf(project_of(sheet), Locale()))
    assert "was set by hand to 1.86" in page.partition("assumed or borrowed")[2]


def test_a_check_is_numbered_at_its_reading(compaction, pages):
    sheet = compaction.replace("16,1.972,", "19,2.150,")
    (page,) = pages(project_pdf(project_of(sheet), Locale()))
    assert "2.150(1,2)" in page.replace(" ", "")  # and the slip that may explain it
    assert "(1) The soil would be" in page


def test_working_and_uncertainty_come_when_asked_for(compaction, pages):
    project = project_of(compaction)
    plain = "".join(pages(project_pdf(project, Locale())))
    full = "".join(pages(project_pdf(with_uncertainty(project), Locale(), working=True)))
    for added in ("Symbols", "(1 + w / 100)", "±", "Measurement uncertainty"):
        assert added in full and added not in plain


def test_a_project_has_its_summaries_before_its_certificates(compaction, pages):
    no_peak = "test,compaction\nsample,X\n\nwater content (%),dry density (Mg/m3)\n8,1.7\n10,1.8"
    sheets = (limits("U10", 9, 70), limits("U2", 3, 45), compaction, no_peak, "test,no such test")
    found = pages(project_pdf(project_of(*sheets), Locale()))
    front, certificates = " ".join(found[:-4]), found[-4:]
    for expected in ("Contents", "Summary of samples", "Plasticity chart", "Results against depth"):
        assert expected in front
    assert "shows no peak" in front and 'no test called "no such test"' in front
    assert f"BH9 U2 3.00 45 20 25 ASTM D4318 (assumed) OK {len(found) - 2}" in front
    assert ["U2" in certificates[1], "U10" in certificates[2]] == [True, True]
    assert f"Page {len(found)} of {len(found)}" in found[-1]


def test_only_some_certificates(compaction, pages):
    project = project_of(limits("U1", 1, 40), compaction)
    (page,) = pages(project_pdf(project, Locale(), only=project.tests[1:]))
    assert "Compaction curve" in page


@pytest.mark.parametrize(
    ("issue", "present", "absent"),
    [
        (Issue(2, "tech"), ["Draft of issue 1", "tech"], ["Typed Name", "evision"]),
        (
            Issue(
                3, "tech", "Lab Head", dt.date(2026, 4, 1), 1, "wrong tin", 2, dt.date(2026, 3, 9)
            ),
            [
                *("Issue 2 of this certificate, approved", "replaces issue 1 of 2026-03-09"),
                *("wrong tin", "Lab Head", "2026-04-01"),
            ],
            ["Draft", "Typed Name"],
        ),
    ],
)
def test_a_lab_books_review_is_stamped(compaction, pages, issue, present, absent):
    text = compaction.replace("location", "approved by,Typed Name\nlocation")
    (sheet,) = sheets_in([("a.csv", text.encode())])
    (page,) = pages(project_pdf(assemble([entry_of(replace(sheet, issue=issue))]), Locale()))
    assert [words for words in present if words not in page] == []
    assert [words for words in absent if words in page] == []


def test_a_logged_table_is_shown_by_a_selection(pages):
    rows = "\n".join(f"{n / 200},{n * (4000 - n) / 2e4}" for n in range(3000))
    sheet = (
        "test,unconfined compression\ndiameter (mm),38\nheight (mm),76\n\n"
        f"deformation (mm),load (N)\n{rows}"
    )
    found = pages(project_pdf(project_of(sheet), Locale()))
    assert len(found) <= 2
    assert "60 of 3000 rows are shown" in " ".join(found)


def test_the_logo_is_printed_and_a_broken_one_is_refused(compaction, tmp_path):
    (tmp_path / "a.csv").write_text(compaction)
    (tmp_path / "p.csv").write_text(f"{DETAILS}\nlogo,logo.png")
    Image.new("RGB", (60, 20), "navy").save(logo := tmp_path / "logo.png")
    content = project_pdf(read_project([tmp_path]), Locale())
    assert len(PdfReader(io.BytesIO(content)).pages[0].images) == 1
    logo.write_bytes(logo.read_bytes()[:40])
    with pytest.raises(Refusal, match=r"logo\.png"):
        project_pdf(read_project([tmp_path]), Locale())


def test_a_laboratorys_template_is_given_the_report(compaction, pages, tmp_path):
    (own := tmp_path / "own.typ").write_text(
        "#let report = json(bytes(sys.inputs.report))\n"
        "Ours: #report.format #report.certificates.first().results.first().value"
    )
    assert pages(project_pdf(project_of(compaction), Locale(), template=own)) == ["Ours: 1 1.85"]
    own.write_text("\n#nonsense")
    with pytest.raises(Refusal, match=r"(?s)own\.typ.*nonsense"):
        project_pdf(project_of(compaction), Locale(), template=own)


def test_a_wide_table_loses_no_column(pages):
    columns = [TableColumn(f"Heading{n}x", "kPa") for n in range(30)]
    rows = [[Measure(1000 + 40 * n + row, "kPa") for n in range(30)] for row in range(40)]
    words = " ".join(pages(blocks_pdf(_("Results"), [Table(columns, rows)], Locale()))).split()
    assert {str(number) for number in range(1000, 2200)} <= set(words)


@pytest.mark.parametrize("locale", [Locale("en", "us"), Locale("fa", "kgf")])
def test_every_kind_of_test_has_a_certificate(locale):
    project = assemble(map(entry_of, sheets_in(demo_files())))
    kinds = list({test.name: test for test in project.tests}.values())
    content = project_pdf(project, locale, working=True, only=kinds)
    assert len(PdfReader(io.BytesIO(content)).outline) == len(kinds)


def test_the_manual_names_every_key_that_a_template_is_given(compaction, monkeypatch, pytestconfig):
    project = assemble(map(entry_of, sheets_in([*demo_files(), ("a.csv", compaction.encode())])))
    monkeypatch.setattr(piece_sizes, "PIECE_MB", 1e9)
    monkeypatch.setattr(pdf, "_typeset", lambda report, template: json.dumps(report))
    keys = set()
    json.loads(project_pdf(project, Locale(), working=True), object_hook=keys.update)
    manual = (pytestconfig.rootpath / "docs" / "report-template.md").read_text(encoding="utf-8")
    assert sorted(key for key in keys if f"`{key}`" not in manual) == []


@pytest.mark.parametrize("length", [30, 70, 110, 900])
def test_a_long_description_fits_wherever_it_falls(compaction, pages, length):
    words = ("stiff clay " * 99)[:length].strip()
    lines = ["sample type,bulk", "sample id,9", "test name,T"]
    sheets = [
        described(compaction.replace("location", "\n".join([*lines[:n], "location"])), words)
        for n in range(4)
    ]
    project = project_of(*sheets)
    assert " ".join(pages(project_pdf(project, Locale(), only=project.tests))).count(words) >= 4
