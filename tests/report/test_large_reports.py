"""A large report is typeset in pieces and joined, or else written in parts."""

import io
import re
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner
from PIL import Image
from pypdf import PdfReader

import khak
from khak.cli.commands.report import report
from khak.language.locale import Locale
from khak.report import pdf, piece_sizes, pieces
from khak.report.likeness import look_alike

from support import project_of

FORMAT_1 = Path(__file__).parents[1] / "stored" / "report-format-1.typ"
DETAILS = "test,project\nproject,Dam\nlaboratory,Valley Lab\nreport number,R-7"
LONG = "test,water content\nlocation,BH1\nsample,L\nw (%),9\nremarks," + "stiff clay " * 1200


def water(n):
    return f"test,water content\nlocation,BH1\nsample,S{n}\ndepth (m),{n}\nw (%),2{n}"


@pytest.fixture
def five(monkeypatch):
    monkeypatch.setattr(pdf, "MOST_TESTS", 4)
    monkeypatch.setattr(pdf, "PART_TESTS", 3)
    return project_of(*map(water, range(1, 6)))


@pytest.fixture
def apart(monkeypatch):
    """Once called, each certificate is a piece. Gives a list of what typst is then given."""

    def lower(piece_mb=8):
        given, typeset = [], pieces.typeset_report
        monkeypatch.setattr(piece_sizes, "PIECE_MB", piece_mb)
        monkeypatch.setattr(piece_sizes, "_CERTIFICATE_MB", 1)
        monkeypatch.setattr(piece_sizes, "_FOOTER_MB", piece_mb / 4)
        monkeypatch.setattr(
            pieces, "typeset_report", lambda *both: given.append(both[0]) or typeset(*both)
        )
        return given

    return lower


def read(content):
    return PdfReader(io.BytesIO(content), strict=True)


def bookmarks(reader, items=None):
    return [
        bookmarks(reader, item)
        if isinstance(item, list)
        else (item.title, reader.get_destination_page_number(item), round(item.top))
        for item in (reader.outline if items is None else items)
    ]


def links(reader):
    """The page and the frame of each, and the page and the point that it leads to."""
    numbers = {page.indirect_reference.idnum: n for n, page in enumerate(reader.pages)}
    return [
        (n, [*map(round, link["/Rect"])], numbers[to[0].idnum], [*map(round, to[2:])])
        for n, page in enumerate(reader.pages)
        for link in (one.get_object() for one in page.annotations or ())
        for to in [link["/Dest"]]
    ]


def description(reader):
    root, xmp = reader.root_object, reader.xmp_metadata
    count = re.search(rb"NPages>(\d+)", xmp.stream.get_data())[1]
    return dict(reader.metadata), root["/Lang"], root["/ViewerPreferences"], xmp.dc_title, count


@pytest.mark.parametrize(("language", "paper"), [("en", "a4"), ("fa", "letter")])
def test_a_joined_report_is_the_one_that_is_set_at_once(compaction, pages, apart, language, paper):
    project = project_of(DETAILS, compaction, LONG, *map(water, range(1, 8)))
    whole = pdf.project_pdf(project, Locale(language), paper=paper)
    given = apart()
    joined = pdf.project_pdf(project, Locale(language), paper=paper)
    assert [len(one["certificates"]) for one in given if one["certificates"]] == [1] * 9
    assert sum(bool(one["piece"]["footers"]) for one in given) > 1
    assert len(pages(whole)) > 11  # so one certificate has several pages
    # pypdf reads the spaces and brackets of Persian by the font subset, and so its order too.
    text = str if language == "en" else lambda page: sorted(filter(str.isalnum, page))
    assert [*map(text, pages(joined))] == [*map(text, pages(whole))]
    assert look_alike(joined, whole)
    for part in (bookmarks, links, description):
        assert part(read(joined)) == part(read(whole))
    assert len(links(read(joined))) > 2 * 9
    assert [len(under) for under in bookmarks(read(joined)) if isinstance(under, list)] == [9]


def test_certificates_with_no_summaries_are_joined_too(five, pages, apart):
    whole = pdf.project_pdf(five, Locale(), only=five.tests[:3])
    given = apart()
    joined = pdf.project_pdf(five, Locale(), only=five.tests[:3])
    assert given and pages(joined) == pages(whole)
    assert bookmarks(read(joined)) == bookmarks(read(whole))


def test_summaries_too_long_for_a_piece_lose_no_row_and_name_the_right_pages(five, pages, apart):
    given = apart(0.5)
    content = pdf.project_pdf(five, Locale())
    assert any(section["title"] == "" for one in given for section in one["sections"])
    found, reader = pages(content), read(content)
    count = len(found)
    assert [f"Page {n} of {count}" in page for n, page in enumerate(found, 1)] == [True] * count
    rows = re.findall(r"S(\d) \d\.00 2\d(?:\.0)? ASTM \S+ \S+ \w+ (\d+)", " ".join(found[:-5]))
    assert rows == [(str(n), str(count - 5 + n)) for n in range(1, 6)]
    *sections, _all, certificates = bookmarks(reader)
    assert len(sections) == 3
    for title, page, _top in sections:
        assert title in found[page]
        assert re.search(rf"{title}[ .]+{page + 1}\b", found[0])
    targets = [page for _title, page, _top in (*sections, *certificates, *certificates)]
    assert [to for _on, _frame, to, _point in links(reader)] == targets
    assert ["End of the report" in page for page in found] == [False] * (count - 1) + [True]


