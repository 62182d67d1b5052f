"""Key bindings and mouse drags, as values."""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

Pointer: TypeAlias = tuple[float, float]  # pt


class Key(NamedTuple):
    """One line of the help. A mouse gesture has no actions; a key has one for each of its codes."""

    label: str
    effect: str
    actions: Mapping[int, Callable[[], object]] = {}
    repeats: bool = False  # while it is held


def _nothing() -> None:
    """Most drags just stop."""


class Drag(NamedTuple):
    """What follows a press of a mouse button, until it is let go."""

    move: Callable[[Pointer], object]
    end: Callable[[], object] = _nothing
    wheel: Callable[[float], object] | None = None  # takes the place of zooming


def relative_drag(start: Pointer, shift: Callable[[Pointer], object]) -> Drag:
    """A drag that reports each movement since the one before."""
    last = start

    def move(to: Pointer) -> None:
        nonlocal last
        shift((to[0] - last[0], to[1] - last[1]))
        last = to

    return Drag(move)
