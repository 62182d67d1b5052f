"""Whether there is a screen, and opening a window on it."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from sim.errors import RunError
from sim.view import palette
from sim.view.sdl import pygame

SIZE = (1280, 720)  # px, of a new window
_SMALLEST = (800, 560)
_INVISIBLE = ("dummy", "offscreen", "evdev")  # SDL falls back on these without a word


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
