"""Compiles a whole arm's loops in a second process, while the first does so from the other end."""

import gc
import logging
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from sim.processes import python_command

_NOTE = "Compiling some loops. That is done once, and later starts are quick."


class _AtFirstCompilation(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.noticed = False
        self.helper: subprocess.Popen[bytes] | None = None

    def emit(self, record: logging.LogRecord) -> None:
        if self.noticed:
            return
        self.noticed = True
        print(_NOTE, file=sys.stderr)
        cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
        if cores > 1:
            with suppress(OSError):
                self.helper = _start_helper()


def _start_helper() -> subprocess.Popen[bytes]:
    command, nothing = python_command(__name__, "warm_up"), subprocess.DEVNULL
    return subprocess.Popen(command, stdin=nothing, stdout=nothing, stderr=nothing)


@contextmanager
def compiling_on_two_cores() -> Iterator[None]:
    """Should anything have to be compiled meanwhile, say so and start the second process."""
    logger, handler = logging.getLogger("controllers.compiled"), _AtFirstCompilation()
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        if handler.helper:
            handler.helper.kill()
            handler.helper.wait()


def warm_up() -> None:
    """`make run` calls it too, ahead of time."""
    from controllers.compiled import compile_ahead

    gc.disable()  # it would only search the compiler's objects, and this process is short
    compile_ahead(_small_arm)


def _small_arm() -> None:
    """It has no meshes, which would be slow in plain Python."""
    from sim.assembly import make_controller
    from sim.scene import load_scene

    make_controller(load_scene("two_link_whole_arm"))
