import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import khak
import khak.results

CURVE = {"water_content": np.arange(8, 17, 2), "dry_density": [1.78, 1.87, 1.9, 1.87, 1.78]}


def test_numbers_are_in_the_units_of_the_results_and_texts_may_carry_their_own():
    test = khak.reduce(
        "constant head",
        area=5000,
        length="10 cm",
        head=200,
        water_collected=300,
        time=60,
        temperature=20,
    )
    assert test.result.permeability == pytest.approx(5e-4)


def test_several_tables_go_in_as_mappings():
    test = khak.reduce(
        "direct shear",
        {"specimen": ["A", "B"], "normal stress": [100, 200]},
        {"specimen": ["A", "B"], "peak shear stress": [110, 210]},
    )
    assert (test.result.cohesion, test.result.friction_angle) == pytest.approx((10, 45))


@pytest.mark.parametrize(
    ("test", "readings", "fault"),
    [
        ("water content", {"water_content": -3}, "impossible_value"),
        ("water content", {"water_contnet": 3}, "unknown_label"),
        ("water content", {"water_content": float("inf")}, "not_a_number"),
        ("tea leaves", {}, "unknown_test"),
        ("equipment", {"tin": "1"}, "unknown_test"),
    ],
)
def test_what_cannot_be_reduced_is_refused(test, readings, fault):
    with pytest.raises(khak.Refusal) as refusal:
        khak.reduce(test, **readings)
    assert refusal.value.check.id == fault


def test_tables_and_figures():
    test = khak.reduce("compaction", **CURVE)
    assert [row["water_content"] for row in khak.table(test, "points")] == [8, 10, 12, 14, 16]
    assert khak.table(test)[0]["max_dry_density"] == pytest.approx(1.9)
    assert "pcf" in khak.figures(test, units="us")["compaction-curve"].axes[0].get_ylabel()
    with pytest.raises(KeyError, match="points"):
        khak.table(test, "trials")


def test_a_project_is_read_and_reported(tmp_path):
    (tmp_path / "good.csv").write_text("test,water content\nsample,1\nwater content (%),20")
    project = khak.read(tmp_path / "good.csv", tmp_path / "absent.csv", uncertainty=True)
    assert sorted(row["status"] for row in khak.table(project)) == ["error", "ok"]
    assert project.samples[0].uncertainty["water_content"].expanded == pytest.approx(0.4)
    khak.write_report(project, tmp_path / "all.xlsx")
    assert (tmp_path / "all.xlsx").read_bytes().startswith(b"PK")
    with pytest.raises(khak.Refusal):
        khak.write_report(project, tmp_path / "good.csv")


def test_the_formulas_load_without_the_rest():
    code = "import sys, khak.mechanics.phases; print(sorted(sys.modules))"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert "khak.reader" not in loaded.stdout


def test_a_result_is_narrowed_to_its_public_class():
    test = khak.reduce("water content", water_content=20)
    assert test.result_as(khak.results.WaterContentResult).water_content == 20
    with pytest.raises(TypeError, match="CompactionResult"):
        test.result_as(khak.results.CompactionResult)


def test_a_type_checker_finds_a_wrong_result_name(tmp_path):
    (script := tmp_path / "script.py").write_text(
        "import khak.results\n"
        "test = khak.reduce('water content', water_content=20)\n"
        "test.result_as(khak.results.WaterContentResult).water_content + 1\n"
        "test.result_as(khak.results.WaterContentResult).water_contnet\n"
        "test.result.water_content\n"
    )
    command = [sys.executable, "-m", "mypy", "--no-error-summary", script]
    root = Path(__file__).parents[1]
    found = subprocess.run(command, capture_output=True, text=True, cwd=root, check=False).stdout
    assert set(re.findall(r"script.py:(\d): error", found)) == {"4", "5"}


def test_read_takes_one_form_or_several(tmp_path):
    (tmp_path / "own.csv").write_text("before,20\nafter,30")
    forms = [tmp_path / "a.toml", str(tmp_path / "b.toml")]
    part = '[[part]]\ntest = "{}"\ncells = {{ "{} (%)" = "{}" }}'
    (tmp_path / "a.toml").write_text(part.format("water content", "water content", "B1"))
    (tmp_path / "b.toml").write_text(part.format("atterberg limits", "liquid limit", "B2"))
    assert len(khak.read(tmp_path / "own.csv", form=forms[1]).tests) == 1
    water, limits = khak.read(tmp_path / "own.csv", form=forms).tests
    assert (water.result.water_content, limits.result.liquid_limit) == (20, 30)
