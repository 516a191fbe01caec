import re
from functools import cache

import pytest
import translations

from khak import guides
from khak.language.catalogue import translations as loaded
from khak.methods import catalogue

from support import khak

HEADINGS = {
    "Purpose": "هدف",
    "Apparatus": "وسایل",
    "Sample size": "مقدار نمونه",
    "Steps": "مراحل",
    "Reading times": "زمان‌های قرائت",
    "Usual mistakes": "خطاهای رایج",
    "Typical values": "مقادیر معمول",
    "Safety": "ایمنی",
}


@pytest.mark.parametrize("test", catalogue.TESTS)
def test_every_test_has_both_guides_under_the_usual_headings(test):
    english, persian = (guides.guide(test, language) for language in ("en", "fa"))
    headings = [heading for heading, _body in english.sections]
    assert headings in (list(HEADINGS), [h for h in HEADINGS if h != "Reading times"])
    assert [heading for heading, _body in persian.sections] == [HEADINGS[h] for h in headings]
    for guide in (english, persian):
        assert guide.markdown.startswith("## ")
        assert all(body for _heading, body in guide.sections)
        assert not re.search(r"(?m)^\||\]\(|^#(?!# )", guide.markdown), "a table, link or title"


def test_no_guide_lacks_its_test():
    names = {path.stem.replace("-", " ") for path in guides.FOLDER.glob("*/*.md")}
    assert names <= set(catalogue.TESTS)


def test_the_command_lists_explains_and_suggests():
    assert all(name in khak_guide() for name in catalogue.TESTS)
    assert "Usual mistakes" in khak_guide("Water", "Content")
    assert "ایمنی" in khak_guide("تراکم", "--lang", "fa")
    wrong = khak("guide", "compactoin")
    assert wrong.returncode == 2 and "compaction" in wrong.stderr


@cache
def khak_guide(*arguments):
    return khak("guide", *arguments).stdout


def test_the_quick_reading_of_the_catalogues_agrees_with_babel():
    assert loaded("fa") == translations.translated()
