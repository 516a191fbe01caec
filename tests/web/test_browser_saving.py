"""Nothing that was typed is lost, whatever becomes of the server or the tab."""

import re

from browsing import column
from playwright.sync_api import expect
from serving import WATER, filled

from khak.labbook import queries

SAVES = re.compile(r"/api/sheets/\d+\?")


def cut_off(bench):
    """From now on this tab's saves get no answer."""
    bench.page.on("dialog", lambda dialog: dialog.accept())
    bench.page.route(SAVES, lambda r: r.abort() if r.request.method == "PUT" else r.continue_())


def test_a_failed_save_is_shown_kept_over_a_reload_and_retried(visit, book):
    _project, (id,) = filled(book, WATER)
    bench = visit(f"sheets/{id}")
    cut_off(bench)
    bench.cell(0, 0).fill("11")
    bench.saves("failed")
    bench.page.reload()
    expect(bench.cell(0, 0)).to_have_value("11")
    bench.saves("failed")
    assert queries.fetch(book, id).revision == 1
    bench.page.unroute(SAVES)
    bench.saves()
    assert column(book, id, "tin mass") == ["11", "20"]


def test_what_a_closed_tab_had_not_saved_is_saved_by_the_next(visit, book):
    _project, (id,) = filled(book, WATER)
    closed = visit(f"sheets/{id}")
    cut_off(closed)
    closed.cell(0, 0).fill("11")
    closed.saves("failed")
    (lock,) = closed.page.evaluate("navigator.locks.query()")["held"]
    other = visit(f"sheets/{id}", beside=closed)
    expect(other.cell(0, 0)).to_have_value("10")  # an open tab keeps its own
    closed.page.context.set_offline(True)
    closed.page.close()
    other.page.context.set_offline(False)
    other.page.evaluate("name => navigator.locks.request(name, () => {})", lock["name"])
    other.page.get_by_role("link", name="Job").click()
    expect(other.page.locator("h1")).to_have_text("Job")
    assert column(book, id, "tin mass") == ["11", "20"]


def test_what_the_browser_has_no_room_for_survives_a_look_at_another_screen(visit, book):
    _project, (id,) = filled(book, WATER)
    bench = visit(f"sheets/{id}")
    cut_off(bench)
    bench.shows("25.0")
    full = "(name) => { if (/unsaved/.test(name)) throw Error(); }"
    bench.page.evaluate(f"() => {{ Storage.prototype.setItem = {full}; }}")
    bench.cell(0, 0).fill("11")
    bench.page.get_by_role("link", name="Job").click()
    bench.page.locator("a.test").click()
    expect(bench.cell(0, 0)).to_have_value("11")


def test_two_windows_get_a_conflict(visit, book):
    _project, (id,) = filled(book, WATER)
    one = visit(f"sheets/{id}")
    other = visit(f"sheets/{id}", beside=one)
    other.shows("25.0")
    one.cell(0, 0).fill("11")
    one.saves()
    other.cell(0, 0).fill("12")
    expect(other.page.get_by_role("alert")).to_contain_text("another window")
    assert column(book, id, "tin mass") == ["11", "20"]
    other.press("Save mine as the newer revision")
    other.saves()
    assert (column(book, id, "tin mass"), queries.fetch(book, id).revision) == (["12", "20"], 3)


def test_a_test_submitted_elsewhere_is_taken_back_with_what_was_typed(visit, book, staff):
    _project, (id,) = filled(book, WATER)
    bench = visit(f"sheets/{id}")
    bench.page.on("dialog", lambda dialog: dialog.accept())
    bench.sign_in("tech")
    bench.shows("25.0")
    staff[0].step(id, "submit")
    bench.cell(0, 0).fill("11")
    expect(bench.page.get_by_role("alert")).to_contain_text("Take it back")
    bench.page.reload()
    bench.press("Take back")
    expect(bench.cell(0, 0)).to_be_editable()
    bench.saves()
    assert column(book, id, "tin mass") == ["11", "20"]
