"""Type: DejaVu Sans, from the files that come with matplotlib."""

from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path

from sim.view.palette import Colour
from sim.view.sdl import pygame


class Lettering:
    """Fonts by size [px], and the words last set in them."""

    def __init__(self) -> None:
        pygame.font.init()
        self.font = lru_cache(maxsize=32)(_font)
        self.render = lru_cache(maxsize=512)(self._render)

    def _render(self, text: str, size: int, bold: bool, colour: Colour) -> pygame.Surface:
        return self.font(size, bold).render(text, True, colour)


def printable(text: str) -> str:
    """Names come from files and folders, and may hold what no font can set."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _font(size: int, bold: bool) -> pygame.font.Font:
    spec = find_spec("matplotlib")  # importing it would take half a second
    folder = Path(spec.origin if spec and spec.origin else "").parent / "mpl-data/fonts/ttf"
    file = folder / ("DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf")
    return pygame.font.Font(file if file.is_file() else None, max(size, 2))
