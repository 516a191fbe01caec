"""The USDA's twelve textures, on plain numbers, and their triangle.

Percentages are of the part under 2 mm: sand down to 0.05 mm, silt down to 0.002 mm, then clay.
"""

import math
from collections.abc import Sequence

from khak.core.charts import Axis, Caption, Chart, Trace
from khak.core.rounding import TENTH, denoised
from khak.core.text import Text, _

SIZES = (2.0, 0.05, 0.002)  # mm

# The lines between the textures, through (sand, clay).
_BORDERS = (
    ((100, 0), (0, 0), (0, 100), (100, 0)),
    ((85, 0), (90, 10)),
    ((70, 0), (85, 15)),
    ((80, 20), (52, 20), (52, 7), (43, 7)),
    ((50, 0), (23, 27)),
    ((52, 20), (45, 27), (45, 55)),
    ((65, 35), (45, 35)),
    ((45, 27), (0, 27)),
    ((45, 40), (0, 40)),
    ((20, 27), (20, 40), (0, 60)),
    ((20, 0), (8, 12), (0, 12)),
)
_NAMES = (
    (_("clay"), 20, 60),
    (_("silty clay"), 7, 44),
    (_("sandy clay"), 52, 39),
    (_("clay loam"), 32.5, 33.5),
    (_("silty clay loam"), 10, 33.5),
    (_("sandy clay loam"), 60, 27),
    (_("loam"), 41, 18),
    (_("silt loam"), 22, 15),
    (_("sandy loam"), 64, 11),
    (_("silt"), 7, 5),
    (_("loamy sand"), 80, 3),
    (_("sand"), 93, 3.5),
)


def texture(sand: float, clay: float) -> Text:
    """The silt is what is left. Sand and clay count to 0.1 %."""
    sand, clay = TENTH(sand), TENTH(clay)
    silt = denoised(100 - sand - clay)
    rules = (  # the first that holds
        (denoised(silt + 1.5 * clay) < 15, _("sand")),
        (denoised(silt + 2 * clay) < 30, _("loamy sand")),
        (clay >= 35 and sand > 45, _("sandy clay")),
        (clay >= 40 and silt >= 40, _("silty clay")),
        (clay >= 40, _("clay")),
        (clay >= 20 and sand > 45 and silt < 28, _("sandy clay loam")),
        (clay >= 27 and sand > 20, _("clay loam")),
        (clay >= 27, _("silty clay loam")),
        (silt >= 80 and clay < 12, _("silt")),
        (silt >= 50, _("silt loam")),
        (clay >= 7 and sand <= 52, _("loam")),
    )
    return next((name for holds, name in rules if holds), _("sandy loam"))


def _place(sand: float, clay: float) -> tuple[float, float]:
    return 100 - sand - clay / 2, clay * math.sqrt(3) / 2


def _line(corners: Sequence[tuple[float, float]]) -> tuple[list[float], list[float]]:
    places = [_place(*corner) for corner in corners]
    return [x for x, _y in places], [y for _x, y in places]


def triangle(sand: float, clay: float) -> Chart:
    marks = range(20, 101, 20)
    return Chart(
        "texture",
        _("Texture triangle"),
        Axis(_("sand"), low=-6, high=106),
        Axis(_("clay"), low=-12, high=90),
        [
            *(Trace("guide", *_line(border)) for border in _BORDERS),
            Trace("result", *_line([(sand, clay)]), texture(sand, clay)),
        ],
        [
            *(Caption(*_place(at_sand, at_clay), name) for name, at_sand, at_clay in _NAMES),
            *(Caption(*_place(mark, 0), str(mark), "below") for mark in marks),
            *(Caption(*_place(100 - mark, mark), str(mark), "left") for mark in marks[:-1]),
            *(Caption(*_place(0, 100 - mark), str(mark), "right") for mark in marks[:-1]),
            Caption(50, -9, _("sand (%)")),
            Caption(15, 49, _("clay (%)"), angle=60),
            Caption(85, 49, _("silt (%)"), angle=-60),
        ],
        equal=True,
        frame=False,
        wide=True,
    )
