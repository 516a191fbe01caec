"""PDFs that were typeset apart, joined into one with its links, bookmarks and metadata.

A piece marks a place with a link to `anchor:NAME`, and refers to one with a link to `goto:NAME`.
"""

import base64
import hashlib
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pypdf import PageObject, PdfReader, PdfWriter
from pypdf.generic import (
    ArrayObject,
    DictionaryObject,
    Fit,
    FloatObject,
    IndirectObject,
    NameObject,
    StreamObject,
)

_ANCHOR, _GOTO = "anchor:", "goto:"
_PICTURE_DEPTH = 3  # a picture refers to its mask, and that to a colour space


class Place(NamedTuple):
    """A page, counted from 0, and a point on it in pt from its left and bottom."""

    page: int
    left: float
    top: float


@dataclass(frozen=True)
class Piece:
    content: bytes
    pages: int
    anchors: Mapping[str, Place]
    targets: frozenset[str]  # the anchors that it refers to


@dataclass
class _Bookmark:
    title: str
    place: Place
    children: list["_Bookmark"] = field(default_factory=list)


def piece_of(content: bytes) -> Piece:
    pages = PdfReader(io.BytesIO(content)).pages
    anchors, targets = {}, set()
    for n, page in enumerate(pages):
        for link in _annotations(page):
            address, (left, _bottom, _right, top) = _address(link), map(float, link["/Rect"])
            if address.startswith(_ANCHOR):
                anchors[address.removeprefix(_ANCHOR)] = Place(n, left, top)
            elif address.startswith(_GOTO):
                targets.add(address.removeprefix(_GOTO))
    return Piece(content, len(pages), anchors, frozenset(targets))


def anchors_in(pieces: Iterable[Piece]) -> dict[str, Place]:
    """Each anchor's place in the joined file."""
    found: dict[str, Place] = {}
    before = 0
    for piece in pieces:
        found |= {name: at._replace(page=before + at.page) for name, at in piece.anchors.items()}
        before += piece.pages
    return found


def joined(pieces: Sequence[Piece], overlays: Iterable[Piece]) -> bytes:
    """The pieces in order. `overlays` hold a page to lay over each of theirs."""
    writer = PdfWriter()
    bookmarks: list[_Bookmark] = []
    for piece in pieces:
        with PdfReader(io.BytesIO(piece.content)) as reader:  # or the writer keeps all it parsed
            _go_on(bookmarks, _bookmarks(reader, reader.outline, len(writer.pages)))
            writer.append(reader, import_outline=False)
    _lay_over(writer, overlays)
    _link(writer, anchors_in(pieces))
    _add_bookmarks(writer, bookmarks)
    _describe(writer, pieces)
    for _level in range(_PICTURE_DEPTH):  # every piece has its own copy of the logo
        writer.compress_identical_objects()
    writer.write(file := io.BytesIO())
    return file.getvalue()


def _annotations(page: PageObject) -> list[Any]:
    return [one.get_object() for one in page.annotations or ()]


def _address(annotation: Any) -> str:
    return str(annotation["/A"].get("/URI", "")) if "/A" in annotation else ""


def _link(writer: PdfWriter, anchors: Mapping[str, Place]) -> None:
    for page in writer.pages:
        kept = ArrayObject()
        for link in _annotations(page):
            address = _address(link)
            if address.startswith(_GOTO):
                at = anchors[address.removeprefix(_GOTO)]
                view = (NameObject("/XYZ"), *map(FloatObject, (at.left, at.top, 0)))
                target = writer.pages[at.page].indirect_reference
                link[NameObject("/Dest")] = ArrayObject([target, *view])
                del link["/A"]
                link.pop("/Contents", None)  # the address in words
            if not address.startswith(_ANCHOR):
                kept.append(link.indirect_reference)
        page.annotations = kept or None


def _bookmarks(reader: PdfReader, outline: Sequence[Any], before: int) -> list[_Bookmark]:
    """In pypdf's `outline`, a list holds the children of the item before it."""
    found: list[_Bookmark] = []
    for item in outline:
        if isinstance(item, list):
            found[-1].children = _bookmarks(reader, item, before)
        else:
            page = before + (reader.get_destination_page_number(item) or 0)
            found.append(_Bookmark(item.title, Place(page, item.left, item.top)))
    return found


def _go_on(bookmarks: list[_Bookmark], more: list[_Bookmark]) -> None:
    """A piece repeats the last bookmark before it to put more under that one."""
    if bookmarks and more and more[0].children and more[0].title == bookmarks[-1].title:
        bookmarks[-1].children += more.pop(0).children
    bookmarks += more


def _add_bookmarks(
    writer: PdfWriter, bookmarks: Iterable[_Bookmark], parent: IndirectObject | None = None
) -> None:
    for one in bookmarks:
        page, left, top = one.place
        view = Fit.xyz(left, top, 0)
        added = writer.add_outline_item(
            title=one.title, page_number=page, parent=parent, fit=view, is_open=False
        )
        _add_bookmarks(writer, one.children, added)


def _lay_over(writer: PdfWriter, overlays: Iterable[Piece]) -> None:
    """Each goes in as a form. pypdf's `merge_page` would parse every page, which takes minutes."""
    before, after = (_stream(writer, code) for code in (b"q\n", b"\nQ /Overlay Do\n"))
    page: Any
    for page, form in zip(writer.pages, _forms(writer, overlays), strict=True):
        resources = DictionaryObject(page["/Resources"])  # pages may share theirs
        forms = DictionaryObject(
            page["/Resources"].get("/XObject", DictionaryObject()).get_object()
        )
        forms[NameObject("/Overlay")] = form
        resources[NameObject("/XObject")] = forms
        page[NameObject("/Resources")] = resources
        page[NameObject("/Contents")] = ArrayObject([before, page.raw_get("/Contents"), after])


def _stream(writer: PdfWriter, code: bytes) -> IndirectObject:
    stream = StreamObject()
    stream.set_data(code)
    return writer._add_object(stream)  # pypdf has no public way to do this


def _forms(writer: PdfWriter, overlays: Iterable[Piece]) -> Iterator[IndirectObject]:
    page: Any
    for overlay in overlays:
        with PdfReader(io.BytesIO(overlay.content)) as reader:
            for page in reader.pages:
                form = page["/Contents"].clone(writer)
                form[NameObject("/Type")] = NameObject("/XObject")
                form[NameObject("/Subtype")] = NameObject("/Form")
                form[NameObject("/BBox")] = page.mediabox
                form[NameObject("/Resources")] = page.raw_get("/Resources").clone(writer)
                yield form.indirect_reference


def _describe(writer: PdfWriter, pieces: Sequence[Piece]) -> None:
    """The title, language and reading direction are those of the first piece."""
    first = PdfReader(io.BytesIO(pieces[0].content))
    writer.metadata = first.metadata
    for key in ("/Lang", "/ViewerPreferences", "/Metadata"):
        if key in first.root_object:
            writer.root_object[NameObject(key)] = first.root_object.raw_get(key).clone(writer)
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(piece.content)
    own = {
        rb"xmpTPg:NPages": b"%d" % len(writer.pages),
        rb"xmpMM:(?:Instance|Document)ID": base64.b64encode(digest.digest()[:16]),
    }
    xmp: Any = writer.root_object["/Metadata"]
    for tag, value in own.items():
        xmp.set_data(re.sub(rb"(<%b>)[^<]*" % tag, rb"\g<1>" + value, xmp.get_data()))
