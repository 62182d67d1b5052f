"""What lies behind every solid: the floor, tables, walls, safe distances and shadows."""

from functools import partial

import numpy as np

from controllers.shapes.solids import Slab
from controllers.vectors import Array, vec3
from sim.view import palette
from sim.view.drawing.camera import Camera, facing
from sim.view.drawing.canvas import Canvas
from sim.view.drawing.furniture import Furniture
from sim.view.drawing.layer import Layer
from sim.view.drawing.outlines import SQUARE, beyond, clip, face, rim
from sim.view.drawing.scales import round_down
from sim.view.drawing.space.shading import brightness
from sim.view.palette import Colour, mix
from sim.view.sdl import pygame

SUN = facing(np.array([0.18, -0.25, 1.0]))
SHADOW = (36, 46, 66, 34)  # RGBA
_FLOOR, _PANE = 2.2, 1.3  # half-widths, in radii of the scene


def draw_backdrop(canvas: Canvas, camera: Camera, furniture: Furniture, floor: Layer) -> None:
    tables = furniture._replace(flats=[], solids=[])
    paint = partial(_floor, canvas, camera, tables)
    floor.draw(canvas, canvas.area, (camera.state, tables.state), paint)
    _veils(canvas, camera, furniture)


def _floor(canvas: Canvas, camera: Camera, furniture: Furniture) -> None:
    canvas.box(canvas.area, palette.FLOOR)
    step = round_down(camera.radius / 5)
    level = min((rim(slab, np.eye(3)[1:])[:, 2].min() for slab, _ in furniture.tables), default=0)
    middle = np.append((camera.middle[:2] / step).round() * step, level)
    half = round(_FLOOR * camera.radius / step) * step
    _tiles(canvas, camera, middle, np.eye(3)[:2], np.array([half, half]), step, palette.GRID)
    for slab, look in furniture.tables:
        _table(canvas, camera, trimmed(camera, slab), look.tint(palette.TABLE, 0.45), step)


def _veils(canvas: Canvas, camera: Camera, furniture: Furniture) -> None:
    """What is translucent: shadows, walls and safe distances."""
    veil = canvas.on(pygame.Surface(canvas.surface.size, pygame.SRCALPHA))
    outlines = []
    solids = [(trimmed(camera, slab), look) for slab, look in furniture.solids]
    for slab, _ in solids:
        veil.fill(camera.project(cast(rim(slab, SUN[:2]))), SHADOW)
    for slab, look in furniture.flats:
        outline = _project(camera, pane(camera, slab, furniture.room))
        if look.glow or beyond(slab, camera.eye) > 0:  # a near wall would hide the room
            veil.fill(outline, (*look.tint(palette.BAND_EDGE), round(40 + 50 * look.glow)))
        outlines.append((outline, look, palette.OBSTACLE))
    for slab, look in solids:
        outline = camera.project(silhouette(camera, slab, furniture.safe_distance))
        veil.fill(outline, (*look.tint(palette.BAND_EDGE), round(60 + 50 * look.glow)))
        outlines.append((outline, look, palette.BAND_EDGE))
    canvas.surface.blit(veil.surface)
    for outline, look, colour in outlines:
        draw = canvas.line if look.enforced else canvas.dashes
        draw(outline, look.tint(colour), 1.0 + look.glow, True)


def cast(points: Array) -> Array:
    """The shadows of world points on the plane z = 0."""
    return points - points[..., 2:] * SUN[2] / SUN[2, 2]


def silhouette(camera: Camera, slab: Slab, grown: float = 0.0) -> Array:
    """(k, 3): the outline that the camera sees of a finite shape."""
    plane = camera.axes if camera.planar else facing(camera.eye - slab.origin)
    return rim(slab, plane[:2], grown)


def pane(camera: Camera, slab: Slab, room: list[Slab]) -> Array:
    """(k, 3): as much of a half-space's surface as is drawn."""
    return face(slab, room, camera.middle, _PANE * camera.radius * (2 if room else 1))


def trimmed(camera: Camera, slab: Slab) -> Slab:
    """Without the far ends of a huge shape, which would pass behind the eye."""
    reach = _FLOOR * camera.radius
    if max(slab.upper) < reach / 2:
        return slab
    middle = slab.axes @ (camera.middle - slab.origin)
    lower, upper = np.clip([middle - reach, middle + reach], slab.lower, slab.upper)
    return slab._replace(lower=vec3(lower), upper=vec3(upper))


def _table(canvas: Canvas, camera: Camera, slab: Slab, colour: Colour, step: float) -> None:
    half = np.subtract(slab.upper, slab.lower) / 2
    center = slab.origin + (slab.lower + half) @ slab.axes
    for axis in range(3):
        normal = slab.axes[axis] * np.sign(slab.axes[axis] @ (camera.eye - center))
        middle, others = center + half[axis] * normal, np.arange(3) != axis
        if normal @ (camera.eye - middle) > 0:
            on_top = normal[2] > 0.9
            dim = 0.0 if on_top else 1.05 - float(brightness(normal, camera))
            shade = mix(colour, palette.INK, dim)
            corners = middle + SQUARE * half[others] @ slab.axes[others]
            canvas.polygon(_project(camera, corners), shade, width=1.0)
            if on_top:
                lines = mix(colour, palette.PAPER, 0.4)
                _tiles(canvas, camera, middle, slab.axes[others], half[others], step, lines)


def _tiles(
    canvas: Canvas,
    camera: Camera,
    middle: Array,
    axes: Array,
    half: Array,
    step: float,
    colour: Colour,
) -> None:
    """Grid lines on a rectangle."""
    for along, across in ((0, 1), (1, 0)):
        count = int(half[across] / step - 1e-6)
        ends = middle + np.outer([-half[along], half[along]], axes[along])
        lines = ends + np.arange(-count, count + 1)[:, None, None] * step * axes[across]
        for line in camera.project(lines):
            canvas.line(line, colour)


def _project(camera: Camera, polygon: Array) -> Array:
    """Without the part that is beside or behind the eye."""
    return camera.project(clip(polygon, 0.8 * camera.distance - camera.look(polygon)[:, 2]))
