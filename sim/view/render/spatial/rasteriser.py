"""A depth-buffered triangle rasteriser, compiled so that an arm's meshes can be drawn whole."""

import math
from functools import lru_cache

import numpy as np
import pygame

from controllers.compiled import compiled
from controllers.vectors import Array, Vec3
from sim.view.render.camera import Camera
from sim.view.render.palette import Colour
from sim.view.render.spatial.meshes import Mesh

_LIGHT = np.array([-0.42, 0.66, 0.62])  # towards it, in the camera's axes
_AMBIENT, _DIFFUSE = 0.68, 0.32
_GLOSS = 40.0  # of 255, added where the light falls squarely, so that black parts show their form
_SHADES = 256
_NEAREST = 4.0  # the most that perspective may magnify a triangle that is drawn
_OUTLINE_DEPTH = 0.004  # of the eye's distance; a larger step between pixels is outlined
_SLIVER = 1e-6  # samples², twice the area below which a triangle is dropped
_BACK_BIAS = 2e-5  # in nearness; where two solids share a face, the front side wins
_TILE = 16  # samples along a side; only the tiles that were drawn in are read back


def brightness(normal: Array, camera: Camera) -> float:
    """Of a surface with this world normal. The light moves with the camera."""
    return _AMBIENT + _DIFFUSE * float(normal @ _light(camera))


def _light(camera: Camera) -> Array:
    return _LIGHT / np.linalg.norm(_LIGHT) @ camera.axes


