"""The window's loop."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event

from sim.view.display import open_window
from sim.view.sdl import pygame
from sim.view.signals import handling
from sim.view.viewer.base import Viewer

_CATCH_UP = 0.05  # s; shorter frames make up for a slow one, by no more than this


@contextmanager
def stop_requests() -> Iterator[Event]:
    """An event that Ctrl-C and SIGTERM set, instead of cutting anything short."""
    stop = Event()
    with handling(lambda *_: stop.set()):
        yield stop


def show(viewer: Viewer, stop: Event) -> None:
    """Run `viewer` in a window until the user leaves or `stop` is set."""
    with open_window(viewer.caption) as window, viewer:
        due = last = time.perf_counter()
        while viewer.is_open and not stop.is_set():
            for event in pygame.event.get():
                viewer.handle(event)
            now = time.perf_counter()
            viewer.update(now - last)
            viewer.draw(window.get_surface())
            window.flip()
            if window.title != viewer.caption:
                window.title = viewer.caption
            due, last = max(due + 1 / viewer.frame_rate, now - _CATCH_UP), now
            time.sleep(max(due - time.perf_counter(), 0.0))
