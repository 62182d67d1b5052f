"""The scenery and the arm of a three-dimensional scene."""

from functools import lru_cache, partial

import numpy as np

from controllers.shapes.solids import Slab
from controllers.vectors import ZERO, Array, Vec3
from sim.view import palette
from sim.view.drawing.camera import Camera
from sim.view.drawing.canvas import CIRCLE, Canvas
from sim.view.drawing.furniture import Furniture
from sim.view.drawing.layer import Layer
from sim.view.drawing.outlines import hull
from sim.view.drawing.robot import Pose, Robot
from sim.view.drawing.space import backdrop
from sim.view.drawing.space.meshes import Mesh, faithful, simplified, solid
from sim.view.drawing.space.raster import MOST_MATERIALS
from sim.view.drawing.space.shading import Instance, draw_solids
from sim.view.frame import Frame
from sim.view.palette import Colour
from sim.view.sdl import pygame

_CELL = 0.015  # reaches; the window merges the robot's vertices within cubes of this size
_DOT = 0.006  # reaches, the radius at which a point obstacle is drawn
_SOLID = palette.mix(palette.OBSTACLE, palette.PAPER, 0.25)  # shading darkens it again


class Space:
    def __init__(self, robot: Robot, camera: Camera, fine: bool) -> None:
        self._camera, self._dot, self._sides = camera, _DOT * robot.reach, 48 if fine else 20
        self._colours: dict[Colour, int] = {}
        self._links: list[tuple[int, Instance]] = []
        for piece in robot.pieces:
            mesh, skin = faithful(piece) if fine else simplified(piece, _CELL * robot.reach)
            if len(skin.hues):
                hues, which = np.unique(skin.hues, axis=0, return_inverse=True)
                known = np.array([_material(self._colours, (r, g, b)) for r, g, b in hues.tolist()])
                at_home = Instance(mesh, np.eye(3), np.zeros(3), known[which.ravel()], skin.tones)
                self._links.append((piece.body, at_home))
        self._casters = [(body, _extremes(link.mesh.vertices)) for body, link in self._links]
        self._solid = lru_cache(maxsize=4096)(self._make_solid)
        self._floor, self._backdrop, self._veil = Layer(), Layer(), pygame.Surface((0, 0))

    def draw(self, canvas: Canvas, frame: Frame, pose: Pose) -> None:
        camera, furniture = self._camera, Furniture.of(frame)
        paint = partial(backdrop.draw_backdrop, canvas, camera, furniture, self._floor)
        self._backdrop.draw(canvas, canvas.area, (camera.state, furniture.state), paint)
        self._draw_shadow(canvas, pose)
        x, y, _ = tool = frame.sample.tool
        plumb = camera.project([(x, y, 0.0), tool])
        canvas.dashes(plumb, palette.TOOL)
        foot = np.pad(1.5 * self._dot * CIRCLE[::4] + (x, y), ((0, 0), (0, 1)))
        canvas.polygon(camera.project(foot), palette.TOOL, width=1.0)

        colours = dict(self._colours)
        instances = [
            link._replace(rotation=pose.frames[body, :3, :3], origin=pose.frames[body, :3, 3])
            for body, link in self._links
        ]
        for whole, look in furniture.solids:
            slab = backdrop.trimmed(camera, whole)
            mesh = self._solid(slab.lower, slab.upper, max(slab.radius, self._dot))
            materials = np.full(mesh.corners.shape[1], _material(colours, look.tint(_SOLID, 0.85)))
            instances.append(Instance(mesh, slab.axes.T, np.array(slab.origin), materials))
        draw_solids(canvas, camera, instances, list(colours))

    def _draw_shadow(self, canvas: Canvas, pose: Pose) -> None:
        """Each link casts the shadow of its convex hull."""
        if self._veil.size != canvas.surface.size:
            self._veil = pygame.Surface(canvas.surface.size, pygame.SRCALPHA)
        casters = (pose.place(body, points) for body, points in self._casters)
        outlines = [each[hull(each @ backdrop.SUN[:2].T, CIRCLE[::2])] for each in casters]
        shadows = self._camera.project(backdrop.cast(np.array(outlines)))
        low, high = shadows.min(axis=(0, 1)) - 2, shadows.max(axis=(0, 1)) + 2
        area = canvas.pixels(pygame.FRect(*low, *(high - low))).clip(self._veil.get_rect())
        self._veil.fill((0, 0, 0, 0), area)
        for shadow in shadows:
            canvas.on(self._veil).fill(shadow, backdrop.SHADOW)
        canvas.surface.blit(self._veil, area, area)

    def _make_solid(self, lower: Vec3, upper: Vec3, radius: float) -> Mesh:
        return solid(Slab(ZERO, np.eye(3), lower, upper, radius), self._sides)


def _extremes(vertices: Array) -> Array:
    """The vertices that lie farthest in a few hundred directions."""
    directions = np.random.default_rng(0).normal(size=(300, 3))
    return vertices[np.unique(hull(vertices, directions))]


def _material(known: dict[Colour, int], colour: Colour) -> int:
    """The index of `colour` among those `known`, to which it is added while there is room."""
    if len(known) < MOST_MATERIALS:
        return known.setdefault(colour, len(known))
    return known[min(known, key=lambda other: sum(abs(a - b) for a, b in zip(other, colour)))]
