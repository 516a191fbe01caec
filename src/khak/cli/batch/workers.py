"""Shares tasks between this process and others, which may fail without harm."""

import gc
import multiprocessing
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import pairwise
from multiprocessing.connection import Connection
from typing import Any, Generic, TypeVar

State = TypeVar("State")
Task = TypeVar("Task")
Answer = TypeVar("Answer")
Progress = Callable[[Sequence[int]], Iterable[int]]


class Workers(Generic[State]):
    """This process and the others, each with a state of its own that it keeps between tasks."""

    def __init__(self, state: State, others: Sequence[Connection]):
        self._state, self._others = state, others

    def map(
        self,
        work: Callable[[State, Task], Answer],
        tasks: Sequence[Task],
        progress: Progress = iter,
    ) -> list[Answer]:
        """The answers in order. What another process fails to do is done here, and raises here."""
        own, *queues = every = _dealt(len(tasks), len(self._others) + 1)
        answers: dict[int, Answer] = {}

        def feed(other: Connection, queue: deque[int]) -> None:
            with suppress(EOFError, OSError):  # it has died
                other.send(work)
                while (number := _next(queue, every)) is not None:
                    other.send([tasks[number]])
                    answers[number] = other.recv()

        feeders = []
        with suppress(RuntimeError):  # no more threads
            for pair in zip(self._others, queues, strict=True):
                (feeder := threading.Thread(target=feed, args=pair, daemon=True)).start()
                feeders.append(feeder)
        for done in progress(range(len(tasks))):
            while len(answers) <= done and (number := _next(own, every)) is not None:
                answers[number] = work(self._state, tasks[number])
        for feeder in feeders:
            feeder.join()
        return [answers[n] if n in answers else work(self._state, t) for n, t in enumerate(tasks)]


def _dealt(tasks: int, processes: int) -> list[deque[int]]:
    """A run of tasks for each, so that a process meets again the files that it has read."""
    ends = [tasks * number // processes for number in range(processes + 1)]
    return [deque(range(*run)) for run in pairwise(ends)]


def _next(own: deque[int], every: Sequence[deque[int]]) -> int | None:
    """A process's next task or, with none left, the last of the longest queue."""
    while any(every):
        with suppress(IndexError):  # another thread was quicker
            return own.popleft() if own else max(every, key=len).pop()
    return None


@contextmanager
def workers(count: int, state: State) -> Iterator[Workers[State]]:
    """As many as can be started of `count`, which includes this process. None outlives it."""
    processes, connections = [], []
    try:
        with _ignoring_interrupts(), suppress(OSError, EOFError):
            for _number in range(count - 1):
                near, far = multiprocessing.Pipe()
                process = multiprocessing.Process(
                    target=_serve, args=(far, near, state), daemon=True
                )
                with far:
                    process.start()
                processes.append(process)
                connections.append(near)
        yield Workers(state, connections)
    finally:
        for process in processes:
            process.kill()
        for process in processes:
            process.join()


@contextmanager
def _ignoring_interrupts() -> Iterator[None]:
    """A new process inherits this, and so prints no traceback at a Ctrl+C while it starts."""
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _serve(connection: Connection, other_end: Connection, state: object) -> None:
    """Is sent a function, and then its tasks, each in a list."""
    other_end.close()  # or it would never learn that the first process has gone
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows does not hand that down
    gc.set_threshold(500_000)  # as in the first process
    work: Any = None
    with suppress(Exception):  # the first process does the task again, and says what is wrong
        while True:
            if callable(message := connection.recv()):
                work = message
            else:
                connection.send(work(state, *message))
