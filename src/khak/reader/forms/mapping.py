"""The TOML file that says where each quantity stands in a laboratory's own form."""

import datetime as dt
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import PurePosixPath
from typing import Any

from khak.core.checks import Refusal
from khak.core.method import SheetType
from khak.core.normalise import clean_text
from khak.core.places import Source
from khak.core.text import Text, _
from khak.formats.decoding import decoded
from khak.formats.grid import Span, position
from khak.reader.labels.known import Label, labels_of
from khak.reader.labels.names import Names, implied_by, sheet_type_named, unknown_test

FORM_FORMAT = 1
OPEN_END = 1 << 24  # of a range such as B5:B, which runs to the first empty row

_WHERE = ("files", "worksheets")
_PART = (*_WHERE, "test", "when", "split", "where", "values", "cells", "columns", "words", "lookup")


@dataclass(frozen=True)
class FilePattern:
    """Which files and worksheets are meant, as patterns with * and ?."""

    files: tuple[str, ...]
    worksheets: tuple[str, ...]

    def holds(self, source: Source) -> bool:
        file = PurePosixPath(source.file.replace("\\", "/").casefold())
        sheet = clean_text(source.sheet or "").casefold()
        return any(file.match(p.casefold()) for p in self.files or ("*",)) and any(
            fnmatchcase(sheet, clean_text(p).casefold()) for p in self.worksheets or ("*",)
        )


@dataclass(frozen=True, eq=False)
class Lookup:
    """Columns taken from another table, such as a list of tins."""

    place: FilePattern
    on: Mapping[str, str]  # a column here, and the one there that must hold the same
    columns: Mapping[Label, tuple[str, ...]]


@dataclass(frozen=True, eq=False)
class Part:
    """One table or block of a form."""

    sheet_type: SheetType[Any]
    place: FilePattern
    when: Mapping[tuple[int, int], str]  # cells by whose text the form is known
    split: tuple[str, ...]
    where: Mapping[str, str]
    values: Mapping[Label, str]
    cells: Mapping[Label, Span]
    columns: Mapping[Label, tuple[str, ...]]
    words: Mapping[str, str]
    lookups: tuple[Lookup, ...]

    @property
    def names(self) -> list[str]:
        """Every column that the part needs."""
        mapped = (name for names in self.columns.values() for name in names)
        joined = (name for lookup in self.lookups for name in lookup.on)
        return list(dict.fromkeys((*mapped, *self.split, *self.where, *joined)))


def parts_of(name: str, content: bytes) -> list[Part]:
    """Raises Refusal, naming the file and the fault."""
    try:
        whole = _Settings(tomllib.loads(decoded(content)[0]), ("format", "part"))
        if whole.given.get("format", FORM_FORMAT) != FORM_FORMAT:
            raise _fault(_("It was written for a later khak. Upgrade khak to read it."))
        return [_part(_Settings(given, _PART)) for given in whole.tables("part", needed=True)]
    except (tomllib.TOMLDecodeError, RecursionError) as cause:
        fault = _("It is not valid TOML: {cause}.").fill(cause=str(cause))
    except Refusal as refusal:
        fault = refusal.check.message
    raise Refusal("bad_form", _("The form {path} cannot be used. {fault}"), path=name, fault=fault)


def _fault(message: Text, **values: object) -> Refusal:
    return Refusal("bad_form", message, None, **values)


