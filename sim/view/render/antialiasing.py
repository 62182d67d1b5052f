"""Smooth lines and discs, in pixels. SDL itself smooths only hairlines, on whole pixels."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pygame
from typing_extensions import Self

from controllers.vectors import Array
from sim.view.render.palette import Colour

_GAP = 0.7  # px, at most, between the hairlines of a wide line
_PHASES = 4  # positions within a pixel at which a disc can be drawn


class Stroke(NamedTuple):
    """A polyline, and how each of its points moves as the line shifts sideways by 1."""

    points: Array  # (n, 2)
    sideways: Array  # (n, 2)
    closed: bool

    @classmethod
    def along(cls, path: Array, closed: bool) -> Self:
        points = np.ascontiguousarray(path).view(complex).ravel()
        steps = np.concatenate([points[1:], points[:1] if closed else points[-1:] + 1]) - points
        distinct = np.abs(steps) > 1e-3
        points, after = points[distinct], np.sign(steps[distinct])
        if not closed and len(points) > 1:
            after[-1] = after[-2]
        before = np.concatenate([after[-1:] if closed else after[:1], after[:-1]])
        mitres = 1j * (before + after) / np.maximum(1 + (before * after.conj()).real, 0.7)
        return cls(points.view(float).reshape(-1, 2), mitres.view(float).reshape(-1, 2), closed)

    def draw(self, surface: pygame.Surface, colour: Colour, width: float) -> None:
        """As hairlines side by side."""
        spread = max(width - 1, 0.0)
        count = math.ceil(spread / _GAP)
        for index in range(count + 1) if len(self.points) > 1 else ():
            hairline = self.points + spread * (index / max(count, 1) - 0.5) * self.sideways
            pygame.draw.aalines(surface, colour, self.closed, hairline.tolist())

    def fill(self, surface: pygame.Surface, colour: Colour, inset: float) -> None:
        """With hard edges, `inset` from the line."""
        if len(self.points) > 2:
            middle = self.points.sum(axis=0) / len(self.points)
            outwards = math.copysign(inset, np.vdot(self.sideways, self.points - middle))
            inner = np.rint(self.points - outwards * self.sideways)
            pygame.draw.polygon(surface, colour, inner.tolist())


def draw_disc(
    surface: pygame.Surface,
    center: tuple[float, float],
    radius: float,
    colour: Colour | None,
    edge: Colour,
    width: float,
) -> None:
    """A disc, or with no `colour` a ring. Each one is worked out once, so keep them small."""
    (x, across), (y, down) = (divmod(round(value * _PHASES), _PHASES) for value in center)
    sprite = _disc(round(radius, 1), colour, edge, round(width, 1), (across, down))
    surface.blit(sprite, (x - sprite.width // 2, y - sprite.height // 2))


@lru_cache(maxsize=512)
def _disc(
    radius: float, colour: Colour | None, edge: Colour, width: float, phase: tuple[int, int]
) -> pygame.Surface:
    half = math.ceil(radius + width / 2) + 2
    y, x = np.ogrid[-half : half + 1, -half : half + 1]
    outside = np.hypot(x - phase[0] / _PHASES, y - phase[1] / _PHASES)[..., None] - radius
    outer, inner = ((side * width / 2 + 0.5 - outside).clip(0, 1) for side in (1, -1))
    rgb = edge + inner * np.subtract(colour or edge, edge)
    pixels = np.dstack([rgb, 255 * (outer if colour else outer - inner)]).round().astype(np.uint8)
    return pygame.image.frombytes(pixels[..., [2, 1, 0, 3]].tobytes(), pixels.shape[:2], "BGRA")
