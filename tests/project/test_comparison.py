import json

import pytest
from pypdf import PdfReader

from khak.core.checks import Refusal
from khak.reader.comparison_groups import comparisons

from support import ids, khak, project_of


def compaction(line, densest):
    rows = "\n".join(f"{12 + n},{densest - 0.01 * n * n:.2f}" for n in (-4, -2, 0, 2, 4))
    return f"test,compaction\n{line}\nwater content (%),dry density (Mg/m3)\n{rows}"


LIME = [
    compaction(f"additive content (%),{share}", top) for share, top in ((10, 1.6), (0, 2), (4, 1.8))
]


def test_a_series_is_put_in_order_with_ratios_to_its_first():
    (series,), _checks = comparisons(project_of(*LIME), "additive content")
    assert [member.place.value for member in series.members] == [0, 4, 10]
    ratios = [series.ratio(member, "max_dry_density") for member in series.members]
    assert ratios == pytest.approx([1, 0.9, 0.8])
    overlay, trend, *_others = series.charts()
    assert [trace.label for trace in overlay.traces if trace.label] == ["0 %", "4 %", "10 %"]
    assert trend.traces[0].y == pytest.approx((2, 1.8, 1.6))


def test_the_reference_can_be_named():
    (series,), _checks = comparisons(project_of(*LIME), "درصد افزودنی", "10")
    assert series.ratio(series.members[0], "max_dry_density") == pytest.approx(1.25)
    with pytest.raises(Refusal, match="0 %"):
        comparisons(project_of(*LIME), "additive content", "7")


def test_a_label_of_the_laboratory_will_do_and_a_sheet_without_it_is_named():
    sheets = [compaction("curing (days),28", 1.8), compaction("curing (days),7", 2), LIME[0]]
    (series,), (check,) = comparisons(project_of(*sheets), "Curing")
    assert [member.place.value for member in series.members] == [7, 28]
    assert "unknown_label" not in ids(series.members[0].test)
    assert "3.csv" in check.message


def test_nothing_to_compare_is_said():
    with pytest.raises(Refusal, match="nothing to compare"):
        comparisons(project_of(*LIME), "depth")


def test_the_command_prints_and_writes(tmp_path):
    for n, sheet in enumerate(LIME):
        (tmp_path / f"{n}.csv").write_text(sheet)
    call = ("compare", tmp_path, "--by", "additive content")
    assert "Ratios to 0 %" in khak(*call).stdout
    done = khak(*call, "--json", "-o", tmp_path / "lime.pdf")
    last = json.loads(done.stdout)["series"][0]["tests"][-1]
    assert (last["at"]["value"], last["results"]["max_dry_density"]["ratio"]) == pytest.approx(
        (10, 0.8)
    )
    assert "Compaction curve" in "".join(
        p.extract_text() for p in PdfReader(tmp_path / "lime.pdf").pages
    )
