"""Captions moved to another side of their point where they would collide or leave the frame."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from khak.core.charts import Caption
from khak.report.charts.scales import Scale

GAP = 6  # pt from a point to the words beside it, to clear a bold marker
_LETTER, _LINE = 3.4, 7  # pt
# How far the middle of the words lies from the point, in their own half-widths and half-heights.
_SIDES = {"centre": (0, 0), "above": (0, 1), "right": (1, 0), "below": (0, -1), "left": (-1, 0)}


class _Box(NamedTuple):
    x: float
    y: float
    half_width: float
    half_height: float

    def meets(self, other: "_Box") -> bool:
        return (
            abs(self.x - other.x) < self.half_width + other.half_width
            and abs(self.y - other.y) < self.half_height + other.half_height
        )


def arranged(
    captions: Sequence[Caption], x: Scale, y: Scale, width: float, height: float
) -> Iterator[Caption]:
    """The captions placed in a frame of this size in pt. One with no room is left out."""
    taken: list[_Box] = []
    for caption in sorted(captions, key=lambda caption: caption.side != "centre"):
        across, up = x.along([caption.x])[0], y.along([caption.y])[0]
        if not (abs(across - 0.5) <= 0.501 and abs(up - 0.5) <= 0.501):
            continue
        movable = caption.side != "centre" and not caption.angle
        for side in (caption.side, *(("above", "right", "below", "left") if movable else ())):
            moved = replace(caption, side=side)
            box = _box(moved, across * width, up * height)
            inside = (
                abs(box.x - width / 2) + box.half_width <= width / 2 + GAP
                and abs(box.y - height / 2) + box.half_height <= height / 2 + GAP
            )
            if not movable or (inside and not any(map(box.meets, taken))):
                taken.append(box)
                yield moved
                break


def _box(caption: Caption, x: float, y: float) -> _Box:
    lines = caption.text.split("\n")
    letters = max(sum(map(str.isprintable, line)) for line in lines)
    half_width, half_height = letters * _LETTER / 2, len(lines) * _LINE / 2
    across, up = _SIDES[caption.side]
    return _Box(
        x + across * (half_width + GAP), y + up * (half_height + GAP), half_width, half_height
    )
