"""Standard output and error that may be full or closed."""

import errno
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any, TextIO, cast

# The reader has left, as `head` does. Windows reports that as an invalid argument.
_READER_LEFT = (errno.EPIPE, errno.EINVAL, errno.ECONNRESET)


class Stream:
    """Keeps a stream's first fault and drops the rest, so that a command still writes its files."""

    def __init__(self, stream: TextIO | None):
        self._closed = stream is None  # before khak started
        self._stream = stream or io.StringIO()
        self.fault: OSError | None = None

    @property
    def reader_left(self) -> bool:
        return self.fault is not None and self.fault.errno in _READER_LEFT

    def write(self, text: str) -> int:
        if self._closed and text:
            self.fault = OSError(errno.EBADF, os.strerror(errno.EBADF))
        self._attempt(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _attempt(self, action: Callable[[], object]) -> None:
        if self.fault:
            return
        try:
            action()
        except OSError as fault:
            self.fault = fault
            with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())  # Python flushes it again at exit


@contextmanager
def guarded_streams() -> Iterator[Stream]:
    """Guards both streams, in UTF-8, and gives standard output."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Windows would pipe in a legacy code page
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    output, errors = Stream(sys.stdout), Stream(sys.stderr)
    with redirect_stdout(cast(TextIO, output)), redirect_stderr(cast(TextIO, errors)):
        yield output
