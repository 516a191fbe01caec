"""Slowing down whoever guesses at passwords."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from khak.core.checks import Refusal
from khak.core.normalise import search_key
from khak.core.text import _

WINDOW = 300  # s
MOST_FOR_A_NAME, MOST_FROM_AN_ADDRESS = 5, 30  # failures in that time


class Throttle:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._failures: list[tuple[float, str, str]] = []

    @contextmanager
    def attempt(self, name: str, address: str) -> Iterator[None]:
        """An attempt counts as failed until it succeeds, so guessing in parallel gains nothing."""
        now, name = time.monotonic(), search_key(" ".join(name.split()))
        with self._lock:
            self._failures = [failure for failure in self._failures if failure[0] > now - WINDOW]
            for times, most in (
                ([at for at, whose, _where in self._failures if whose == name], MOST_FOR_A_NAME),
                ([at for at, _who, was in self._failures if was == address], MOST_FROM_AN_ADDRESS),
            ):
                if len(times) >= most:
                    message = _("Too many attempts. Try again in {minutes} min.")
                    wait = math.ceil((times[-most] + WINDOW - now) / 60)
                    raise Refusal("too_many_attempts", message, minutes=wait)
            self._failures.append((now, name, address))
        yield
        with self._lock:
            self._failures = [f for f in self._failures if f[1:] != (name, address)]
