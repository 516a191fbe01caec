"""Tests that were read twice, as from a copy of a sheet or from an export kept beside it."""

from collections.abc import Iterable, Iterator, Sequence

from khak.core.checks import Check, warning
from khak.core.results import outputs_of
from khak.core.text import _
from khak.project.model import Entry, Test
from khak.reader.discover.files import listed

_NAMED = 25  # characters of a file's name that its worksheet in an export is sure to keep


def duplicate_tests(tests: Sequence[Test]) -> Iterator[Check]:
    return read_twice([pair for _test, pair in duplicate_pairs(tests)])


def subject_of(entry: Entry) -> object:
    """What a sheet and any copy of it have in common: the sample or, without one, the name."""
    source = entry.sheet.source
    return entry.header.sample_key or (source.sheet or source.short.rpartition(".")[0])[:_NAMED]


def duplicate_pairs(tests: Iterable[Test]) -> Iterator[tuple[Test, str]]:
    """Tests of one sample, in different files, whose results agree to the last digit."""
    firsts: dict[object, Test] = {}
    for test in tests:
        if test.result is None:
            continue
        header, source = test.header, test.source
        part = (header.test_name, header.sample_id, header.specimen_reference, header.series)
        results = tuple(getattr(test.result, name) for name in outputs_of(type(test.result)))
        first = firsts.setdefault((test.name, subject_of(test.entry), part, results), test)
        if first.source.file != source.file and (
            header.sample_key or source.sheet or first.source.sheet
        ):
            yield test, f"{first.source.short} = {source.short}"


def read_twice(pairs: Sequence[str]) -> Iterator[Check]:
    if pairs:
        message = _(
            "Tests that stand in two files were counted twice: {pairs}. Move the copy out of the "
            "folder, or name only the files to read."
        )
        yield warning("read_twice", message, pairs=listed(pairs))
