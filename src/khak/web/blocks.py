"""The blocks of a report, worded for the page."""

from collections.abc import Iterable

from khak.core.charts import Chart
from khak.language.locale import Locale
from khak.report.blocks import Block, apart
from khak.report.document import Json
from khak.report.wording import Wording
from khak.web.plots import chart_json

WIDTH = 120  # characters, beyond which a table is turned or split


def blocks_json(blocks: Iterable[Block], locale: Locale) -> list[Json]:
    wording, worded = Wording(locale, WIDTH, paper=True), list[Json]()
    for block in apart(blocks):
        if isinstance(block, Chart):
            worded.append({"kind": "chart", **chart_json(block, locale)})
        else:
            worded += wording.blocks([block])
    return worded
