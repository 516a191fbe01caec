"""Takes the manual's pictures in docs/images anew. Needs chromium and pdftoppm on PATH."""

import io
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageOps
from playwright.sync_api import expect, sync_playwright

import khak
from khak.demo import demo_files
from khak.labbook import projects, revisions
from khak.labbook.store import LabBook
from khak.language.locale import Locale
from khak.reader.discover.paths import sheets_in

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "tests"))

from browsing import Bench  # noqa: E402
from serving import filled, serving  # noqa: E402

IMAGES = ROOT / "docs" / "images"
PATIENCE = 60_000  # ms
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
SLIPPED = """
    test,water content
    location,BH1
    sample,U1
    tin mass (g),tin and wet soil (g),tin and dry soil (g)
    12.44,34.52,38.34
    12.61,44.77,39.41
    12.38,42.95,37.86
"""
CERTIFIED = ("project", "equipment", "tp1-b1-compaction", "tp1-b1-specific-gravity")


def save(name, content):
    picture = ImageOps.expand(Image.open(io.BytesIO(content)).convert("RGB"), 1, "#cccccc")
    picture.save(IMAGES / f"{name}.png", optimize=True)


def certificates(folder):
    files = dict(demo_files())
    for name in CERTIFIED:
        (folder / f"{name}.csv").write_bytes(files[f"{name}.csv"])
    project = khak.read(*folder.glob("*.csv"))
    for name, language in (("report", "en"), ("report-fa", "fa")):
        khak.write_report(project, folder / "report.pdf", lang=language, brief=True)
        command = ["pdftoppm", "-png", "-r", "80", folder / "report.pdf", folder / name]
        subprocess.run(command, check=True)
        save(name, max(folder.glob(f"{name}-[0-9]*.png")).read_bytes())


def screens(book, page, address):
    bench = Bench(page, Locale())
    demo = projects.add(book, "Riverside bypass", None)
    files = [file for file in demo_files() if file[0].startswith(("bh1-u1-oed", "bh1-u1-spec"))]
    (oedometer, *_rest), _checks = revisions.import_sheets(book, demo, sheets_in(files), None)
    project, (slipped,) = filled(book, SLIPPED, name="North dam")

    page.goto(f"{address}#/sheets/{oedometer}")
    expect(page.locator(".headline .value").first).to_be_visible()
    bench.settles()
    save("bench", page.screenshot())

    page.goto(f"{address}#/sheets/{slipped}")
    expect(page.get_by_role("button", name="Use this value")).to_be_visible()
    save("slip", page.screenshot())

    page.goto(f"{address}#/projects/{project}")
    expect(page.locator("h1")).to_have_text("North dam")
    bench.drop(("proctor.xlsx", (ROOT / "docs" / "forms" / "proctor.xlsx").read_bytes()))
    expect(page.locator(".learnt")).to_be_visible()
    save("form", page.screenshot())


def main():
    expect.set_options(timeout=PATIENCE)
    with tempfile.TemporaryDirectory() as folder:
        certificates(Path(folder))
        with (
            LabBook(Path(folder) / "lab.khak", create=True) as book,
            serving(book) as address,
            sync_playwright() as playwright,
        ):
            browser = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=OFFLINE
            )
            screens(book, browser.new_page(viewport={"width": 1400, "height": 1040}), address)


if __name__ == "__main__":
    main()
