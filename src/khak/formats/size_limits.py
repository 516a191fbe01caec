"""How much khak reads of one file. Within these limits it needs less than 2 GB of memory."""

from typing import NamedTuple

from khak.core.checks import Refusal
from khak.core.text import Text, _

MEGABYTE = 1_000_000
FORMULA_TEXT = 5_000_000  # characters of one file; later cells give only their values


class SizeLimit(NamedTuple):
    most: int
    message: Text

    def enforce(self, found: float) -> None:
        """Raises Refusal past the limit."""
        if found > self.most:
            raise Refusal("too_large", self.message, most=f"{self.most:,}")


MEGABYTES = SizeLimit(
    200, _("The file is larger than {most} MB, the most that khak reads. Split it.")
)
LOGGER_MEGABYTES = MEGABYTES._replace(most=1000)  # such a file is read as a stream
UNPACKED_MEGABYTES = SizeLimit(
    400, _("The workbook unpacks to more than {most} MB, the most that khak reads. Split it.")
)
WORKSHEETS = SizeLimit(
    5_000, _("The workbook has more than {most} worksheets, the most that khak reads. Split it.")
)
ROWS = SizeLimit(
    2_000_000, _("The sheet has more than {most} rows, the most that khak reads. Thin or split it.")
)
LABELS = SizeLimit(
    20_000,
    _("The sheet has more than {most} rows outside its tables. Check the tables' headings."),
)
REPEATS = SizeLimit(  # an .ods file states them in a few bytes
    100_000, _("One value or row is repeated more than {most} times in a run. Delete the copies.")
)
CELLS = SizeLimit(
    12_000_000,
    _(
        "The file spans more than {most} cells, the most that khak reads. Delete any stray "
        "value far below or beside the readings, or split the file."
    ),
)
