"""A report's certificates and summaries, shared out among pieces that typst has the memory for."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from khak.report.document import Json

PIECE_MB = 200.0

# What typst was measured to need for each cell, fact or other object of the JSON.
_CERTIFICATE_MB, _SUMMARY_MB = 0.06, 0.02
_ARRAY = 1 / 30  # of an object; most arrays are the points of a curve
_FOOTER_MB = 0.4  # for a page
_DIVISIBLE = {"table": "rows", "checks": "checks", "charts": "charts", "profiles": "charts"}

T = TypeVar("T")


def fits(sections: Sequence[Json], certificates: Sequence[Json]) -> bool:
    """Whether these can be set at once."""
    return _summary_mb(sections) + _certificate_mb(certificates) <= PIECE_MB


def certificate_pieces(certificates: Iterable[Json]) -> Iterator[list[Json]]:
    return _runs(certificates, _certificate_mb)


def footer_pieces(footers: Iterable[Json]) -> Iterator[list[Json]]:
    return _runs(footers, lambda _footer: _FOOTER_MB)


def section_pieces(sections: Sequence[Json]) -> Iterator[tuple[int, list[Json]]]:
    """Each piece's sections, with the index of its first. One that goes on has no title.

    A piece starts a page, so a section is cut only if no piece could hold it.
    """
    parts = [
        (index, {"title": "" if n else section["title"], "blocks": blocks})
        for index, section in enumerate(sections)
        for n, blocks in enumerate([*_runs(_divided(section["blocks"]), _summary_mb)] or [[]])
    ]
    for run in _runs(parts, _summary_mb):
        yield run[0][0], [part for _index, part in run]


def _divided(blocks: Iterable[Json]) -> Iterator[Json]:
    """The blocks, with any that is too large for a piece as several."""
    for block in blocks:
        if _summary_mb(block) <= PIECE_MB or not (key := _DIVISIBLE.get(block["kind"])):
            yield block
            continue
        *earlier, last = _runs(block[key], _summary_mb)
        for run in earlier:
            yield block | {key: run} | ({"note": ""} if "note" in block else {})
        yield block | {key: last}


def _runs(items: Iterable[T], size: Callable[[T], float]) -> Iterator[list[T]]:
    """The items in order, as many at a time as a piece holds, and at least one."""
    run: list[T] = []
    held = 0.0
    for item in items:
        needs = size(item)
        if run and held + needs > PIECE_MB:
            yield run
            run, held = [], 0.0
        run.append(item)
        held += needs
    if run:
        yield run


def _certificate_mb(given: object) -> float:
    return _CERTIFICATE_MB * _objects(given)


def _summary_mb(given: object) -> float:
    return _SUMMARY_MB * _objects(given)


def _objects(given: object) -> float:
    if isinstance(given, dict):
        return 1 + sum(map(_objects, given.values()))
    if isinstance(given, list | tuple):
        return _ARRAY + sum(map(_objects, given))
    return 0
