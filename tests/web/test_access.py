"""Who may ask the server for what."""

import re
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from serving import PASSWORD, WATER, Client, filled, named, upload, with_staff

from khak.labbook import accounts, forms
from khak.web import calls, throttle
from khak.web.app import ENDPOINTS

# Written out by hand, so that a new route, or a change of role, must be entered here too.
PUBLIC = ["GET /session", "POST /session", "DELETE /session"]
TECHNICIAN = [
    *("PUT /password", "GET /forms", "GET /forms/{test}", "GET /forms/{test}/guide"),
    *("GET /projects", "POST /projects", "GET /projects/{id}", "GET /projects/{id}/history"),
    *("POST /projects/{id}/sheets", "POST /projects/{id}/files", "GET /projects/{id}/ags"),
    *("GET /projects/{id}/report.pdf", "GET /projects/{id}/results.xlsx"),
    *("GET /projects/{id}/readings.xlsx", "GET /projects/{id}/comparison"),
    *("GET /projects/{id}/comparison.pdf", "GET /sheets/{id}", "PUT /sheets/{id}"),
    *("POST /sheets/{id}/preview", "GET /sheets/{id}/sample", "GET /sheets/{id}/history"),
    *("GET /sheets/{id}/report.pdf", "GET /sheets/{id}/readings.xlsx", "POST /sheets/{id}/restore"),
    *("POST /sheets/{id}/{step}", "POST /attachments", "POST /audit", "POST /audit.pdf"),
    *("GET /calculator", "POST /calculator/{topic}", "POST /sheets/{id}/logger", "POST /cells"),
    *("POST /learn", "GET /own-forms", "POST /own-forms", "GET /own-forms/{id}/form.toml"),
    *("DELETE /own-forms/{id}", "GET /today", "GET /oven", "PUT /oven"),
    *("GET /projects/{id}/samples", "POST /projects/{id}/samples", "GET /samples/{id}"),
    *("POST /projects/{id}/samples/read", "POST /projects/{id}/samples/confirm"),
    *("POST /projects/{id}/schedule", "PATCH /projects/{id}/schedule", "PATCH /samples/{id}"),
    *("POST /projects/{id}/labels.pdf", "POST /projects/{id}/bench-sheets.pdf"),
    *("GET /samples/{id}/history", "GET /sheets/{id}/clocks", "POST /sheets/{id}/clocks"),
    *("GET /projects/{id}/issues", "GET /issued-files/{id}"),
    *("GET /tasks/{id}", "DELETE /tasks/{id}"),
]
REVIEWER = [
    *("GET /queue", "GET /queue/next", "POST /sheets/{id}/approve", "POST /sheets/{id}/return"),
    "POST /projects/{id}/issues",
]
MANAGER = [
    *("GET /accounts", "POST /accounts", "PATCH /accounts", "GET /accounts/history"),
    *("GET /backup", "PATCH /projects/{id}", "POST /first-account"),
]
EVERY = [*PUBLIC, *TECHNICIAN, *REVIEWER, *MANAGER]


def answers(client, **headers):
    """Each route's status and, if it refused, why."""
    found = {}
    for route in sorted(EVERY, key=lambda route: ("DELETE" in route, "/session" in route)):
        id = 2 if "own-forms" in route else 1
        method, path = route.format(id=id, test="compaction", step="submit", topic="phase").split()
        response = client.request(method, path, headers=headers)
        is_json = response.headers["content-type"] == "application/json"
        refusal = response.json()["id"] if response.is_error and is_json else None
        found[route] = response.status_code, refusal
    return found


def test_every_route_is_listed_here():
    assert sorted(f"{e.method} {e.path}" for e in ENDPOINTS) == sorted(EVERY)


