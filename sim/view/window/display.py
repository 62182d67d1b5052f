"""Whether there is a screen, and the loop that shows a viewer in a window on it."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event

import pygame

from sim.errors import RunError
from sim.live.process import stop_signal_handler
from sim.view.render import palette
from sim.view.window.viewer import SIZE, Viewer
from sim.view.window.waiting import Task

_SMALLEST = (800, 560)
_INVISIBLE = ("dummy", "offscreen", "evdev")  # SDL falls back on these without a word
_CATCH_UP = 0.05  # s; shorter frames make up for a slow one, by no more than this


def has_display() -> bool:
    """Whether a window opened now could be seen."""
    if sys.platform == "linux" and not os.environ.get("WAYLAND_DISPLAY"):
        os.environ.setdefault("SDL_VIDEODRIVER", "x11")  # Wayland complains aloud when it is tried
    was_open = pygame.display.get_init()
    try:
        pygame.display.init()
        return pygame.display.get_driver().lower() not in _INVISIBLE
    except pygame.error:
        return False
    finally:
        if not was_open:
            pygame.display.quit()


@contextmanager
def open_window(title: str) -> Iterator[pygame.Window]:
    """A resizable window, as large as SIZE if the screen allows. Raises RunError."""
    os.environ.setdefault("SDL_MOUSE_FOCUS_CLICKTHROUGH", "1")  # the first click already grabs
    try:
        pygame.display.init()
        if not has_display():
            raise pygame.error("there is no display")
        if pygame.display.get_driver() == "x11":  # shared memory beats a texture in software GL
            os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")
        width, height = map(min, SIZE, pygame.display.get_desktop_sizes()[0])
        window = pygame.Window(title, (width, height), resizable=True)
        window.minimum_size = _SMALLEST
        window.set_icon(_icon())
        pygame.key.set_repeat(350, 35)
    except pygame.error as error:
        pygame.display.quit()
        raise RunError(f"cannot open a window ({error}). `run` and --video need none.") from None
    try:
        yield window
    finally:
        window.destroy()
        pygame.display.quit()


def _icon() -> pygame.Surface:
    """The tool, against a wall."""
    icon = pygame.Surface((64, 64), pygame.SRCALPHA)
    pygame.draw.rect(icon, palette.COMPENSATION, (48, 4, 12, 56), border_radius=4)
    pygame.draw.aacircle(icon, palette.TOOL, (24, 32), 19)
    return icon


@contextmanager
def stop_requests() -> Iterator[Event]:
    """An event that Ctrl-C and SIGTERM set, instead of cutting anything short."""
    stop = Event()
    with stop_signal_handler(lambda *_: stop.set()):
        yield stop


def show(viewer: Viewer, window: pygame.Window, stop: Event) -> None:
    """Run `viewer` until the user leaves or `stop` is set."""

    def wait_for(work: Callable[[], object]) -> None:
        """Also draws one frame unseen, as the first may have to compile the drawing code."""
        unseen = window.get_surface().copy()

        def work_and_draw() -> None:
            work()
            viewer.rehearse(unseen)

        Task(work_and_draw).show(window, stop)

    viewer.wait_for = wait_for
    with viewer:
        wait_for(lambda: None)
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
