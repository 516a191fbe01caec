"""A suggested value is taken with one click, as an ordinary edit."""

import pytest
from browsing import column
from playwright.sync_api import expect
from serving import filled

from khak.labbook import history, queries

TINS = """
    test,water content
    tin mass (g),tin and wet soil ({unit}),tin and dry soil (g)
    12.44,{first}
    12.61,44.77,39.41
    12.38,42.95,37.86
"""


@pytest.mark.parametrize(
    ("unit", "first"), [("g", "34.52,38.34"), ("g", "38.34,43.52"), ("kg", "43.52,38.34")]
)
def test_one_click_mends_a_number_two_swapped_cells_or_a_unit(visit, book, unit, first):
    project, (id,) = filled(book, TINS.format(unit=unit, first=first))
    typed = queries.fetch(book, id).contents
    bench = visit(f"sheets/{id}")
    bench.press("Use this value")
    bench.shows("20")
    bench.saves()
    expect(bench.page.get_by_role("button", name="Use this value")).to_have_count(0)
    assert column(book, id, "tin and wet soil") == ["43.52", "44.77", "42.95"]
    assert column(book, id, "tin and dry soil") == ["38.34", "39.41", "37.86"]
    assert queries.contents_at(book, id, 1) == typed
    latest = history.events(book, project, id)[0]
    assert (latest.kind, latest.revision) == ("saved", 2)
