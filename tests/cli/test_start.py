"""What the command loads for one plain sheet."""

import subprocess
import sys

import pytest

NOT_NEEDED = (
    "khak.audit",
    "khak.cli.batch.document",
    "khak.methods.strength.",
    "khak.methods.consolidation.",
    "khak.reader.forms",
    "khak.reader.labels.vocabulary",
    "khak.project.slips.search",
    "khak.web",
    "matplotlib",
    "multiprocessing",
    "scipy",
    "typst",
)
CODE = """
import sys
from khak.cli.app import main
try:
    main()
finally:
    print(*sys.modules, file=sys.stderr)
"""


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_a_plain_sheet_loads_no_other_family_of_tests_and_no_vocabulary(tmp_path, options):
    (sheet := tmp_path / "a.csv").write_text("test,water content\nwater content (%),20")
    command = [sys.executable, "-c", CODE, "reduce", sheet, *options]
    loaded = subprocess.run(
        command, capture_output=True, encoding="utf-8", check=True
    ).stderr.split()
    assert "khak.methods.identification.water_content" in loaded
    assert [name for name in loaded if name.startswith(NOT_NEEDED)] == []
