"""Whether two PDFs look alike.

Their texts cannot be compared: what is read out of Persian depends on the subset of the font.
"""

import io
import json

import numpy as np
import typst
from matplotlib.image import imread

from khak.report.joining import piece_of
from khak.report.typesetting import fonts

_ROUNDING = 0.05  # of the way from black to white, by which one pixel may differ
_DRAWING = b"""
#set page(width: auto, height: auto, margin: 0pt)
#let pdf = bytes(json(bytes(sys.inputs.pdf)))
#for n in range(int(sys.inputs.pages)) { page(image(pdf, format: "pdf", page: n + 1)) }
"""


def look_alike(one: bytes, other: bytes) -> bool:
    pages, others = _pictures(one), _pictures(other)
    return len(pages) == len(others) and all(map(_same, pages, others))


def _pictures(content: bytes) -> list[bytes]:
    """Each page as a PNG."""
    given = {"pdf": json.dumps(list(content)), "pages": str(piece_of(content).pages)}
    found = typst.compile(_DRAWING, font_paths=fonts(), sys_inputs=given, format="png", ppi=72)
    return found if isinstance(found, list) else [found]


def _same(one: bytes, other: bytes) -> bool:
    pixels, others = imread(io.BytesIO(one)), imread(io.BytesIO(other))
    return pixels.shape == others.shape and bool(np.abs(pixels - others).max() <= _ROUNDING)
