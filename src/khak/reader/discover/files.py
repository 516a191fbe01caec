"""The files to read: those on disk, or those that were handed over as bytes."""

import os
import posixpath
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, count
from pathlib import Path
from typing import Protocol

from khak.core.checks import Refusal
from khak.core.normalise import search_key
from khak.core.text import _
from khak.formats import size_limits
from khak.formats.output import identity
from khak.formats.size_limits import SizeLimit


class Files(Protocol):
    def read(self, name: str, limit: SizeLimit) -> bytes:
        """Raises Refusal."""

    def size(self, name: str) -> int: ...

    def release(self, name: str) -> None:
        """A file that turned out to be an earlier output may be written again."""

    def identity(self, name: str) -> object:
        """What two names of one file have in common."""

    def beside(self, sheet: str, wanted: str) -> str:
        """The file that a sheet's file names, in its own folder or below. Raises Refusal."""


class Disk:
    def __init__(self) -> None:
        self.inputs: dict[str, None] = {}

    def read(self, name: str, limit: SizeLimit = size_limits.MEGABYTES) -> bytes:
        self.inputs[name] = None
        try:
            with Path(name).open("rb") as file:
                size = os.fstat(file.fileno()).st_size
                limit.enforce(size / size_limits.MEGABYTE)
                # A pipe has no size, and may have no end.
                content = file.read(size or limit.most * size_limits.MEGABYTE + 1)
        except OSError as cause:
            raise cannot_read(name, cause) from cause
        limit.enforce(len(content) / size_limits.MEGABYTE)
        return content

    def release(self, name: str) -> None:
        del self.inputs[name]

    def size(self, name: str) -> int:
        try:
            return Path(name).stat().st_size
        except OSError:
            return 0

    def identity(self, name: str) -> object:
        return identity(Path(name))

    def beside(self, sheet: str, wanted: str) -> str:
        folder = path = Path(sheet).parent
        try:
            for part in _relative(wanted).split("/"):
                near = [path / part] if (path / part).exists() else path.iterdir()
                path = next(
                    (p for p in near if search_key(p.name) == search_key(part)), path / part
                )
            if not path.resolve().is_relative_to(folder.resolve()):
                raise _outside(wanted)
            if path.is_file():
                return str(path)
        except (OSError, RuntimeError):  # no such folder, or a loop of links
            pass
        raise _missing(wanted)


class Uploads:
    def __init__(self, files: Sequence[tuple[str, bytes]]):
        self._files: dict[str, bytes] = {}
        for name, content in files:  # two folders may each have sent their "sheet.csv"
            stem, suffix = posixpath.splitext(name)
            names = chain([name], (f"{stem} ({number}){suffix}" for number in count(2)))
            self._files[next(n for n in names if self._files.get(n, content) == content)] = content
        self.names = list(self._files)

    def release(self, name: str) -> None:
        """Nothing is ever written over an upload."""

    def size(self, name: str) -> int:
        return len(self._files[name])

    def identity(self, name: str) -> object:
        return name

    def read(self, name: str, limit: SizeLimit) -> bytes:
        limit.enforce(len(self._files[name]) / size_limits.MEGABYTE)
        return self._files[name]

    def beside(self, sheet: str, wanted: str) -> str:
        folder, relative = posixpath.dirname(sheet.replace("\\", "/")), _relative(wanted)
        for path in (relative, posixpath.basename(relative)):  # a browser drops the folders
            for name in self._files:
                if search_key(name.replace("\\", "/")) == search_key(posixpath.join(folder, path)):
                    return name
        raise _missing(wanted)


def files_in(folder: Path, faults: list[OSError]) -> Iterator[Path]:
    """Every file in a folder and below it, in order, but for those in hidden folders."""
    for parent, folders, names in os.walk(folder, onerror=faults.append):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        yield from (Path(parent, name) for name in sorted(names))


def is_leftover(name: str) -> bool:
    """Whether a file is a lock or the like, which another program keeps beside a sheet."""
    return name.replace("\\", "/").rpartition("/")[2].startswith(("~$", ".~lock.", "._"))


def listed(names: Collection[str], most: int = 8) -> Sequence[str]:
    return [*names] if len(names) <= most else [*[*names][:most], "…"]


def cannot_read(name: str, cause: OSError) -> Refusal:
    message = _("{path} cannot be read: {cause}.")
    return Refusal("unreadable_file", message, path=name, cause=cause.strerror)


def _relative(wanted: str) -> str:
    path = posixpath.normpath(wanted.replace("\\", "/"))
    if path.startswith("/") or ":" in path or "\0" in path or path.split("/")[0] == "..":
        raise _outside(wanted)
    return path


def _outside(name: str) -> Refusal:
    message = _('"{name}" lies outside the sheet\'s folder. Put the file beside the sheet.')
    return Refusal("file_outside_folder", message, name=name)


def _missing(name: str) -> Refusal:
    message = _('There is no file "{name}" beside the sheet. Correct the name, or add the file.')
    return Refusal("file_not_found", message, name=name)
