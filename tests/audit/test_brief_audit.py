"""The brief audit, from which the terminal and the PDF are written, beside the full one.

The files are model-written.
"""

from hypothesis import given, settings
from hypothesis import strategies as st

from khak.audit import audit
from khak.language.locale import Locale
from khak.report.audit import audit_blocks
from khak.report.blocks import apart
from khak.report.wording import Wording

from ags_files import group
from support import khak

_TABLES = {
    "LLPL": "LL PL PI",
    "LPDN": "PDEN",
    "GRAT": "SIZE PERP",
    "CMPT": "MC DDEN",
    "CONS": "INCF INCE INMV",
    "TRET": "CELL DEVF PWPF",
}
_CELLS = st.sampled_from(["", "0", "-1", "0.5", "2", "2.65", "30", "100", "400", "NP"])


@settings(max_examples=25)
@given(st.data())
def test_it_reads_as_the_full_audit_does(draws):
    text = ""
    for name, headings in _TABLES.items():
        row = st.tuples(*[_CELLS] * len(headings.split())).map("|".join)
        text += group(name, headings, *draws.draw(st.lists(row, max_size=4)))
    brief, full = (audit([("a.ags", text.encode())], brief) for brief in (True, False))
    pages = [Wording(Locale(), 110).blocks(apart(audit_blocks(one))) for one in (brief, full)]
    assert list(pages[0]) == list(pages[1])


def test_the_terminal_names_a_test_that_cannot_be_reduced(tmp_path):
    path = tmp_path / "theirs.ags"
    path.write_bytes(group("LUCT", "DIA:mm LEN:mm UCS:kPa", "-38|76|120").encode())
    done = khak("audit", path)
    assert done.returncode == 1
    assert "What could not be reduced" in done.stdout
    assert "diameter" in done.stdout


def test_the_json_still_classifies_the_samples(tmp_path):
    path = tmp_path / "theirs.ags"
    fine = group("GRAT", "SIZE:mm PERP:%", "5|100", "0.425|95", "0.063|90")
    path.write_bytes((group("LLPL", "LL:% PL:%", "60|25") + fine).encode())
    assert '"CH"' in khak("audit", path, "--json").stdout
