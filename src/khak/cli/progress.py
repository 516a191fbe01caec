"""A progress bar on standard error, for a long run at a terminal."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Protocol, TypeVar

from khak.core.text import Text
from khak.language.locale import Locale

T = TypeVar("T")


class Track(Protocol):
    def __call__(self, items: Sequence[T], /) -> Iterator[T]: ...


@contextmanager
def bar(title: Text, locale: Locale) -> Iterator[Track]:
    """Gives a function to wrap the items in. After the last, the bar pulses until the work ends."""
    if not sys.stderr.isatty():
        yield iter
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    columns = (locale.format(title), BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as shown:

        def track(items: Sequence[T], /) -> Iterator[T]:
            task = shown.add_task("")
            yield from shown.track(items, task_id=task)
            shown.remove_task(task)
            shown.add_task("", total=None)

        yield track