@pytest.mark.parametrize(
    ("name", "allowed", "refusal"),
    [
        (None, PUBLIC, (401, "signed_out")),
        ("tech", PUBLIC + TECHNICIAN, (403, "forbidden")),
        ("rev", PUBLIC + TECHNICIAN + REVIEWER, (403, "forbidden")),
        ("boss", EVERY, (403, "forbidden")),
    ],
)
def test_every_route_against_every_role(book, address, name, allowed, refusal):
    filled(book, WATER)
    with_staff(book)
    with Client(address, name) as client:
        found = answers(client)
    assert {route for route, answer in found.items() if answer != refusal} == set(allowed)
    assert {route for route, (status, _id) in found.items() if status >= 500} == set()


def test_with_no_accounts_all_is_open_but_making_them_and_review(book, client):
    filled(book, WATER)
    forms.save(book, "Ours", "format = 2", None)
    closed = {route for route, (status, _id) in answers(client).items() if status >= 403}
    nothing_issued = "GET /issued-files/{id}"
    no_task = {"GET /tasks/{id}", "DELETE /tasks/{id}"}
    assert closed == {
        "POST /accounts",
        "PATCH /accounts",
        "PUT /password",
        nothing_issued,
        *no_task,
    }
    assert [client.step(1, step).status_code for step in ("submit", "approve")] == [403, 403]


@pytest.mark.parametrize(
    "headers",
    [
        {"host": "other.example"},
        {"host": "127.0.0.1.other.example"},
        {"host": "[bad"},
        {"origin": "http://other.example"},
        {"origin": "http://127.0.0.1:1"},
        {"origin": "null"},
        {"sec-fetch-site": "cross-site"},
        {"sec-fetch-site": "same-site"},
        {"x-forwarded-for": "127.0.0.1"},  # a proxy in front of a book with no accounts
    ],
)
def test_every_route_refuses_a_foreign_request(client, headers):
    assert {status for status, _id in answers(client, **headers).values()} == {403}


def test_the_servers_own_names_and_page_are_let_in(client, address):
    for host in ("localhost:8426", "[::1]:8426", "LAB.example"):
        headers = {"host": host, "origin": f"https://{host}", "sec-fetch-site": "same-origin"}
        assert client.get("/projects", headers=headers).status_code == 200
    page = client.get(address, headers={"sec-fetch-site": "cross-site"})
    assert page.status_code == 200
    assert "default-src 'none'; script-src 'self'" in page.headers["content-security-policy"]
    del client.headers["x-khak"]  # as a form on another site would post
    assert client.post("/projects", json={"name": "Job"}).status_code == 403
    assert client.get(f"{address}fonts/%2e%2e/pdf.py").status_code == 404


def test_uploads_are_limited_however_they_are_sent(book, client, monkeypatch):
    project, _ids = filled(book)
    monkeypatch.setattr(calls, "_LONGEST_BODY", 1000)
    monkeypatch.setattr(calls, "MOST_FILES", 2)
    path = f"/projects/{project}/files"
    assert client.refused("POST", path, **upload([("a.csv", b"x" * 1000)])) == (413, "too_large")
    assert client.refused("POST", path, **upload([("a.csv", b"")] * 3)) == (413, "too_large")
    assert client.post(path, content=iter([b" " * 600] * 2)).status_code == 413


@pytest.mark.parametrize("line", ["test,project\nlogo,{}", "test,oedometer\nreadings file,{}"])
def test_an_uploaded_sheet_cannot_name_a_file_on_the_server(book, client, line, monkeypatch):
    project, _ids = filled(book)
    kept = book.path.with_name("kept.csv")
    kept.write_text("time (min),dial (mm)\n1,7654321\n")
    monkeypatch.chdir(kept.parent)
    for name in (kept, kept.name):
        ((_name, content),) = named(line.format(name))
        sent = upload([(str(kept.with_name("sheet.csv")), content)])
        (check,) = client.ask("POST", f"/projects/{project}/files", **sent)["checks"]
        assert check["level"] != "note"
        assert check["message"].startswith("sheet.csv")
    assert b"7654321" not in book.path.read_bytes()