def test_long_summaries_with_no_certificate_mark_their_end(pages, apart):
    project = project_of(*["test,no such test"] * 4)
    given = apart(0.1)
    found = pages(pdf.project_pdf(project, Locale()))
    assert given and " ".join(found).count('no test called "no such test"') == 4
    assert ["End of the report" in page for page in found] == [False] * (len(found) - 1) + [True]


def test_a_joined_report_has_the_same_bytes_each_time_and_one_copy_of_the_logo(five, apart):
    Image.new("RGBA", (60, 20), "#00008080").save(logo := io.BytesIO(), "png")
    project = replace(five, logo=("logo.png", logo.getvalue()))
    apart()
    (content,) = {pdf.project_pdf(project, Locale()) for _run in range(2)}
    assert len(re.findall(rb"/Subtype /Image", content)) == 2  # the picture and its mask
    assert {len(page.images) for page in read(content).pages} == {1}


def written(project, language="en", **options):
    return {
        file.name: content
        for file, content in pdf.project_pdfs(project, Path("job.pdf"), Locale(language), **options)
    }


def test_each_certificate_stands_in_the_part_that_the_summary_names(five, pages):
    found = {name: pages(content) for name, content in written(five, parts=True).items()}
    assert set(found) == {"job.pdf", "job-part-1.pdf", "job-part-2.pdf"}
    certificates = found["job-part-1.pdf"] + found["job-part-2.pdf"]
    assert [f"S{n}" in page for n, page in enumerate(certificates, 1)] == [True] * 5
    summary = "".join(found["job.pdf"])
    assert (summary.count("part 1"), summary.count("part 2")) == (3, 2)


@pytest.mark.parametrize(("parts", "files"), [(False, 1), (True, 3)])
def test_python_writes_parts_only_when_asked(five, tmp_path, parts, files):
    khak.write_report(five, tmp_path / "job.pdf", parts=parts)
    assert len(list(tmp_path.iterdir())) == files


def edited(folder, old, new):
    source = pdf.TEMPLATE.read_text(encoding="utf-8")
    assert old in source
    (own := folder / "own.typ").write_text(source.replace(old, new), encoding="utf-8")
    return own


def test_a_laboratorys_copy_of_the_template_is_joined(five, pages, apart, tmp_path):
    own = edited(tmp_path, '"khak " + report.version', '"Form 12"')
    whole = pdf.project_pdf(five, Locale("fa"), template=own)
    given = apart()
    (joined,) = written(five, "fa", template=own).values()
    assert any(one["piece"] and one["piece"]["count"] == 5 for one in given)
    assert look_alike(joined, whole)
    assert "Form 12" in pages(joined)[-1]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("text(fill: grey, kind)", "context counter(page).display()"),
        (
            'anchor("certificate-" + str(before + index))',
            'if piece == none { anchor("certificate-" + str(index)) }',
        ),
        ('"goto:" + name', '"goto:other-" + name'),
        ("footer(it.page, it.pages,", "footer(it.page, it.pages + 1,"),
        ("piece.footers.map(footer-page).join()", "none"),
    ],
)
def test_a_copy_that_would_be_joined_wrongly_gives_parts(five, tmp_path, old, new):
    own = edited(tmp_path, old, new)
    assert len(written(five, template=own)) == 3


def test_a_template_of_the_first_release_is_set_at_once_up_to_the_size_of_parts(
    five, pages, apart, monkeypatch
):
    monkeypatch.setattr(pdf, "MOST_TESTS", 5)
    apart()
    (found,) = map(pages, written(five, template=FORMAT_1).values())
    assert f"Page {len(found)} of {len(found)}" in found[-1] and "S5" in found[-1]


@pytest.mark.parametrize(
    ("options", "files", "says_why"),
    [([], 1, False), (["--parts"], 3, False), (["--template", str(FORMAT_1)], 3, True)],
)
def test_the_command_says_why_it_wrote_parts(five, tmp_path, options, files, says_why):
    for n in range(1, 6):
        (tmp_path / f"{n}.csv").write_text(water(n))
    done = CliRunner().invoke(report, [str(tmp_path), "-o", str(tmp_path / "job.pdf"), *options])
    assert done.exit_code == 0
    assert len(done.stdout.splitlines()) == len(list(tmp_path.glob("*.pdf"))) == files
    assert ("is in parts, since the template" in done.stderr) == says_why


def test_what_is_said_of_many_samples_is_said_once(pages):
    sieve = "test,sieve\nsample,S{}\nsieve (mm),passing (%)\n4.75,100\n0.425,90\n0.075,70"
    text = " ".join(pages(pdf.project_pdf(project_of(*map(sieve.format, (1, 2))), Locale())))
    assert "Samples S1, S2" in text
    assert text.count("The soil is one of") == 1
