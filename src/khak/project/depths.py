"""Which of a sample's tests were made on the same part of it, by their specimen depths in m."""

from collections import defaultdict
from collections.abc import Sequence

from khak.core.rounding import denoised
from khak.project.model import Test, soundest_first

SAME_SOIL = 0.25  # m: specimens further apart may be of different layers
_DESCRIBING = (
    "atterberg limits",
    "sieve",
    "hydrometer",
    "pipette",
    "water content",
    "specific gravity",
)


def distance(test: Test, depth: float | None) -> float:
    """A test that states no specimen depth stands for the whole sample."""
    own = test.header.specimen_depth
    return 0.0 if own is None or depth is None else denoised(abs(own - depth))


def same_soil(test: Test, other: Test) -> bool:
    return distance(test, other.header.specimen_depth) <= SAME_SOIL


def nearest_first(tests: Sequence[Test], depth: float | None) -> list[Test]:
    """The tests that have a result: the sound ones first, and of those the nearest."""
    return soundest_first(sorted(tests, key=lambda test: distance(test, depth)))


def common_depth(tests: Sequence[Test]) -> float | None:
    """The specimen depth at which the sample's identification tests lie closest together."""
    kinds = defaultdict(list)
    for test in soundest_first(list(tests)):
        if test.name in _DESCRIBING:
            kinds[test.name].append(test)

    def spread(depth: float) -> float:
        return denoised(sum(distance(nearest_first(k, depth)[0], depth) for k in kinds.values()))

    depths = (test.header.specimen_depth for name in _DESCRIBING for test in kinds.get(name, ()))
    return min((d for d in dict.fromkeys(depths) if d is not None), key=spread, default=None)
