"""A grading curve: percent passing against size in mm, straight between points in log size."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from khak.core.rounding import denoised

GAP_WIDTH = 4  # a gap is a range of sizes at least this many times wide ...
GAP_HOLDS = 3.0  # % ... that holds no more than this ...
GAP_SIDES = 12.0  # % ... while as wide a range on each side of it holds at least this


@dataclass(frozen=True)
class Grading:
    """The points from fine to coarse. Nothing is read beyond them unless they end at 0 or 100."""

    sizes: tuple[float, ...]
    passing: tuple[float, ...]

    @classmethod
    def through(cls, points: Iterable[tuple[float, float]]) -> "Grading":
        """The curve through one or more (size, percent passing), given in any order."""
        ordered = sorted((denoised(size), denoised(passing)) for size, passing in points)
        return cls(tuple(p[0] for p in ordered), tuple(p[1] for p in ordered))

    def points(self) -> Iterator[tuple[float, float]]:
        """From coarse to fine, as a laboratory lists them."""
        return zip(reversed(self.sizes), reversed(self.passing), strict=True)

    def passing_at(self, size: float) -> float | None:
        """The percentage finer than a size.

        >>> Grading.through([(0.1, 20), (10, 60)]).passing_at(1)
        40.0
        """
        n = bisect_left(self.sizes, size)
        if n == len(self.sizes):
            return 100.0 if self.passing[-1] == 100 else None
        if self.sizes[n] == size:
            return self.passing[n]
        if n == 0:
            return 0.0 if self.passing[0] == 0 else None
        share = math.log(size / self.sizes[n - 1]) / math.log(self.sizes[n] / self.sizes[n - 1])
        return denoised(self.passing[n - 1] + share * (self.passing[n] - self.passing[n - 1]))

    def bounds_at(self, size: float, near: float) -> tuple[float, float]:
        """The least and most that can pass a size. They are one where it was measured, or
        lies between points whose sizes differ by a factor of `near` at most.

        >>> Grading.through([(0.1, 20), (10, 60)]).bounds_at(1, near=5)
        (20.0, 60.0)
        """
        n = bisect_left(self.sizes, size)
        if n == len(self.sizes):
            return self.passing[-1], 100.0
        close = self.sizes[n] == size or (n > 0 and self.sizes[n] <= near * self.sizes[n - 1])
        if close and (found := self.passing_at(size)) is not None:
            return found, found
        return (self.passing[n - 1] if n else 0.0), self.passing[n]

    def size_at(self, percent: float) -> float | None:
        """The size that so much passes; on a level stretch, its finest.

        >>> Grading.through([(0.1, 20), (10, 60)]).size_at(40)
        1.0
        """
        n = len(self.sizes) - 1
        if self.passing[n] < percent:
            return None
        while n > 0 and self.passing[n - 1] >= percent:
            n -= 1
        if self.passing[n] == percent:
            return self.sizes[n]
        return self._along(n - 1, percent) if n else None

    def size_beyond(self, percent: float) -> float | None:
        """The size found by carrying the finest stretch straight on, down to a percentage.

        None if that stretch is level, or is not above the percentage.

        >>> Grading.through([(0.1, 20), (1, 30)]).size_beyond(10)
        0.01
        >>> Grading.through([(0.1, 2), (1, 2.001)]).size_beyond(10) is None
        True
        """
        if len(self.sizes) < 2 or not percent < self.passing[0] < self.passing[1]:
            return None
        return self._along(0, percent) or None

    def _along(self, n: int, percent: float) -> float:
        share = (percent - self.passing[n]) / (self.passing[n + 1] - self.passing[n])
        return denoised(self.sizes[n] * math.pow(self.sizes[n + 1] / self.sizes[n], share))

    def scalped(self, cut: float) -> "Grading | None":
        """The part that passes a size, as a soil of its own: P' = 100 P / P_cut.

        >>> Grading.through([(0.075, 20), (2, 50), (20, 100)]).scalped(2).passing
        (40.0, 100.0)
        """
        if not (kept := self.passing_at(cut)):
            return None
        finer = [(size, 100 * passing / kept) for size, passing in self.points() if size < cut]
        return Grading.through([(cut, 100), *finer])

    def replaced(self, cut: float, fines_size: float) -> "Grading | None":
        """With all above the cut exchanged for as much of what lies between it and the fines.

        >>> Grading.through([(0.075, 20), (1, 35), (2, 50), (20, 100)]).replaced(2, 0.075).passing
        (20.0, 60.0, 100.0)
        """
        kept, fines = self.passing_at(cut), self.passing_at(fines_size)
        if kept is None or fines is None or kept <= fines:
            return None
        stretch = (100 - fines) / (kept - fines)
        finer = {size: passing for size, passing in self.points() if size < cut}
        return Grading.through(
            (size, fines + (passing - fines) * stretch if size > fines_size else passing)
            for size, passing in (finer | {cut: kept, fines_size: fines}).items()
        )

    def parallel(self, cut: float) -> "Grading | None":
        """The same shape, moved along the size axis until all of it passes the cut.

        >>> Grading.through([(1, 20), (20, 100)]).parallel(2).sizes
        (0.1, 2.0)
        """
        if (largest := self.size_at(100)) is None:
            return None
        return Grading.through((s * cut / largest, p) for s, p in self.points() if s <= largest)

    def joined(self, finer: "Grading") -> "Grading":
        """This curve, carried on by the other's points below its finest. Neither is adjusted."""
        return Grading.through(
            [*self.points(), *(p for p in finer.points() if p[0] < self.sizes[0])]
        )

    def step_to(self, finer: "Grading") -> float:
        """How many points the finer curve stands above (+) or below (-) this one where they meet.

        Across a gap between them the curve may fall as steeply as it does on either side.

        >>> Grading.through([(0.075, 40), (2, 100)]).step_to(Grading.through([(0.05, 48)]))
        8.0
        """
        if finer.sizes[-1] >= self.sizes[0]:
            size = max(self.sizes[0], finer.sizes[0])
            ours, theirs = self.passing_at(size), finer.passing_at(size)
            return 0.0 if ours is None or theirs is None else denoised(theirs - ours)
        rise = finer.passing[-1] - self.passing[0]
        steepest = max([0.0, *self._slopes()[:2], *finer._slopes()[-2:]])
        fall = steepest * math.log(self.sizes[0] / finer.sizes[-1])
        return denoised(rise if rise > 0 else min(rise + fall, 0.0))

    def _slopes(self) -> list[float]:
        return [
            (coarse[1] - fine[1]) / math.log(coarse[0] / fine[0])
            for fine, coarse in pairwise(zip(self.sizes, self.passing, strict=True))
            if coarse[0] > fine[0]
        ]

    def gap(self) -> tuple[float, float] | None:
        """The sizes between which a gap-graded soil has next to nothing."""
        end = 0
        for start, low in enumerate(self.passing):
            end = max(end, start)
            while end + 1 < len(self.sizes) and self.passing[end + 1] - low <= GAP_HOLDS:
                end += 1
            if (
                self.sizes[end] >= GAP_WIDTH * self.sizes[start]
                and GAP_SIDES <= low <= 100 - GAP_SIDES
                and self._holds_much(self.sizes[:start])
                and self._holds_much(self.sizes[end:])
            ):
                return self.sizes[start], self.sizes[end]
        return None

    def _holds_much(self, starts: tuple[float, ...]) -> bool:
        def at(size: float) -> float:
            return self.passing_at(min(size, self.sizes[-1])) or 0.0

        return any(at(GAP_WIDTH * size) - at(size) >= GAP_SIDES for size in starts)


def coefficients(
    d10: float | None, d30: float | None, d60: float | None
) -> tuple[float | None, float | None]:
    """Uniformity C_u = D60 / D10 and curvature C_c = D30² / (D10 D60), where the sizes are known.

    >>> coefficients(0.1, 0.4, 0.8)
    (8.0, 2.0)
    """
    if not (d10 and d60):
        return None, None
    return denoised(d60 / d10), denoised(d30**2 / (d10 * d60)) if d30 else None
