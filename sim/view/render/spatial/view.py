"""The scenery and the arm of a three-dimensional scene."""

from functools import lru_cache, partial

import numpy as np
import pygame

from controllers.shapes.solids import Slab
from controllers.vectors import ZERO, Array, Vec3
from sim.view.render import palette
from sim.view.render.boundaries import BoundaryGroups, hull
from sim.view.render.camera import Camera
from sim.view.render.canvas import CIRCLE, CachedLayer, Canvas
from sim.view.render.frame import Frame
from sim.view.render.palette import Colour
from sim.view.render.robot import Pose, Robot
from sim.view.render.spatial import background
from sim.view.render.spatial.meshes import Mesh, faithful, simplified, solid
from sim.view.render.spatial.rasteriser import MOST_MATERIALS
from sim.view.render.spatial.shading import Instance, draw_solids

_CELL = 0.015  # reaches; the window merges the robot's vertices within cubes of this size
_DOT = 0.006  # reaches, the radius at which a point obstacle is drawn
_SOLID = palette.mix(palette.OBSTACLE, palette.WHITE, 0.25)  # shading darkens it again


class SpatialView:
    def __init__(self, robot: Robot, camera: Camera, high_quality: bool) -> None:
        self._camera, self._dot, self._sides = (
            camera,
            _DOT * robot.reach,
            48 if high_quality else 20,
        )
        self._colours: dict[Colour, int] = {}
        self._links: list[tuple[int, Instance]] = []
        for part in robot.meshes:
            mesh, skin = faithful(part) if high_quality else simplified(part, _CELL * robot.reach)
            if len(skin.hues):
                hues, which = np.unique(skin.hues, axis=0, return_inverse=True)
                known = np.array([_material(self._colours, (r, g, b)) for r, g, b in hues.tolist()])
                at_home = Instance(mesh, np.eye(3), np.zeros(3), known[which.ravel()], skin.tones)
                self._links.append((part.body, at_home))
        self._extremes = [(body, _extremes(link.mesh.vertices)) for body, link in self._links]
        self._solid = lru_cache(maxsize=4096)(self._make_solid)
        self._floor, self._background, self._overlay = (
            CachedLayer(),
            CachedLayer(),
            pygame.Surface((0, 0)),
        )

    def draw(self, canvas: Canvas, frame: Frame, pose: Pose) -> None:
        camera, groups = self._camera, BoundaryGroups.of(frame)
        paint = partial(background.draw_background, canvas, camera, groups, self._floor)
        self._background.draw(canvas, canvas.area, (camera.state, groups.state), paint)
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
        for whole, style in groups.solids:
            slab = background.trimmed(camera, whole)
            mesh = self._solid(slab.lower, slab.upper, max(slab.radius, self._dot))
            materials = np.full(mesh.corners.shape[1], _material(colours, style.tint(_SOLID, 0.85)))
            instances.append(Instance(mesh, slab.axes.T, np.array(slab.origin), materials))
        draw_solids(canvas, camera, instances, list(colours))

    def _draw_shadow(self, canvas: Canvas, pose: Pose) -> None:
        """Each link casts the shadow of its convex hull."""
        if self._overlay.size != canvas.surface.size:
            self._overlay = pygame.Surface(canvas.surface.size, pygame.SRCALPHA)
        casters = (pose.place(body, points) for body, points in self._extremes)
        outlines = [
            each[hull(each @ background.SHADOW_AXES[:2].T, CIRCLE[::2])] for each in casters
        ]
        shadows = self._camera.project(background.shadow_of(np.array(outlines)))
        low, high = shadows.min(axis=(0, 1)) - 2, shadows.max(axis=(0, 1)) + 2
        area = canvas.pixels(pygame.FRect(*low, *(high - low))).clip(self._overlay.get_rect())
        self._overlay.fill((0, 0, 0, 0), area)
        for shadow in shadows:
            canvas.on(self._overlay).fill(shadow, background.SHADOW)
        canvas.surface.blit(self._overlay, area, area)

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
