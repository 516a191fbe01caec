"""Whether a batch is worth several processes, and how many."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from khak.formats.open_file import SUFFIXES
from khak.reader.discover.files import files_in

FILES_EACH = 200  # a process takes about as long to start as a hundred sheets to reduce
MOST_PROCESSES = 8  # unless more are asked for: each holds about 100 MB


def processes_for(paths: Sequence[Path], jobs: int | None = None) -> int:
    """How many to use, this one among them. `jobs` is the most that the user allows."""
    most = min(_cores(), jobs or MOST_PROCESSES)
    # Anything else may be a lab book, or a pipe that only this process can read.
    if most == 1 or not all(path.suffix.lower() in SUFFIXES or path.is_dir() for path in paths):
        return 1
    files = sum(sum(1 for _file in files_in(path, [])) if path.is_dir() else 1 for path in paths)
    return max(1, min(most, files // FILES_EACH))


def _cores() -> int:
    """Those that this process may run on."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return getattr(os, "process_cpu_count", os.cpu_count)() or 1
