"""The scenery and the arm of a planar scene."""

import numpy as np

from controllers.shapes.solids import Slab
from controllers.vectors import Array
from sim.scene import Scene
from sim.view.render import palette
from sim.view.render.boundaries import (
    SQUARE,
    BoundaryGroups,
    clip,
    face,
    height_above,
    hull,
    outline_on,
)
from sim.view.render.camera import Camera
from sim.view.render.canvas import CIRCLE, CachedLayer, Canvas, Rect
from sim.view.render.frame import Frame
from sim.view.render.layout import round_up
from sim.view.render.palette import Colour, mix
from sim.view.render.robot import BodyPart, Pose, Robot

_GRID = 36.0  # pt, at least
_DOT = 3.5  # pt, the radius at which a point obstacle is drawn
JOINT = 0.027  # reaches, the radius of a joint's disc
# Links that are not measured pass over the scenery. They are drawn as if seen from a little to one
# side, shifted by this many reaches, and their shadow marks where they really are.
RAISED = np.array([0.0, 0.066])


def lift(scene: Scene, robot: Robot) -> Array:
    """(3,) from where the links are to where they are drawn [m]."""
    return np.append(RAISED, 0.0) * robot.reach * (scene.planar and not scene.measures_arm)


class PlanarView:
    """Draws the floor, the boundaries and the arm from above."""

    def __init__(self, robot: Robot, camera: Camera) -> None:
        self._robot, self._camera = robot, camera
        self._outlines = {part: _outline(part, robot.start) for part in robot.visuals}
        self._floor, self._background = CachedLayer(), CachedLayer()

    def draw(self, canvas: Canvas, frame: Frame, pose: Pose) -> None:
        camera, groups = self._camera, BoundaryGroups.of(frame)
        content = camera.state, groups.state
        self._background.draw(
            canvas, canvas.area, content, lambda: self._draw_boundaries(canvas, groups)
        )
        links = {
            part: camera.project(pose.place(part.body, outline))
            for part, outline in self._outlines.items()
        }
        joints, shift = camera.project(pose.joints), np.zeros(2)
        if not frame.stage.scene.measures_arm:
            shift = RAISED * self._robot.reach * camera.scale * (1, -1)
            self._draw_shadow(canvas, list(links.values()), joints)
            self._draw_posts(canvas, joints[0], camera.project(frame.sample.tool), shift)
        held = self._robot.held_parts(frame.sample)
        for part, outline in links.items():
            fill = palette.held(palette.LINK) if part in held else palette.LINK
            canvas.polygon(outline + shift, fill, _darker(fill))
        for joint in joints + shift:
            canvas.disc(joint, self._joint_radius, palette.LINK, _darker(palette.LINK))
            canvas.disc(joint, 0.35 * self._joint_radius, _darker(palette.LINK))

    @property
    def _joint_radius(self) -> float:
        return JOINT * self._robot.reach * self._camera.scale

    def _draw_boundaries(self, canvas: Canvas, groups: BoundaryGroups) -> None:
        camera, (_, half_spaces, solids, walls, safe) = self._camera, groups
        self._floor.draw(canvas, canvas.area, camera.state, lambda: self._grid(canvas))
        outlines = [camera.project(outline_on(slab, camera.axes[:2], safe)) for slab, _ in solids]
        bands = [self._behind(slab, safe) for slab, _ in half_spaces] + outlines
        limits = [self._face(slab, walls, safe) for slab, _ in half_spaces] + outlines
        styles = [style for _, style in half_spaces + solids]
        for band, style in sorted(zip(bands, styles), key=lambda pair: pair[1].highlight):
            canvas.fill(band, style.tint(palette.BAND, 0.45))
        for limit, style in zip(limits, styles):
            draw = canvas.line if style.enforced else canvas.dashes
            edge = style._replace(enforced=True).tint(palette.BAND_EDGE, 2.0)
            draw(limit, edge, 1.0 + 2.0 * style.highlight, len(limit) > 2)

        for slab, _ in half_spaces:
            canvas.fill(self._behind(slab, 0.0), palette.WALL)
        for slab, style in half_spaces:
            canvas.line(self._face(slab, walls, 0.0), style.tint(palette.OBSTACLE), 2.4)
        for slab, style in solids:
            size = slab.radius + max(slab.upper)
            outline = outline_on(slab, camera.axes[:2], max(_DOT / camera.scale - size, 0.0))
            fill = style.tint(palette.OBSTACLE, 0.85)
            canvas.polygon(camera.project(outline), fill, _darker(fill))

    def _draw_shadow(self, canvas: Canvas, links: list[Array], joints: Array) -> None:
        discs = [joint + self._joint_radius * CIRCLE[::2] for joint in joints]
        canvas.fill_translucent([*links, *discs], palette.SHADOW)

    def _draw_posts(self, canvas: Canvas, base: Array, tool: Array, shift: Array) -> None:
        """The column that carries the raised arm, and the tool that reaches down from it."""
        for foot, radius, colour in (
            (base, 1.3 * self._joint_radius, mix(palette.LINK, palette.DARK, 0.15)),
            (tool, 0.25 * self._joint_radius, palette.MUTED),
        ):
            ends = np.vstack([foot + radius * CIRCLE, foot + shift + radius * CIRCLE])
            canvas.polygon(ends[hull(ends)], colour, _darker(colour))

    def _grid(self, canvas: Canvas) -> None:
        camera, view = self._camera, canvas.area
        canvas.box(view, palette.FLOOR)
        step = round_up(_GRID / camera.scale) * camera.scale
        across, down = (camera.project(np.zeros(3)) - view.topleft) % step
        for x in np.arange(view.left + across, view.right, step).tolist():
            canvas.box(Rect(x, view.top, 1, view.height), palette.GRID)
        for y in np.arange(view.top + down, view.bottom, step).tolist():
            canvas.box(Rect(view.left, y, view.width, 1), palette.GRID)

    def _behind(self, slab: Slab, grown: float) -> Array:
        """The part of the view that a half-space covers [pt]."""
        camera = self._camera
        half = (np.array(camera.area.size) / 2 + 2) / camera.scale
        view = camera.target + (SQUARE * half) @ camera.axes[:2]
        return camera.project(clip(view, grown - height_above(slab, view)))

    def _face(self, slab: Slab, walls: list[Slab], grown: float) -> Array:
        """The two ends of a half-space's edge [pt], if any of it is inside the walls."""
        camera = self._camera
        corners = face(slab, walls, camera.target, sum(camera.area.size) / camera.scale, grown)
        along = corners @ slab.axes[0]
        return camera.project(
            corners[[along.argmin(), along.argmax()]] if len(corners) else corners
        )


def _outline(part: BodyPart, start: Pose) -> Array:
    """In the body's frame. Bodies turn only about z, so it is the same in every pose."""
    flat = start.place(part.body, part.vertices)[:, :2]
    corners = np.unique(flat[hull(flat)], axis=0)
    center = corners.mean(axis=0)
    radii = np.linalg.norm(corners - center, axis=1)
    if len(corners) > 12 and np.ptp(radii) < 0.02 * radii.max():  # a circle, made a polygon
        outline = center + 0.99 * radii.max() * CIRCLE
    else:
        outline = flat[hull(flat)]
    return start.localise(part.body, np.pad(outline, ((0, 0), (0, 1))))


def _darker(colour: Colour) -> Colour:
    return mix(colour, palette.DARK, 0.33)
