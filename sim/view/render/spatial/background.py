"""What lies behind every solid: the floor, tables, walls, safe distances and shadows."""

from functools import partial

import numpy as np
import pygame

from controllers.shapes.solids import Slab
from controllers.vectors import Array, vec3
from sim.view.render import palette
from sim.view.render.boundaries import SQUARE, BoundaryGroups, clip, face, height_above, outline_on
from sim.view.render.camera import Camera, facing
from sim.view.render.canvas import CachedLayer, Canvas
from sim.view.render.layout import round_down
from sim.view.render.palette import Colour, mix
from sim.view.render.spatial.rasteriser import brightness

SHADOW_AXES = facing(np.array([0.18, -0.25, 1.0]))
_FLOOR, _WALL = 2.2, 1.3  # half-widths, in radii of the scene


def draw_background(
    canvas: Canvas, camera: Camera, groups: BoundaryGroups, floor: CachedLayer
) -> None:
    tables = groups._replace(half_spaces=[], solids=[])
    paint = partial(_floor, canvas, camera, tables)
    floor.draw(canvas, canvas.area, (camera.state, tables.state), paint)
    _translucent(canvas, camera, groups)


def _floor(canvas: Canvas, camera: Camera, groups: BoundaryGroups) -> None:
    canvas.box(canvas.area, palette.FLOOR)
    step = round_down(camera.radius / 5)
    level = min(
        (outline_on(slab, np.eye(3)[1:])[:, 2].min() for slab, _ in groups.tables), default=0
    )
    middle = np.append((camera.middle[:2] / step).round() * step, level)
    half = round(_FLOOR * camera.radius / step) * step
    _grid(canvas, camera, middle, np.eye(3)[:2], np.array([half, half]), step, palette.GRID)
    for slab, style in groups.tables:
        _table(canvas, camera, trimmed(camera, slab), style.tint(palette.TABLE, 0.45), step)


def _translucent(canvas: Canvas, camera: Camera, groups: BoundaryGroups) -> None:
    """What is translucent: shadows, walls and safe distances."""
    overlay = canvas.on(pygame.Surface(canvas.surface.size, pygame.SRCALPHA))
    outlines = []
    solids = [(trimmed(camera, slab), style) for slab, style in groups.solids]
    for slab, _ in solids:
        overlay.fill(camera.project(shadow_of(outline_on(slab, SHADOW_AXES[:2]))), palette.SHADOW)
    for slab, style in groups.half_spaces:
        outline = _project(camera, visible_face(camera, slab, groups.walls))
        if style.highlight or height_above(slab, camera.eye) > 0:  # a near wall would hide the arm
            overlay.fill(
                outline, (*style.tint(palette.BAND_EDGE), round(40 + 50 * style.highlight))
            )
        outlines.append((outline, style, palette.OBSTACLE))
    for slab, style in solids:
        outline = camera.project(silhouette(camera, slab, groups.safe_distance))
        overlay.fill(outline, (*style.tint(palette.BAND_EDGE), round(60 + 50 * style.highlight)))
        outlines.append((outline, style, palette.BAND_EDGE))
    canvas.surface.blit(overlay.surface)
    for outline, style, colour in outlines:
        draw = canvas.line if style.enforced else canvas.dashes
        draw(outline, style.tint(colour), 1.0 + style.highlight, True)


def shadow_of(points: Array) -> Array:
    """The shadows of world points on the plane z = 0."""
    return points - points[..., 2:] * SHADOW_AXES[2] / SHADOW_AXES[2, 2]


def silhouette(camera: Camera, slab: Slab, grown: float = 0.0) -> Array:
    """(k, 3): the outline that the camera sees of a finite shape."""
    plane = camera.axes if camera.planar else facing(camera.eye - slab.origin)
    return outline_on(slab, plane[:2], grown)


def visible_face(camera: Camera, slab: Slab, walls: list[Slab]) -> Array:
    """(k, 3): as much of a half-space's surface as is drawn."""
    return face(slab, walls, camera.middle, _WALL * camera.radius * (2 if walls else 1))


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
            dim = 0.0 if on_top else 1.05 - brightness(normal, camera)
            shade = mix(colour, palette.DARK, dim)
            corners = middle + SQUARE * half[others] @ slab.axes[others]
            canvas.polygon(_project(camera, corners), shade, width=1.0)
            if on_top:
                lines = mix(colour, palette.WHITE, 0.4)
                _grid(canvas, camera, middle, slab.axes[others], half[others], step, lines)


def _grid(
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
    return camera.project(clip(polygon, 0.8 * camera.distance - camera.to_camera(polygon)[:, 2]))
