"""What the commands print. Text from the user is never read as markup or control codes."""

import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import typer
from rich.console import Console
from rich.progress import Progress

# Control codes, line and direction marks, and the bytes of a file name that are not text.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_NAMED = 6  # walls and obstacles, at most
_PATIENCE = 10.0  # s; shorter work leaves no lines of progress in a log


def printable(text: str) -> str:
    """`text` on one line, with what a terminal would act on spelt out as Python escapes."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def say(text: str, color: str | None = None) -> None:
    _print(text, fg=color, bold=bool(color) or None)


def warn(*warnings: str) -> None:
    for warning in warnings:
        _print(f"Warning: {warning}", fg="yellow", err=True)


def print_error(message: str) -> None:
    _print(f"Error: {message}", err=True)


def _print(text: str, **style: Any) -> None:
    """Further lines are indented, so that a line break in a name cannot forge a verdict."""
    text = "\n    ".join(map(printable, text.split("\n")))
    try:
        typer.secho(text, **style)
    except UnicodeEncodeError:  # a legacy code page, as when Windows redirects the output
        encoding = sys.stdout.encoding
        typer.secho(text.encode(encoding, "backslashreplace").decode(encoding), **style)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to call with the work done and the total."""
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task, quarter = bar.add_task(label, total=None), 0
        quiet_until = time.monotonic() + _PATIENCE

        def update(done: int, total: int) -> None:
            nonlocal quarter
            bar.update(task, completed=done, total=total)
            slow = time.monotonic() > quiet_until
            if slow and not console.is_terminal and 4 * done // total > quarter:
                quarter = 4 * done // total
                typer.echo(f"{label}: {100 * done // total} %", err=True)

        yield update


def table(header: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int = 1) -> None:
    """Text on the left, figures on the right."""
    lines = [list(map(printable, row)) for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines)]
    for row in lines:
        aligned = (
            cell.ljust(width) if index < text_columns else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths))
        )
        say("  ".join(aligned))


def some(names: Iterable[str]) -> str:
    """The first few, and how many more there are."""
    listed = list(names)
    more = f" and {len(listed) - _NAMED} more" if len(listed) > _NAMED else ""
    return ", ".join(listed[:_NAMED]) + more or "nothing"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def millimetres(metres: float | None) -> str:
    if metres is None:
        return "none"
    return f"{metres * 1e3:.3f}" if abs(metres) >= 1e-6 else f"{metres * 1e3:.1e}"
