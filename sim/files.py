"""Reads files that may come from anyone, in bounded time and memory."""

import os
from collections.abc import Iterator
from pathlib import Path

from sim.errors import InputError

MAX_SIZE = 5_000_000  # bytes of a file that is read whole, and characters of any other's line


def refuse_special(path: Path) -> None:
    """Raise InputError for a device, pipe or socket, whose reading may never end."""
    if os.path.exists(path) and not (path.is_file() or path.is_dir()):  # noqa: PTH110 (no OSError)
        raise InputError(f"{path} is a device or a pipe. Save its data in a file, and name that.")


def read_small(path: Path) -> bytes:
    """The whole of a file of at most MAX_SIZE bytes. Raises InputError or OSError."""
    refuse_special(path)
    with path.open("rb") as file:
        content = file.read(MAX_SIZE + 1)
    if len(content) > MAX_SIZE:
        raise InputError(f"{path}: it is over {MAX_SIZE // 10**6} MB. Is this the right file?")
    return content


def complete_lines(path: Path) -> Iterator[str]:
    """The lines of a text file, less a last one that a kill or a full disk has cut short.

    Raises InputError or OSError. A byte that is not UTF-8 is read as U+FFFD.
    """
    refuse_special(path)
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        for number, line in enumerate(iter(lambda: file.readline(MAX_SIZE), ""), start=1):
            if line.endswith("\n"):
                yield line
            elif len(line) == MAX_SIZE:
                raise InputError(
                    f"{path}, line {number}: it is over {MAX_SIZE:,} characters long. "
                    "Is this the right file?"
                )
