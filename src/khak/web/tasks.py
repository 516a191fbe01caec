"""Work that outlasts a request, such as a large report. The page asks how far it has got.

A browser or a proxy gives up on a request after some minutes, so none is left waiting for it.
"""

import secrets
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from typing import TypeVar

from starlette.responses import JSONResponse, Response

from khak.core.checks import Refusal
from khak.core.text import _
from khak.labbook.store import not_found
from khak.report.document import Json
from khak.web.calls import Call

PATIENCE = 1.0  # s that a request waits for the answer, before it gives the progress instead
KEPT_FOR = 600  # s without a request, after which nobody is taken to want the answer

Answer = Json | Response
T = TypeVar("T")


class Task:
    def __init__(self, author: str | None, *, lasting: bool = True):
        """A `lasting` one goes on when nobody asks after it."""
        self.id, self.author, self.lasting = secrets.token_hex(16), author, lasting
        self.answer: Future[Answer] = Future()
        self.done = self.count = 0
        self.cancelled = False
        self.asked_at = time.monotonic()

    @property
    def is_forsaken(self) -> bool:
        return time.monotonic() - self.asked_at > KEPT_FOR

    def track(self, items: Sequence[T]) -> Iterator[T]:
        """The items, counted as they are taken."""
        self.count = len(items)
        for item in items:
            self.need_wanted()
            yield item
            self.done += 1

    def need_wanted(self) -> None:
        if self.cancelled or (self.is_forsaken and not self.lasting):
            raise Refusal("cancelled", _("It was cancelled, and nothing was kept."))

    def run(self, work: Callable[["Task"], Answer]) -> None:
        try:
            self.answer.set_result(work(self))
        except Exception as failure:  # raised again in the request that takes the answer
            self.answer.set_exception(failure)


class Tasks:
    """Those of one server, until their answers are taken."""

    def __init__(self) -> None:
        self._tasks: dict[str, Task] = {}

    def start(self, task: Task, work: Callable[[Task], Answer]) -> Answer:
        for old in list(self._tasks.values()):
            if old.is_forsaken and old.answer.done():
                self._tasks.pop(old.id, None)
        self._tasks[task.id] = task
        threading.Thread(target=task.run, args=(work,), daemon=True).start()
        return self.answer_of(task)

    def fetch(self, id: str, author: str | None) -> Task:
        task = self._tasks.get(id)
        if task is None or task.author != author:
            raise not_found()
        return task

    def answer_of(self, task: Task) -> Answer:
        """What its route would have given, or else its progress with the status 202."""
        task.asked_at = time.monotonic()
        if wait([task.answer], PATIENCE).done:
            self._tasks.pop(task.id, None)
            return task.answer.result()
        return JSONResponse({"task": task.id, "done": task.done, "count": task.count}, 202)


def tasks_of(call: Call) -> Tasks:
    tasks: Tasks = call.request.app.state.tasks
    return tasks


def slowly(call: Call, work: Callable[[Task], Answer], *, lasting: bool = False) -> Answer:
    """The answer of `work`. If the call has `task=1`, its progress may come first."""
    if not call.number("task", 0):
        return work(Task(call.author))
    return tasks_of(call).start(Task(call.author, lasting=lasting), work)
