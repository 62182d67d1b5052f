"""The scenery and the arm of a three-dimensional scene."""

from functools import lru_cache, partial

import numpy as np

from controllers.shapes.solids import Slab
from controllers.vectors import ZERO, Vec3
from sim.view.render import palette
from sim.view.render.boundaries import BoundaryGroups, hull
from sim.view.render.camera import Camera
from sim.view.render.canvas import CIRCLE, CachedLayer, Canvas
from sim.view.render.frame import Frame
from sim.view.render.palette import Colour
from sim.view.render.people import coloured_parts
from sim.view.render.robot import Pose, Robot
from sim.view.render.spatial import background
from sim.view.render.spatial.meshes import Mesh, solid
from sim.view.render.spatial.rasteriser import Rasteriser

_DOT = 0.006  # reaches, the radius at which a point obstacle is drawn
_SOLID = palette.mix(palette.OBSTACLE, palette.WHITE, 0.2)  # shading darkens it again
_SHARP = 1.6  # px/pt; with more, one sample for each pixel is smooth enough


class SpatialView:
    """Draws the floor, the boundaries and the arm in perspective."""

    def __init__(self, robot: Robot, camera: Camera) -> None:
        self._robot, self._camera, self._dot = robot, camera, _DOT * robot.reach
        self._meshes = [
            (part, Mesh.of(vertices, triangles), colour)
            for part in robot.visuals
            for vertices, triangles, colour in part.surfaces
        ]
        self._solid = lru_cache(maxsize=4096)(_solid)
        self._floor, self._background = CachedLayer(), CachedLayer()
        self._rasteriser = Rasteriser(camera, (0, 0), 1.0, 1)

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

        self._draw_solids(canvas, groups, pose, frame)

    def _draw_solids(
        self, canvas: Canvas, groups: BoundaryGroups, pose: Pose, frame: Frame
    ) -> None:
        rasteriser, size = self._rasteriser, canvas.surface.size
        if (rasteriser.size, rasteriser.scale) != (size, canvas.scale):
            samples = 2 if canvas.scale < _SHARP else 1
            rasteriser = self._rasteriser = Rasteriser(self._camera, size, canvas.scale, samples)
        held = self._robot.held_parts(frame.sample)
        for part, mesh, colour in self._meshes:
            rasteriser.add(
                mesh, pose.frames[part.body], palette.held(colour) if part in held else colour
            )
        for whole, style in groups.solids:
            self._add(background.trimmed(self._camera, whole), style.tint(_SOLID, 0.85))
        for slab, colour in coloured_parts(frame):
            self._add(slab, colour)
        for table, _ in groups.tables if frame.sample.people else ():  # legs go behind them
            self._add(background.trimmed(self._camera, table), None)
        rasteriser.paint(canvas.surface)

    def _add(self, slab: Slab, colour: Colour | None) -> None:
        placement = np.eye(4)
        placement[:3, :3], placement[:3, 3] = slab.axes.T, slab.origin
        mesh = self._solid(slab.lower, slab.upper, max(slab.radius, self._dot))
        self._rasteriser.add(mesh, placement, colour)

    def _draw_shadow(self, canvas: Canvas, pose: Pose) -> None:
        """Each link casts the shadow of its convex hull."""
        casters = (pose.place(part.body, part.extremes) for part in self._robot.visuals)
        outlines = [
            each[hull(each @ background.SHADOW_AXES[:2].T, CIRCLE[::2])] for each in casters
        ]
        shadows = self._camera.project(background.shadow_of(np.array(outlines)))
        canvas.fill_translucent(list(shadows), palette.SHADOW)


def _solid(lower: Vec3, upper: Vec3, radius: float) -> Mesh:
    return solid(Slab(ZERO, np.eye(3), lower, upper, radius))
