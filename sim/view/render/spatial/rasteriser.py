"""A depth-buffered, smoothly shaded triangle rasteriser, with no loop in Python.

A fragment is one 64-bit integer: nearness (32 bits), material (8) and brightness (8, and 16 of
fraction). All three are linear across a triangle, so one integer multiply-add interpolates them
together, and the largest integer in a pixel is what is seen there.
"""

from collections.abc import Sequence

import numpy as np
import pygame

from controllers.vectors import Array
from sim.view.render.palette import Colour

MOST_MATERIALS = 255
_SLIVER = 1e-4  # px², twice the area below which a triangle is dropped
_STEP = 100  # in the top 16 bits of nearness; a larger jump between pixels is an outline


def paint(
    surface: pygame.Surface, corners: Array, materials: np.ndarray, colours: Sequence[Colour]
) -> None:
    """Draw triangles over `surface`.

    `corners` (4, 3, T) holds x and y [px], nearness and brightness (both 0 to 1) at each corner.
    `materials` (T,) are indices into `colours`.
    """
    if not len(materials):
        return
    low, high = corners[:2].min(axis=(1, 2)), corners[:2].max(axis=(1, 2))
    area = pygame.Rect(*(low - 2).astype(int), *(high - low + 5).astype(int))
    area = area.clip(surface.get_rect())
    if min(area.size) < 3:
        return
    corners[0] -= area.left + 0.5  # whole numbers are now the centres of pixels
    corners[1] -= area.top + 0.5
    fields = _fragments(corners, materials + 1, *area.size).view("<u2")
    image = _ramps(colours).take(fields[1::4], mode="clip")
    _soften_outlines(image, fields[3::4].astype(np.int16), area.width)
    layer = pygame.image.frombuffer(image.data, area.size, "BGRA")
    surface.blit(layer, area, special_flags=pygame.BLEND_PREMULTIPLIED)


def _fragments(corners: Array, materials: np.ndarray, width: int, height: int) -> np.ndarray:
    """The nearest fragment of each pixel, row by row; 0 where there is none."""
    x, y = corners[:2]
    top, bottom = (np.ceil(edge).clip(0, height).astype(int) for edge in (y.min(0), y.max(0)))
    area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])
    seen = np.flatnonzero((bottom > top) & (np.abs(area) > _SLIVER))
    corners, top, rows = corners.take(seen, axis=2), top[seen], (bottom - top)[seen]
    start, across, down = _planes(corners, area[seen])
    start += materials[seen] << 24

    row = _count_from(top, rows)
    left, right = (np.ceil(x).clip(0, width).astype(int) for x in _spans(corners, rows, row))
    lengths = right - left
    pixel = _count_from(row * width + left, lengths)
    # With pixel = row · width + column. Overflows cancel, as every true value fits.
    row_start = start.repeat(rows) + (down - across * width).repeat(rows) * row
    values = across.repeat(rows).repeat(lengths)
    values *= pixel
    values += row_start.repeat(lengths)
    nearest = np.zeros(width * height, "<i8")
    np.maximum.at(nearest, pixel, values)
    return nearest


def _count_from(starts: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """The ranges from each start, one after another."""
    numbers = (starts - counts.cumsum() + counts).repeat(counts)
    numbers += np.arange(len(numbers))
    return numbers


def _planes(corners: Array, area: Array) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each triangle's packed value at the pixel (0, 0), and its change by column and by row."""
    (x, y), first = corners[:2], corners[:2, 0].round()
    # The brightness keeps clear of 0 and 255, where rounding would spill into the material.
    values = corners[2:] * [[[2.0**30]], [[251 * 2.0**16]]] + 2.0**17
    rise, other_rise = values[:, 1] - values[:, 0], values[:, 2] - values[:, 0]
    across = (rise * (y[2] - y[0]) - other_rise * (y[1] - y[0])) / area
    down = (other_rise * (x[1] - x[0]) - rise * (x[2] - x[0])) / area
    near_corner = values[:, 0] + across * (first[0] - x[0]) + down * (first[1] - y[0])
    whole = np.array([near_corner, across, down]).round().astype(np.int64)
    start, by_column, by_row = (whole[:, 0] << 32) + whole[:, 1]
    column, row = first.astype(np.int64)
    return start - by_column * column - by_row * row, by_column, by_row


def _spans(corners: Array, rows: np.ndarray, row: np.ndarray) -> tuple[Array, Array]:
    """The x at which each row of each triangle begins and ends."""
    downwards = corners[1].argsort(axis=0) * len(rows) + np.arange(len(rows))
    x, y = corners[0].take(downwards), corners[1].take(downwards)
    upper, lower = [0, 0, 1], [2, 1, 2]  # the long edge, then the two short ones
    slopes = (x[lower] - x[upper]) / np.maximum(y[lower] - y[upper], 1e-9)
    offsets, heights = x[upper] - slopes * y[upper], row.astype(float)
    long, first, second = offsets.repeat(rows, axis=1) + slopes.repeat(rows, axis=1) * heights
    short = np.where(heights < y[1].repeat(rows), first, second)
    return np.minimum(long, short), np.maximum(long, short)


def _ramps(colours: Sequence[Colour]) -> np.ndarray:
    """Every brightness of every material as a BGRA pixel. Material 0 is clear."""
    table = np.zeros((len(colours) + 1, 256, 4), np.uint8)
    table[1:, :, :3] = np.array(colours)[:, None, ::-1] * np.linspace(0, 1, 256)[:, None]
    table[1:, :, 3] = 255
    return table.view("<u4").ravel()


def _soften_outlines(image: np.ndarray, nearness: np.ndarray, width: int) -> None:
    """Blend the pixels at each jump in depth with their neighbours, and darken them a little."""
    jumps = np.zeros(len(image), bool)
    for step in (1, width):
        jump = np.abs(nearness[step:] - nearness[:-step]) > _STEP
        jumps[step:] |= jump
        jumps[:-step] |= jump
    jumps[::width] = jumps[width - 1 :: width] = False  # rows do not wrap round
    edge = np.flatnonzero(jumps[width:-width]) + width
    around = _mean(
        _mean(image[edge - 1], image[edge + 1]), _mean(image[edge - width], image[edge + width])
    )
    blend = _mean(image[edge], around)
    image[edge] = blend - ((blend >> 3) & 0x1F1F1F)


def _mean(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Of packed pixels, channel by channel."""
    return (first & second) + (((first ^ second) & 0xFEFEFEFE) >> 1)
