"""Sheets typed as text, and reduced as a user's files would be."""

import subprocess
import sys
from textwrap import dedent

from khak.core.checks import Check
from khak.project.assembly import assemble
from khak.reader.discover.paths import sheets_in
from khak.reader.read import entry_of


def project_of(*sheets):
    """The project made of these CSV texts, which are named 1.csv, 2.csv and so on."""
    files = [(f"{n}.csv", dedent(text).strip().encode()) for n, text in enumerate(sheets, 1)]
    found = list(sheets_in(files))
    checks = [item for item in found if isinstance(item, Check)]
    return assemble([entry_of(item) for item in found if not isinstance(item, Check)], checks)


def reduced(sheet):
    """The one test of a CSV text."""
    (test,) = project_of(sheet).tests
    return test


def findings(owner):
    """A test's or a sample's checks, less any `likely_slip`, which only explains the others."""
    return [check for check in owner.checks if check.id != "likely_slip"]


def ids(owner, level=None):
    return {check.id for check in findings(owner) if level in (None, check.level)}


def alarms(owner):
    """The id and the cell of each check that is more than a note."""
    return [(c.id, c.cell and c.cell.address) for c in findings(owner) if c.level != "note"]


def check_of(owner, id):
    return next(check for check in owner.checks if check.id == id)


def khak(*arguments, **options):
    """Run the command as a user does."""
    command = [sys.executable, "-W", "error::RuntimeWarning", "-m", "khak", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **options)
