"""A large report, typeset a piece at a time, since typst holds all of a document in memory.

The certificates are set first, and once. The summaries follow, when the pages that they refer to
are known. The footers need the number of pages, so they are set last and laid over the rest.
"""

import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from khak.core.checks import Refusal
from khak.core.text import _
from khak.report.document import Json
from khak.report.joining import Piece, anchors_in, joined, piece_of
from khak.report.piece_sizes import footer_pieces, section_pieces
from khak.report.typesetting import bad_template, forget, typeset_report

_MOST_PASSES = 5  # over the summaries, for their page numbers to settle
_LISTED = ("title", "subject", "fingerprint")  # of a certificate, for the contents and the footers

_turn = threading.Lock()  # so that several reports at once need the memory of one piece


def in_pieces(report: Json, runs: Iterable[Sequence[Json]], count: int, template: Path) -> bytes:
    """The `report` with `count` certificates, which come in `runs` that each make a piece."""
    setter = _Setter(report, count, template)
    certificates = [setter.certificates(run) for run in runs]
    pieces = [*setter.summaries(certificates), *certificates]
    setter.need(pieces, (name for piece in pieces for name in sorted(piece.targets)))
    return joined(pieces, setter.footers(pieces))


def joins_rightly(trial: Json, template: Path) -> bool:
    """Whether a small report looks the same in pieces as it does when it is set at once."""
    from khak.report.likeness import look_alike  # matplotlib is slow to import

    certificates = trial["certificates"]
    try:
        apart = in_pieces(trial, [[one] for one in certificates], len(certificates), template)
        return look_alike(apart, typeset_report(trial, template))
    except Refusal:
        return False


@dataclass
class _Setter:
    report: Json
    count: int  # of certificates
    template: Path
    listed: list[Json] = field(default_factory=list)  # the certificates that are set

    def certificates(self, run: Sequence[Json]) -> Piece:
        before = len(self.listed)
        self.listed += [{key: one[key] for key in _LISTED} for one in run]
        piece = self._set({"certificates": run}, before=before)
        self.need([piece], (f"certificate-{n}" for n in range(before, len(self.listed))))
        return piece

    def summaries(self, certificates: Sequence[Piece]) -> list[Piece]:
        """Their own length moves the pages that they refer to, so they are set until it stays."""
        if self.report["front"] is None:
            return []
        guess = {f"section-{n}": 1 for n in range(len(self.report["sections"]))}
        pages = guess | _page_numbers(certificates)
        for _pass in range(_MOST_PASSES):
            pieces = list(self._summaries(pages))
            given, pages = pages, _page_numbers([*pieces, *certificates])
            if pages == given:
                return pieces
        raise bad_template(self.template, _("its page numbers do not settle"))

    def _summaries(self, pages: Mapping[str, int]) -> Iterator[Piece]:
        titles = [{"title": section["title"]} for section in self.report["sections"]]
        contents = {"sections": titles, "certificates": self.listed}
        runs = list(section_pieces(self.report["sections"]))
        for number, (before, sections) in enumerate(runs, 1):
            piece = self._set(
                {"front": self.report["front"] if number == 1 else None, "sections": sections},
                before=before,
                pages=pages,
                contents=contents if number == 1 else None,
                ends=number == len(runs) and not self.count,
            )
            titled = (n for n, section in enumerate(sections, before) if section["title"])
            self.need([piece], (f"section-{n}" for n in titled))
            yield piece

    def footers(self, pieces: Sequence[Piece]) -> Iterator[Piece]:
        total, pages = sum(piece.pages for piece in pieces), _page_numbers(pieces)
        starts = [*(pages[f"certificate-{n}"] for n in range(self.count)), total + 1]
        own = {
            page: {"fingerprint": one["fingerprint"], "page": n, "pages": end - start}
            for one, (start, end) in zip(self.listed, pairwise(starts), strict=True)
            for n, page in enumerate(range(start, end), 1)
        }
        every = (
            {"page": n, "pages": total, "certificate": own.get(n)} for n in range(1, total + 1)
        )
        for run in footer_pieces(every):
            piece = self._set({}, footers=run)
            if piece.pages != len(run):
                raise bad_template(self.template, _("it does not set one page for each footer"))
            yield piece

    def _set(self, share: Json, **piece: object) -> Piece:
        usual = {"count": self.count, "has_front": self.report["front"] is not None}
        empty = {"before": 0, "pages": {}, "contents": None, "ends": False, "footers": []}
        nothing: Json = {"front": None, "sections": [], "certificates": []}
        given = self.report | nothing | share | {"piece": usual | empty | piece}
        with _turn:
            try:
                return piece_of(typeset_report(given, self.template))
            finally:
                forget()

    def need(self, pieces: Iterable[Piece], anchors: Iterable[str]) -> None:
        found = anchors_in(pieces)
        for name in anchors:
            if name not in found:
                raise bad_template(self.template, _('it sets no anchor "{name}"').fill(name=name))


def _page_numbers(pieces: Iterable[Piece]) -> dict[str, int]:
    return {name: place.page + 1 for name, place in anchors_in(pieces).items()}
