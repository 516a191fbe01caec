"""Every command and example in the manual runs, and what is generated is current.

A page runs from top to bottom in a folder that holds the demo project and the example form. A code
block whose language is followed by a name is saved as that file.
"""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import reference

from khak.demo import demo_files

from support import khak

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")])
BLOCK = re.compile(r"^```(\w*) ?(\S*)\n(.*?)^```$", re.M | re.S)
PASSWORD = "a long enough password\n"

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def run(words, folder):
    if words[0] != "serve":
        done = khak(*words, cwd=folder, input=PASSWORD)
        assert done.returncode == 0, f"khak {shlex.join(words)}\n{done.stdout[-2000:]}{done.stderr}"
        return
    command = [sys.executable, "-m", "khak", *words, "--port", "0"]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, encoding="utf-8") as server:
        try:
            assert any("http://" in line for line in server.stderr)
        finally:
            server.kill()


@each_page
def test_the_examples_run(page, tmp_path, monkeypatch):
    (tmp_path / "sheets").mkdir()
    for name, content in demo_files():
        (tmp_path / "sheets" / name).write_bytes(content)
    shutil.copy(ROOT / "docs" / "forms" / "proctor.xlsx", tmp_path)
    monkeypatch.chdir(tmp_path)
    session = {}
    for language, name, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if name:
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, session, page.name, None, 0)
            assert doctest.DocTestRunner().run(example, clear_globs=False).failed == 0
            session = example.globs
        elif language == "sh":
            for words in (shlex.split(line, comments=True) for line in text.splitlines()):
                if words[:1] == ["khak"]:
                    run(words[1:], tmp_path)


@each_page
def test_no_command_stands_where_it_would_not_run(page):
    assert re.findall(r"(?m)^ {4,}khak .*", page.read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    "page", [*PAGES, *reference.FOLDER.glob("*.md")], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in {re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings}


def test_the_reference_pages_are_current():
    written = {
        page.name: page.read_text(encoding="utf-8") for page in reference.FOLDER.glob("*.md")
    }
    assert written == reference.pages(), "run tools/reference.py"


def test_every_test_has_its_public_result_class():
    written = reference.RESULTS.read_text(encoding="utf-8")
    assert written == reference.results_module(), "run tools/reference.py"
