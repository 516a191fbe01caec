"""A lab book behind a real server on loopback, and clients that call it as the page does."""

import base64
import threading
from contextlib import contextmanager
from functools import cache
from textwrap import dedent

import httpx

from khak.labbook import accounts, projects, revisions
from khak.language.locale import Locale
from khak.reader.discover.paths import sheets_in
from khak.web import app, server

PASSWORD = "a long enough password"
STAFF = {"tech": "technician", "rev": "reviewer", "boss": "manager"}

# 20 g of water in 80 g of dry soil: 25 %.
WATER = """
    test,water content
    location,BH1
    sample,U1
    tin mass (g),tin and wet soil (g),tin and dry soil (g)
    10,110,90
    20,120,100
"""
GRAVITY = """
    test,specific gravity
    location,TP1
    sample,B1
    specific gravity,2.7
"""
# Even about 12 %, so that the peak is the middle point.
COMPACTION = """
    test,compaction
    location,TP1
    sample,B1
    test name,Fill
    water content (%),dry density (Mg/m3)
    8,1.80
    10,1.88
    12,1.91
    14,1.88
    16,1.80
"""


def named(*sheets):
    return [(f"{n}.csv", dedent(text).strip().encode()) for n, text in enumerate(sheets, 1)]


def filled(book, *sheets, name="Job", author=None):
    """A new project with these CSV texts. Gives its number and theirs."""
    project = projects.add(book, name, author)
    added, remarks = revisions.import_sheets(book, project, sheets_in(named(*sheets)), author)
    assert len(added) == len(sheets), remarks
    return project, added


def with_staff(book):
    for name, role in reversed(STAFF.items()):
        accounts.add(book, name, role, PASSWORD, None)


def with_cell(contents, label, row, value, table=0):
    runs = [
        run | {"values": [value if n == row else old for n, old in enumerate(run["values"])]}
        if run["label"] == label
        else run
        for run in contents["tables"][table]
    ]
    return contents | {
        "tables": [runs if n == table else t for n, t in enumerate(contents["tables"])]
    }


def with_line(contents, label, value, unit=None):
    others = [line for line in contents["lines"] if line["label"] != label]
    return contents | {"lines": [*others, {"label": label, "unit": unit, "value": value}]}


def upload(files):
    return {"files": [{"name": n, "content": base64.b64encode(c).decode()} for n, c in files]}


@contextmanager
def serving(book, names=()):
    """Gives the address."""
    running = server.server(app.application(book, Locale(), names))
    with server.listen("127.0.0.1", 0) as listener:
        thread = threading.Thread(target=running.run, args=([listener],), daemon=True)
        thread.start()
        try:
            yield server.address(listener)
        finally:
            running.should_exit = running.force_exit = True
            thread.join(30)


@cache
def _tls():
    return httpx.create_ssl_context()  # never used, but slow to make for each client


class Client(httpx.Client):
    def __init__(self, address, name=None):
        headers = {"x-khak": "1"}
        super().__init__(
            base_url=f"{address}api", headers=headers, timeout=120, trust_env=False, verify=_tls()
        )
        if name:
            self.ask("POST", "/session", name=name, password=PASSWORD)

    def __enter__(self):
        return self  # signing in has opened it already

    def ask(self, method, path, /, **body):
        """The JSON of a request that must succeed."""
        response = self.request(method, path, json=body or None)
        assert response.status_code == 200, response.text
        return response.json()

    def refused(self, method, path, /, **body):
        """The status and id of one that must not."""
        response = self.request(method, path, json=body or None)
        assert response.status_code >= 400, response.text
        return response.status_code, response.json()["id"]

    def step(self, id, step, comment=""):
        """Take a step of review on the sheet as it now stands."""
        seen = self.ask("POST", f"/sheets/{id}/preview")["fingerprint"]
        revision = self.ask("GET", f"/sheets/{id}")["revision"]
        body = {"revision": revision, "fingerprint": seen, "comment": comment}
        return self.post(f"/sheets/{id}/{step}", json=body)

    def edit(self, id, change, *arguments, **options):
        sheet = self.ask("GET", f"/sheets/{id}")
        body = {"revision": sheet["revision"], "contents": change(sheet["contents"], *arguments)}
        return self.put(f"/sheets/{id}", json=body | options)