def test_a_password_is_kept_only_as_its_hash(book, staff):
    kept = book.path.read_bytes()
    assert PASSWORD.encode() not in kept
    assert staff[0].cookies[calls.COOKIE].encode() not in kept
    assert book.value("SELECT password_hash FROM account").startswith("$argon2id$")


def test_the_cookie_is_for_this_site_only(book, client):
    with_staff(book)
    headers = {"host": "lab.example", "origin": "https://lab.example"}
    response = client.post("/session", json={"name": "TECH", "password": PASSWORD}, headers=headers)
    marks = set(re.split("; ", response.headers["set-cookie"].lower()))
    assert {"httponly", "samesite=strict", "secure"} <= marks


def test_guessing_is_stopped_even_in_parallel_and_allowed_again_later(book, client, monkeypatch):
    with_staff(book)

    def guess(password, name="tech"):
        return client.post("/session", json={"name": name, "password": password}).status_code

    with ThreadPoolExecutor(12) as pool:
        assert sorted(pool.map(guess, map(str, range(12)))) == [401] * 5 + [429] * 7
    assert (guess(PASSWORD), guess(PASSWORD, " Tech "), guess(PASSWORD, "rev")) == (429, 429, 200)
    assert [guess("wrong", f"nobody {n}") for n in range(26)] == [401] * 25 + [429]
    monkeypatch.setattr(throttle, "WINDOW", 0)
    assert guess(PASSWORD) == 200


def test_a_sign_in_ends_after_a_shift(book, staff, monkeypatch):
    start, token = time.time(), staff[0].cookies[calls.COOKIE]
    for hours, name in ((11.9, "tech"), (12.1, None)):
        with monkeypatch.context() as later:
            later.setattr(accounts.time, "time", lambda hours=hours: start + hours * 3600)
            who = accounts.signed_in(book, token)
        assert (who and who.name) == name


def test_signing_out_disabling_and_a_new_password_end_a_sign_in(address, staff):
    tech, rev, boss = staff
    with Client(address, "boss") as elsewhere:
        boss.ask("PUT", "/password", old=PASSWORD, new="another long password")
        assert elsewhere.refused("GET", "/projects") == (401, "signed_out")
    boss.ask("PATCH", "/accounts", name="rev", disabled=True)
    assert rev.refused("GET", "/projects") == (401, "signed_out")
    assert rev.refused("POST", "/session", name="rev", password=PASSWORD)[0] == 401
    cookies = httpx.Cookies(tech.cookies)
    tech.ask("DELETE", "/session")
    tech.cookies = cookies
    assert tech.refused("GET", "/projects") == (401, "signed_out")


def test_a_page_that_shows_one_name_cannot_save_under_another(staff):
    shown = [staff[0].get("/projects", headers={"x-khak-user": n}) for n in ("tech", "rev")]
    assert [response.status_code for response in shown] == [200, 401]


def test_a_manager_keeps_the_accounts_and_leaves_a_trail(staff):
    tech, _rev, boss = staff
    new = {"name": "كاربر", "role": "reviewer", "password": PASSWORD}
    assert boss.refused("POST", "/accounts", **new | {"password": "short"})[1] == "weak_password"
    boss.ask("POST", "/accounts", **new)
    assert boss.refused("POST", "/accounts", **new | {"name": "کاربر"})[1] == "name_taken"
    assert boss.refused("PATCH", "/accounts", name="boss", role="reviewer")[1] == "no_manager"
    boss.ask("PATCH", "/accounts", name="tech", role="reviewer")
    assert tech.ask("GET", "/queue") == {"tests": []}
    events = boss.ask("GET", "/accounts/history")["events"]
    assert [(event["author"], event["what"]) for event in events[:2]] == [
        ("boss", "Gave tech the role of reviewer"),
        ("boss", "Added كاربر as reviewer"),
    ]
