"""The scenery and the arm of a planar scene."""

import numpy as np

from controllers.shapes.solids import Slab
from controllers.vectors import Array
from sim.view import palette
from sim.view.drawing.camera import Camera
from sim.view.drawing.canvas import CIRCLE, Canvas, Rect
from sim.view.drawing.furniture import Furniture
from sim.view.drawing.layer import Layer
from sim.view.drawing.outlines import SQUARE, beyond, clip, face, hull, rim
from sim.view.drawing.robot import Piece, Pose, Robot
from sim.view.drawing.scales import round_up
from sim.view.frame import Frame
from sim.view.palette import Colour, mix

_GRID = 36.0  # pt, at least
_DOT = 3.5  # pt, the radius at which a point obstacle is drawn
_JOINT = 0.027  # reaches, the radius of a joint's disc


class Plane:
    def __init__(self, robot: Robot, camera: Camera) -> None:
        self._camera, self._joint_radius = camera, _JOINT * robot.reach
        self._outlines = [(piece.body, _outline(piece, robot.start)) for piece in robot.pieces]
        self._floor, self._backdrop = Layer(), Layer()

    def draw(self, canvas: Canvas, frame: Frame, pose: Pose) -> None:
        camera, furniture = self._camera, Furniture.of(frame)
        content = camera.state, furniture.state
        self._backdrop.draw(canvas, canvas.area, content, lambda: self._furnish(canvas, furniture))
        self._arm(canvas, pose, frame.stage.scene.safety.protect == "arm")

    def _furnish(self, canvas: Canvas, furniture: Furniture) -> None:
        camera, (_, flats, solids, room, safe) = self._camera, furniture
        self._floor.draw(canvas, canvas.area, camera.state, lambda: self._grid(canvas))
        rims = [camera.project(rim(slab, camera.axes[:2], safe)) for slab, _ in solids]
        bands = [self._behind(slab, safe) for slab, _ in flats] + rims
        limits = [self._face(slab, room, safe) for slab, _ in flats] + rims
        looks = [look for _, look in flats + solids]
        for band, look in sorted(zip(bands, looks), key=lambda pair: pair[1].glow):
            canvas.fill(band, look.tint(palette.BAND, 0.45))
        for limit, look in zip(limits, looks):
            draw = canvas.line if look.enforced else canvas.dashes
            edge = look._replace(enforced=True).tint(palette.BAND_EDGE, 2.0)
            draw(limit, edge, 1.0 + 2.0 * look.glow, len(limit) > 2)

        for slab, _ in flats:
            canvas.fill(self._behind(slab, 0.0), palette.WALL)
        for slab, look in flats:
            canvas.line(self._face(slab, room, 0.0), look.tint(palette.OBSTACLE), 2.4)
        for slab, look in solids:
            size = slab.radius + max(slab.upper)
            outline = rim(slab, camera.axes[:2], max(_DOT / camera.scale - size, 0.0))
            fill = look.tint(palette.OBSTACLE, 0.85)
            canvas.polygon(camera.project(outline), fill, _darker(fill))

    def _arm(self, canvas: Canvas, pose: Pose, protected: bool) -> None:
        """Links that may pass over anything are drawn paler."""
        camera = self._camera
        fill = palette.LINK if protected else mix(palette.LINK, palette.PAPER, 0.35)
        for body, outline in self._outlines:
            canvas.polygon(camera.project(pose.place(body, outline)), fill, _darker(fill))
        radius = self._joint_radius * camera.scale
        for joint in camera.project(pose.joints):
            canvas.disc(joint, radius, fill, _darker(fill))
            canvas.disc(joint, 0.35 * radius, _darker(fill))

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
        return camera.project(clip(view, grown - beyond(slab, view)))

    def _face(self, slab: Slab, room: list[Slab], grown: float) -> Array:
        """The two ends of a half-space's edge [pt], if any of it is in the room."""
        camera = self._camera
        pane = face(slab, room, camera.target, sum(camera.area.size) / camera.scale, grown)
        along = pane @ slab.axes[0]
        return camera.project(pane[[along.argmin(), along.argmax()]] if len(pane) else pane)


def _outline(piece: Piece, start: Pose) -> Array:
    """In the body's frame. Bodies turn only about z, so it is the same in every pose."""
    flat = start.place(piece.body, piece.vertices)[:, :2]
    corners = np.unique(flat[hull(flat)], axis=0)
    center = corners.mean(axis=0)
    radii = np.linalg.norm(corners - center, axis=1)
    if len(corners) > 12 and np.ptp(radii) < 0.02 * radii.max():  # a circle, made a polygon
        outline = center + 0.99 * radii.max() * CIRCLE
    else:
        outline = flat[hull(flat)]
    return start.localise(piece.body, np.pad(outline, ((0, 0), (0, 1))))


def _darker(colour: Colour) -> Colour:
    return mix(colour, palette.INK, 0.33)
