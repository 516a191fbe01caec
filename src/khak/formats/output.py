"""Writing a file whole or not at all, and never over an input or a read-only file."""

import os
import secrets
import stat
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from khak.core.checks import Refusal
from khak.core.text import _

# Windows will not replace a file that is open: "access denied" or "sharing violation".
_IN_USE = (5, 32)
_WAITS = (0.05, 0.2, 0.5)  # s: a virus scanner holds a new file for a moment


def write_whole(path: Path, content: bytes, inputs: Iterable[str | Path] = ()) -> None:
    """Raises Refusal, leaving whatever stood at the path as it was."""
    if identity(path) in {identity(Path(name)) for name in inputs}:
        message = _("{path} is one of the files being read. Choose another name for the output.")
        raise Refusal("output_is_input", message, path=str(path))
    try:
        if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
            path.write_bytes(content)
        elif path.exists() and _is_read_only(path):
            message = _("{path} is read-only. Choose another name, or make it writable.")
            raise Refusal("cannot_write", message, path=str(path))
        else:
            _replace(Path(os.path.realpath(path)), content)
    except OSError as cause:
        if getattr(cause, "winerror", None) in _IN_USE:
            message = _(
                "{path} cannot be replaced. If it is open in another program, close it there."
            )
            raise Refusal("cannot_write", message, path=str(path)) from cause
        raise cannot_write(path, cause.strerror) from cause


def identity(path: Path) -> object:
    """What two names of one file have in common."""
    try:
        found = path.stat()
    except OSError:
        return path
    return (found.st_dev, found.st_ino) if found.st_ino else path.resolve()


def cannot_write(path: Path, cause: str | None) -> Refusal:
    message = _("{path} cannot be written: {cause}.")
    return Refusal("cannot_write", message, path=str(path), cause=cause)


def reason_of(cause: Exception) -> str:
    """The system's own words for a failure, without the path or address that Python adds."""
    if not isinstance(cause, OSError):
        return str(cause)
    known = cause.errno and 0 < cause.errno < 10_000  # Windows numbers its sockets' errors higher
    return os.strerror(cause.errno or 0) if known else cause.strerror or str(cause)


def _is_read_only(path: Path) -> bool:
    """A rename would replace it all the same, and root has access to any file."""
    writable = path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH)
    return not writable or not os.access(path, os.W_OK)


def _move(draft: Path, path: Path) -> None:
    for wait in _WAITS:
        try:
            draft.replace(path)
        except PermissionError as cause:
            if getattr(cause, "winerror", None) not in _IN_USE:
                raise
            time.sleep(wait)
        else:
            return
    draft.replace(path)


def _replace(path: Path, content: bytes) -> None:
    draft = path.with_name(f".khak-{secrets.token_hex(4)}.part")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        _move(draft, path)
    finally:
        with suppress(OSError):
            draft.unlink()
