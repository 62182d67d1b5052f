"""Slow work in a thread, while the window stays alive and shows how far it has come."""

import ctypes
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Event, Thread
from typing import Generic, TypeVar

import pygame

from controllers.compiled import share_ready
from sim.view.render import Canvas, Layout, palette
from sim.view.render.canvas import Fonts, Rect

Result = TypeVar("Result")

_UNNOTICED = 0.15  # s; shorter work is simply waited for
_FRAME = 0.1  # s; drawing more often would slow the work
_WHY = "The first start of a whole arm compiles its loops. Later ones are quick."
_BAR = (420.0, 8.0)  # pt


class Task(Generic[Result]):
    """Starts `work`, and gives it a moment in which to end. Raises what it raises meanwhile."""

    def __init__(self, work: Callable[[], Result]) -> None:
        self._future: Future[Result] = Future()
        self._thread = Thread(target=self._do, args=(work,), name="pushsafe set-up")
        self._thread.start()
        if wait([self._future], _UNNOTICED).done:
            self._future.result()

    def show(self, window: pygame.Window, stop: Event, *, interruptible: bool = False) -> Result:
        """Draw its progress until it ends. Q, Esc and closing the window set `stop`, which ends
        `interruptible` work with a KeyboardInterrupt. Other events are kept for later."""
        fonts, kept = Fonts(), []
        while not self._future.done():
            for event in pygame.event.get():
                stop.set() if _asks_to_quit(event) else kept.append(event)
            if stop.is_set() and interruptible:
                self._interrupt()
            _draw(window.get_surface(), fonts, stop.is_set())
            window.flip()
            wait([self._future], _FRAME)
        for event in kept:
            pygame.event.post(event)
        return self._future.result()

    def _do(self, work: Callable[[], Result]) -> None:
        try:
            self._future.set_result(work())
        except BaseException as error:
            self._future.set_exception(error)

    def _interrupt(self) -> None:
        """As Ctrl-C would in the main thread. To exit while LLVM is at work could crash."""
        thread = ctypes.c_ulong(self._thread.ident or 0)
        ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(KeyboardInterrupt))
        self._thread.join()
        raise KeyboardInterrupt


def _asks_to_quit(event: pygame.Event) -> bool:
    leaves = event.type == pygame.KEYDOWN and event.key in (pygame.K_q, pygame.K_ESCAPE)
    return leaves or event.type in (pygame.QUIT, pygame.WINDOWCLOSE)


def _draw(surface: pygame.Surface, fonts: Fonts, leaving: bool) -> None:
    surface.fill(palette.WHITE)
    canvas = Canvas(surface, Layout.fit(surface.size).scale, fonts)
    bar, (x, y) = Rect((0, 0), _BAR), canvas.area.center
    bar.center = x, y
    width = canvas.text(
        "Closing" if leaving else "Setting up", (x, y - 30), 17, bold=True, align=0.5
    )
    canvas.text("." * (int(2 * time.monotonic()) % 4), (x + width / 2, y - 30), 17, bold=True)
    canvas.box(bar, palette.BORDER, 4)
    bar.width = max(bar.width * share_ready(), bar.height)
    canvas.box(bar, palette.TOOL, 4)
    canvas.text(_WHY, (x, y + 30), 13, palette.MUTED, align=0.5)
