"""Antialiased drawing in points: units of the layout, which a scale turns into pixels."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pygame
from numpy.typing import ArrayLike

from controllers.vectors import Array
from sim.view.render import palette
from sim.view.render.antialiasing import Stroke, draw_disc
from sim.view.render.palette import Colour

Point: TypeAlias = tuple[float, float] | Array
Rect: TypeAlias = pygame.FRect

_TURN = np.linspace(0, 2 * np.pi, 64, endpoint=False)
CIRCLE = np.column_stack([np.cos(_TURN), np.sin(_TURN)])
_FAR = 3e4  # px; SDL walks over every row of a polygon, seen or not
_MOST_DASHES = 300
_INSET = 0.3  # px
_LARGEST_SPRITE = 40.0  # px


class Canvas:
    """A surface with `scale` pixels to the point. y runs down."""

    def __init__(self, surface: pygame.Surface, scale: float, fonts: "Fonts") -> None:
        self.surface, self.scale, self._fonts = surface, scale, fonts

    @property
    def area(self) -> Rect:
        return Rect(0, 0, self.surface.width / self.scale, self.surface.height / self.scale)

    def on(self, surface: pygame.Surface, magnified: int = 1) -> "Canvas":
        return Canvas(surface, self.scale * magnified, self._fonts)

    def pixels(self, area: Rect) -> pygame.Rect:
        left, top, right, bottom = (
            math.floor(edge * self.scale + 0.5) for edge in (*area.topleft, *area.bottomright)
        )
        return pygame.Rect(left, top, max(right - left, 1), max(bottom - top, 1))

    def box(self, area: Rect, colour: Colour, radius: float = 0.0) -> None:
        rect = self.pixels(area)
        corner = min(round(radius * self.scale), (min(rect.size) - 1) // 2)
        if corner < 2:
            self.surface.fill(colour, rect.clip(self.surface.get_rect()))
        else:
            pygame.draw.rect(self.surface, colour, rect, border_radius=corner + 1)
            for x in (rect.left + corner, rect.right - 1 - corner):
                for y in (rect.top + corner, rect.bottom - 1 - corner):
                    pygame.draw.aacircle(self.surface, colour, (x, y), corner)

    def fill(self, points: ArrayLike, colour: Colour | tuple[int, int, int, int]) -> None:
        """A polygon with hard edges."""
        corners = self._place(points)
        if len(corners) > 2:
            pygame.draw.polygon(self.surface, colour, corners.round().tolist())

    def fill_translucent(
        self, polygons: Sequence[Array], colour: tuple[int, int, int, int]
    ) -> None:
        """Polygons in one RGBA colour, which is no deeper where they overlap."""
        corners = [self._place(polygon).round() for polygon in polygons]
        if not corners:
            return
        low, high = np.vstack(corners).min(axis=0), np.vstack(corners).max(axis=0)
        area = pygame.Rect(*low, *(high - low + 1)).clip(self.surface.get_rect())
        overlay = pygame.Surface(area.size, pygame.SRCALPHA)
        for polygon in corners:
            pygame.draw.polygon(overlay, colour, (polygon - area.topleft).tolist())
        self.surface.blit(overlay, area)

    def polygon(
        self, points: ArrayLike, colour: Colour, edge: Colour | None = None, width: float = 1.3
    ) -> None:
        """The hard-edged filling is drawn a little small, to stay under the smooth outline."""
        outline = Stroke.along(self._place(points), closed=True)
        outline.fill(self.surface, colour, _INSET)
        outline.draw(self.surface, edge or colour, max(width * self.scale, 1.6))

    def disc(
        self,
        center: Point,
        radius: float,
        colour: Colour | None,
        edge: Colour | None = None,
        width: float = 1.3,
    ) -> None:
        """With no `colour` it is a ring."""
        edge, scale = edge or colour or palette.DARK, self.scale
        if radius * scale < _LARGEST_SPRITE:
            x, y = self._place(center)[0].tolist()
            draw_disc(self.surface, (x, y), radius * scale, colour, edge, width * scale)
        elif colour:
            self.polygon(CIRCLE * radius + center, colour, edge, width)
        else:
            self.line(CIRCLE * radius + center, edge, width, closed=True)

    def line(
        self, points: ArrayLike, colour: Colour, width: float = 1.0, closed: bool = False
    ) -> None:
        path, pixels = self._place(points), width * self.scale
        if len(path) > 1 and pixels < 1.2:
            pygame.draw.aalines(self.surface, colour, closed, path.tolist())
        elif len(path) > 1:
            Stroke.along(path, closed).draw(self.surface, colour, pixels)

    def dashes(
        self, points: ArrayLike, colour: Colour, width: float = 1.0, closed: bool = False
    ) -> None:
        path = self._place(points) @ [1, 1j]
        if len(path) < 2:
            return
        path = np.append(path, path[:1]) if closed else path
        along = np.append(0.0, np.abs(np.diff(path)).cumsum())
        period = max(9 * self.scale, along[-1] / _MOST_DASHES)
        starts = np.arange(0.0, along[-1], period)
        ends = np.interp(starts[:, None] + [0.0, 0.55 * period], along, path)
        sideways = 1j * np.sign(ends[:, 1:] - ends[:, :1])
        count = max(round(width * self.scale), 1)
        for offset in 0.8 * (np.arange(count) - (count - 1) / 2):
            for start, end in (ends + offset * sideways).view(float).reshape(-1, 2, 2).tolist():
                pygame.draw.aaline(self.surface, colour, start, end)

    def arrow(self, tail: Point, tip: Point, colour: Colour, width: float) -> None:
        reach = complex(*np.subtract(tip, tail))
        length = abs(reach)
        if length < 2:
            return
        head = min(2 * width + 6, length)
        neck, barb = length - head, 0.45 * head
        half = min(width / 2 - 0.5, barb)
        side = np.array([half * 1j, neck + half * 1j, neck + barb * 1j])
        outline = np.concatenate([side, [length], side[::-1].conj()]) * reach / length
        self.polygon(outline.view(float).reshape(-1, 2) + tail, colour, width=1.0)

    def text(
        self,
        words: str,
        at: Point,
        size: float = 13,
        colour: Colour = palette.DARK,
        *,
        bold: bool = False,
        align: float = 0.0,
        max_width: float = math.inf,
    ) -> float:
        """One line, centred on the height of `at`, and cut short to fit `max_width`; its width.

        `align` is 0 to start at `at`, 0.5 to be centred on it and 1 to end there.
        """
        words, keep = printable(words), len(words)
        while (
            max_width < math.inf
            and keep > 0
            and (width := self.measure(words, size, bold)) > max_width
        ):
            keep = min(keep - 1, int(keep * max_width / width))
            words = words[: max(keep, 0)].rstrip() + "…"
        image = self._fonts.render(words, round(size * self.scale), bold, colour)
        x, y = at[0] * self.scale - align * image.width, at[1] * self.scale - image.height / 2
        self.surface.blit(image, (round(x), round(y)))
        return image.width / self.scale

    def measure(self, words: str, size: float = 13, bold: bool = False) -> float:
        font = self._fonts.font(round(size * self.scale), bold)
        return font.size(printable(words))[0] / self.scale

    def _place(self, points: ArrayLike) -> Array:
        """SDL's whole coordinates are the centres of pixels."""
        pixels = np.asarray(points, dtype=float).reshape(-1, 2) * self.scale - 0.5
        return np.fmax(np.fmin(pixels, _FAR), -_FAR)


class CachedLayer:
    """Remembers an opaque part of the frame, so that what has not changed is not drawn again."""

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


class Fonts:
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
