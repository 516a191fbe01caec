"""A project too large for one PDF is written in parts."""

import io
from pathlib import Path

import pytest
from pypdf import PdfReader

from khak.core.checks import Refusal
from khak.language.locale import Locale
from khak.report import pdf

from support import project_of


@pytest.fixture
def five(monkeypatch):
    monkeypatch.setattr(pdf, "MOST_TESTS", 4)
    monkeypatch.setattr(pdf, "PART_TESTS", 3)
    return project_of(*(f"test,water content\nsample,S{n}\nw (%),2{n}" for n in range(1, 6)))


def test_each_certificate_stands_in_the_part_that_the_summary_names(five):
    pages = {
        file.name: [page.extract_text() for page in PdfReader(io.BytesIO(content)).pages]
        for file, content in pdf.project_pdfs(five, Path("job.pdf"), Locale())
    }
    assert set(pages) == {"job.pdf", "job-part-1.pdf", "job-part-2.pdf"}
    certificates = pages["job-part-1.pdf"] + pages["job-part-2.pdf"]
    assert [f"S{n}" in page for n, page in enumerate(certificates, 1)] == [True] * 5
    summary = "".join(pages["job.pdf"])
    assert (summary.count("part 1"), summary.count("part 2")) == (3, 2)


def test_one_pdf_of_them_all_is_refused(five):
    with pytest.raises(Refusal, match="at most 4 tests"):
        pdf.project_pdf(five, Locale())


def test_what_is_said_of_many_samples_is_said_once(pages):
    sieve = "test,sieve\nsample,S{}\nsieve (mm),passing (%)\n4.75,100\n0.425,90\n0.075,70"
    text = " ".join(pages(pdf.project_pdf(project_of(*map(sieve.format, (1, 2))), Locale())))
    assert "Samples S1, S2" in text
    assert text.count("The soil is one of") == 1
