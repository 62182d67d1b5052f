"""A private, quiet connection to PyBullet."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any


@contextmanager
def suppress_output() -> Iterator[None]:
    """Silence what PyBullet's C code prints: its build date, and remarks on URDF files."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
    saved = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
    null = os.open(os.devnull, os.O_WRONLY)
    try:
        for descriptor in saved:
            os.dup2(null, descriptor)
        yield
    finally:
        for descriptor, copy in saved.items():
            os.dup2(copy, descriptor)
            os.close(copy)
        os.close(null)


@cache
def _pybullet() -> Any:
    """Imported on first use, as the minimal install has none."""
    with suppress_output():
        import pybullet
    return pybullet


class Client:
    """PyBullet's functions, bound to a world of their own so that simulations can coexist."""

    def __init__(self) -> None:
        self._id = _pybullet().connect(_pybullet().DIRECT)

    def __getattr__(self, name: str) -> Any:
        value = getattr(_pybullet(), name)
        # The first world is the default, and PyBullet parses keywords slowly.
        if self._id and callable(value) and name != "error":
            value = partial(value, physicsClientId=self._id)
        setattr(self, name, value)  # look it up once
        return value

    def close(self) -> None:
        if self._id >= 0:
            _pybullet().disconnect(self._id)
            self._id = -1