class Rasteriser:
    """Collects meshes with `add`, and then paints what is nearest with `paint`.

    Args:
        camera: whose view is drawn.
        size: of the surface [px].
        scale: of the surface [px/pt].
        samples: along each side of a pixel, 1 or 2.
    """

    def __init__(self, camera: Camera, size: tuple[int, int], scale: float, samples: int) -> None:
        self.size, self.scale, self._camera, self._samples = size, scale, camera, samples
        width, height = size
        # Nearness is the magnification by perspective, which is linear on the screen; 0 is empty.
        self._nearness = np.zeros((samples * height, samples * width), np.float32)
        self._colours = np.zeros(self._nearness.shape, np.uint32)
        self._touched = np.zeros(np.array(self._nearness.shape) // _TILE + 1, bool)
        self._image = np.zeros((height, width), np.uint32)

    def add(self, mesh: Mesh, pose: Array, colour: Colour | None) -> None:
        """`pose` (4, 4) is that of the mesh in the world. With no colour it only hides others."""
        pixels = self.scale * self._samples
        projection = self._camera.projection @ pose * [[pixels], [pixels], [1.0]]
        light = _light(self._camera) @ pose[:3, :3]
        screen = np.empty((len(mesh.vertices), 3))
        _project(mesh.vertices, projection, screen)
        _fill(
            screen, *mesh[1:], light, _shades(colour), self._nearness, self._colours, self._touched
        )

    def paint(self, surface: pygame.Surface) -> None:
        """Draw over `surface` all that has been added, and forget it."""
        rows, columns = np.nonzero(self._touched)
        if not len(rows):
            return
        _resolve(self._nearness, self._colours, rows, columns, self._samples, self._image)
        side = _TILE // self._samples
        left, top, right, bottom = (
            side * int(tile)
            for tile in (columns.min(), rows.min(), columns.max() + 1, rows.max() + 1)
        )
        area = pygame.Rect(left, top, right - left, bottom - top)
        layer = pygame.image.frombuffer(self._image.data, self.size, "BGRA")
        surface.blit(layer, area, area, pygame.BLEND_PREMULTIPLIED)
        self._image[top:bottom, left:right] = 0
        self._touched[:] = False


@compiled
def _project(vertices: Array, projection: Array, screen: Array) -> None:
    """Fill (V, 3) with x, y and nearness. Whole numbers are the centres of samples."""
    p = projection
    for i in range(len(vertices)):
        x, y, z = vertices[i, 0], vertices[i, 1], vertices[i, 2]
        nearness = 1 / max(p[2, 0] * x + p[2, 1] * y + p[2, 2] * z + p[2, 3], 1 / _NEAREST)
        screen[i, 0] = nearness * (p[0, 0] * x + p[0, 1] * y + p[0, 2] * z + p[0, 3]) - 0.5
        screen[i, 1] = nearness * (p[1, 0] * x + p[1, 1] * y + p[1, 2] * z + p[1, 3]) - 0.5
        screen[i, 2] = nearness


@lru_cache(maxsize=1024)
def _shades(colour: Colour | None) -> np.ndarray:
    """Packed pixels, from facing away from the light to facing it squarely. Zero is clear."""
    if colour is None:
        return np.zeros(_SHADES, np.uint32)
    facing = np.linspace(-1, 1, _SHADES)[:, None]
    gloss = _GLOSS * (0.5 + 0.5 * facing) ** 3
    rgb = (_AMBIENT + _DIFFUSE * facing) * (1 - gloss / 255) * colour + gloss
    return (rgb.astype(int).clip(1) @ [1 << 16, 1 << 8, 1]).astype(np.uint32)


def _corners(screen: Array, a: int, b: int, c: int, column: int) -> Vec3:
    return screen[a, column], screen[b, column], screen[c, column]


def _facing(normals: Array, t: int, light: Array) -> Vec3:
    """The cosine between the normal and the light, at each corner of triangle `t`."""
    x, y, z = light[0], light[1], light[2]
    return (
        x * normals[t, 0, 0] + y * normals[t, 0, 1] + z * normals[t, 0, 2],
        x * normals[t, 1, 0] + y * normals[t, 1, 1] + z * normals[t, 1, 2],
        x * normals[t, 2, 0] + y * normals[t, 2, 1] + z * normals[t, 2, 2],
    )


def _plane(xs: Vec3, ys: Vec3, values: Vec3, area: float) -> Vec3:
    """The linear function with `values` at the corners: its value at (0, 0), and its slopes."""
    first, second = (values[1] - values[0]) / area, (values[2] - values[0]) / area
    by_x = first * (ys[2] - ys[0]) - second * (ys[1] - ys[0])
    by_y = second * (xs[1] - xs[0]) - first * (xs[2] - xs[0])
    return values[0] - by_x * xs[0] - by_y * ys[0], by_x, by_y


def _span(xs: Vec3, ys: Vec3, y: int) -> tuple[float, float]:
    """Where row `y` enters and leaves a triangle. Neighbours agree exactly, so leave no crack."""
    left, right = math.inf, -math.inf
    for x0, y0, x1, y1 in (
        (xs[0], ys[0], xs[1], ys[1]),
        (xs[1], ys[1], xs[2], ys[2]),
        (xs[2], ys[2], xs[0], ys[0]),
    ):
        if (y0 <= y) != (y1 <= y):
            x = (x0 * (y1 - y) - x1 * (y0 - y)) / (y1 - y0)
            left, right = min(left, x), max(right, x)
    return left, right


@compiled
def _fill(
    screen: Array,
    triangles: np.ndarray,
    normals: Array,
    closed: bool,
    light: Array,
    shades: np.ndarray,
    nearness: np.ndarray,
    colours: np.ndarray,
    touched: np.ndarray,
) -> None:
    """Shade each sample in which a triangle is nearer than what is there.

    Unless the mesh is `closed`, both sides are drawn: many are open, or wound at random.
    """
    height, width = nearness.shape
    for t in range(len(triangles)):
        a, b, c = triangles[t, 0], triangles[t, 1], triangles[t, 2]
        xs, ys = _corners(screen, a, b, c, 0), _corners(screen, a, b, c, 1)
        area = (xs[1] - xs[0]) * (ys[2] - ys[0]) - (xs[2] - xs[0]) * (ys[1] - ys[0])
        if closed and area > 0:
            continue
        top, bottom = max(math.ceil(min(ys)), 0), min(math.ceil(max(ys)), height)
        if top >= bottom or max(math.ceil(min(xs)), 0) >= min(math.ceil(max(xs)), width):
            continue
        zs = _corners(screen, a, b, c, 2)
        if not abs(area) > _SLIVER or max(zs) >= _NEAREST:
            continue
        side = 1.0 if area < 0 else -1.0  # y runs down
        z, z_by_x, z_by_y = _plane(xs, ys, zs, area)
        z -= _BACK_BIAS * (side < 0)
        lit, lit_by_x, lit_by_y = _plane(xs, ys, _facing(normals, t, light), area)
        for y in range(top, bottom):
            left, right = _span(xs, ys, y)
            first, end = max(math.ceil(left), 0), min(math.ceil(right), width)
            if first >= end:
                continue
            for tile in range(first // _TILE, (end - 1) // _TILE + 1):
                touched[y // _TILE, tile] = True
            row, near = np.uint32(y), z + z_by_x * first + z_by_y * y
            shade = (1 + side * (lit + lit_by_x * first + lit_by_y * y)) * _SHADES / 2
            for x in range(np.uint32(first), np.uint32(end)):  # unsigned, so it cannot wrap round
                if near > nearness[row, x]:
                    nearness[row, x] = near
                    colours[row, x] = shades[np.uint8(min(max(shade, 0), _SHADES - 1))]
                near += z_by_x
                shade += side * lit_by_x * _SHADES / 2


def _on_outline(nearness: np.ndarray, y: int, x: int, step: int) -> bool:
    """Whether what is seen `step` samples away, on any side, lies well behind."""
    height, width = nearness.shape
    across = min(nearness[y, max(x - step, 0)], nearness[y, min(x + step, width - 1)])
    down = min(nearness[max(y - step, 0), x], nearness[min(y + step, height - 1), x])
    return nearness[y, x] - min(across, down) > _OUTLINE_DEPTH


@compiled
def _resolve(
    nearness: np.ndarray,
    colours: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
    samples: int,
    image: np.ndarray,
) -> None:
    """Average the samples of these tiles into premultiplied pixels, and empty the tiles."""
    height, width = nearness.shape
    shift = samples - 1  # a shift by this divides by `samples`
    for row, column in zip(rows, columns):
        for y in range(_TILE * row, min(_TILE * (row + 1), height)):
            for x in range(_TILE * column, min(_TILE * (column + 1), width)):
                if nearness[y, x] and colours[y, x]:
                    pixel = colours[y, x]
                    if _on_outline(nearness, y, x, samples):
                        pixel -= pixel >> 2 & 0x3F3F3F  # a quarter darker
                    pixel |= 0xFF000000
                    image[y >> shift, x >> shift] += pixel >> 2 & 0x3F3F3F3F if shift else pixel
    for row, column in zip(rows, columns):
        nearness[_TILE * row : _TILE * (row + 1), _TILE * column : _TILE * (column + 1)] = 0