class _Settings:
    """One table of the file, whose values are checked as they are taken."""

    def __init__(self, given: dict[str, object], known: tuple[str, ...]):
        self.given = given
        for key in given.keys() - known:
            nearest = Names((Text(name), ()) for name in known).nearest(key)
            raise _fault(
                _('There is no setting "{key}". Is it "{nearest}"?'), key=key, nearest=str(nearest)
            )

    def texts(self, key: str, needed: bool = False) -> tuple[str, ...]:
        self._need(key, needed)
        return _texts(key, self.given[key]) if key in self.given else ()

    def table(self, key: str, needed: bool = False) -> dict[str, tuple[str, ...]]:
        self._need(key, needed)
        if not isinstance(given := self.given.get(key, {}), dict):
            raise _fault(_('"{key}" must be a table of names and values.'), key=key)
        return {name: _texts(name, value) for name, value in given.items()}

    def pairs(self, key: str) -> dict[str, str]:
        for name, texts in (table := self.table(key)).items():
            if len(texts) > 1:
                raise _fault(
                    _('"{label}" takes one value here, but has several. Keep one.'), label=name
                )
        return {name: texts[0] for name, texts in table.items()}

    def tables(self, key: str, needed: bool = False) -> list[dict[str, object]]:
        self._need(key, needed)
        given = self.given.get(key, [])
        tables: list[Any] = given if isinstance(given, list) else [given]
        if not all(isinstance(table, dict) for table in tables):
            raise _fault(_('"{key}" must be a table of names and values.'), key=key)
        return tables

    def place(self) -> FilePattern:
        return FilePattern(self.texts("files"), self.texts("worksheets"))

    def _need(self, key: str, needed: bool) -> None:
        if needed and not self.given.get(key):
            raise _fault(_('No value for "{label}". Enter it.'), label=key)


def _texts(key: str, given: object) -> tuple[str, ...]:
    several = given if isinstance(given, list) else [given]
    kinds = str | int | float | dt.date | dt.time
    if not several or not all(isinstance(one, kinds) and str(one).strip(". ") for one in several):
        raise _fault(_('"{key}" must be a text, or a list of texts.'), key=key)
    return tuple(str(one).strip() for one in several)


def _part(settings: _Settings) -> Part:
    test = " ".join(settings.texts("test", needed=True))
    if not (sheet_type := sheet_type_named(test)):
        raise _fault(unknown_test(test).message)
    told = dict([found]) if (found := implied_by(test)) else {}
    part = Part(
        sheet_type=sheet_type,
        place=settings.place(),
        when={_cell(address): text for address, text in settings.pairs("when").items()},
        split=settings.texts("split"),
        where=settings.pairs("where"),
        values={
            _label(k, sheet_type): text for k, text in (told | settings.pairs("values")).items()
        },
        cells={_label(k, sheet_type): _span(text) for k, text in settings.pairs("cells").items()},
        columns={_label(k, sheet_type): names for k, names in settings.table("columns").items()},
        words={clean_text(k).casefold(): word for k, word in settings.pairs("words").items()},
        lookups=tuple(_lookup(given, sheet_type) for given in settings.tables("lookup")),
    )
    if not part.columns and (part.names or not part.cells):
        raise _fault(_('No value for "{label}". Enter it.'), label="columns")
    return part


def _lookup(given: dict[str, object], sheet_type: SheetType[Any]) -> Lookup:
    settings = _Settings(given, (*_WHERE, "on", "columns"))
    named = isinstance(given.get("on"), dict) and given["on"]
    on = settings.pairs("on") if named else {name: name for name in settings.texts("on", True)}
    columns = settings.table("columns", needed=True)
    return Lookup(
        settings.place(), on, {_label(k, sheet_type): names for k, names in columns.items()}
    )


def _label(text: str, sheet_type: SheetType[Any]) -> Label:
    if label := labels_of(sheet_type).read(text):
        return label
    message = _('The {test} sheet has no label "{label}". Is it "{nearest}"?')
    raise _fault(
        message, test=sheet_type.name, label=text, nearest=labels_of(sheet_type).nearest(text)
    )


def _cell(address: str) -> tuple[int, int]:
    if found := position(address.strip()):
        return found
    message = _('"{found}" is no cell, row or column. Write one like B7, B7:E7, B7:B12 or B7:B.')
    raise _fault(message, found=address)


def _span(text: str) -> Span:
    start, _colon, end = text.partition(":")
    top, left = _cell(start)
    if end.strip().isalpha():
        bottom, right = OPEN_END, _cell(f"{end.strip()}1")[1]
    else:
        bottom, right = _cell(end) if end else (top, left)
    span = Span(range(top, bottom + 1), range(left, right + 1))
    if min(map(len, span)) != 1:
        _cell(text)  # refuses it
    return span
