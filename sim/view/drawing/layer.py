"""Spares the painting of what has not changed."""

from collections.abc import Callable

from sim.view.drawing.canvas import Canvas, Rect
from sim.view.sdl import pygame


class Layer:
    """Remembers an opaque part of the picture."""

    def __init__(self) -> None:
        self._copy = pygame.Surface((0, 0))
        self._shows: object = None

    def draw(
        self, canvas: Canvas, area: Rect, content: object, paint: Callable[[], object]
    ) -> None:
        """Call `paint` to fill `area`, unless `content` equals that of the last time."""
        rect = canvas.pixels(area)
        shows = (content, rect, canvas.scale)
        if shows == self._shows:
            canvas.surface.blit(self._copy, rect)
            return
        before = canvas.surface.get_clip()
        canvas.surface.set_clip(rect)
        paint()
        canvas.surface.set_clip(before)
        if self._copy.size != rect.size:
            self._copy = pygame.Surface(rect.size, 0, canvas.surface)
        self._copy.blit(canvas.surface, (0, 0), rect)
        self._shows = shows
