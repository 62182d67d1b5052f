"""What is drawn over the scenery in any dimension: paths, the ghost, the hand and the forces."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from controllers.vectors import Array, Vec3, add, norm, subtract, vec3
from sim.view.render import palette
from sim.view.render.boundaries import hull
from sim.view.render.camera import Camera
from sim.view.render.canvas import Canvas, Point, Rect
from sim.view.render.frame import Frame
from sim.view.render.palette import Colour, mix

_ARROW = 110.0  # pt, at most
TOOL_DOT = 6.5  # pt
_LONGEST = 1.6  # force ranges
_TRAIL, _TRAIL_STEP = 3.0, 0.015  # s
_FADES = 5
_NO_FORCE = 1e-8  # N, above the rounding of a log
_TWIST_RADIUS, _TWIST_ARC = 52.0, 5.0  # pt, and rad for the hand's largest torque


def draw_markers(
    canvas: Canvas, camera: Camera, frame: Frame, path: list[Array], lift: Array
) -> None:
    """`lift` (3,) leads from where the links are to where they are drawn [m]."""
    sample = frame.sample
    tool, ghost, desired = camera.project([sample.tool, sample.ghost, sample.desired])
    for leg in path:
        canvas.dashes(camera.project(leg), palette.DESIRED, 1.5)
    _target(canvas, desired)

    recent = frame.history.until(-1, _TRAIL)
    rows = np.append(recent.bins(_TRAIL_STEP), -1)
    ages = sample.time - recent.times[rows]
    ghosts, tools = camera.project([recent.ghost[rows], recent.tool[rows]])
    if np.abs(ghosts - tools).max() > 1:
        _trail(canvas, ghosts, ages, palette.GHOST, 1.45)
    _trail(canvas, tools, ages, palette.TOOL, 2.6)

    if any(sample.wrench[3:]):
        _twist(canvas, camera, frame)
    if sample.grip:
        hand, held = camera.project(sample.grip.point), tool
        if sample.by_hand:
            hand, held = camera.project(lift + np.array([sample.grip.point, sample.by_hand.point]))
        canvas.dashes([hand, held], palette.HUMAN, 1.3)
        canvas.disc(hand, 4.5, palette.WHITE, palette.HUMAN, 2.0)
    if radius := frame.stage.scene.robot.tool_radius * camera.scale_at(sample.tool):
        canvas.disc(tool, radius, mix(palette.TOOL, palette.WHITE, 0.7), palette.TOOL)
    _forces(canvas, camera, frame, lift)
    draw_ghost(canvas, ghost)
    colour = palette.VIOLATION if sample.clearance < 0 else palette.TOOL
    canvas.disc(tool, TOOL_DOT, colour, palette.WHITE, 1.6)


def arrow_length(camera: Camera) -> float:
    """Of a force as large as the frame's range [pt]."""
    return min(_ARROW, 0.18 * min(camera.area.size))


def _target(canvas: Canvas, at: Point) -> None:
    x, y = at
    canvas.box(Rect(x - 6, y - 1, 12, 2), palette.DESIRED)
    canvas.box(Rect(x - 1, y - 6, 2, 12), palette.DESIRED)


def draw_ghost(canvas: Canvas, at: Point, radius: float = TOOL_DOT + 2) -> None:
    canvas.disc(at, radius, None, palette.GHOST, 2.2)


def draw_hulls(canvas: Canvas, camera: Camera, hulls: Iterable[Array]) -> None:
    """Convex hulls, each given by its (V, 3) corners in the world, as translucent outlines."""
    outlines = [corners[hull(corners)] for corners in map(camera.project, hulls)]
    canvas.fill_translucent(outlines, (*palette.SKY, 70))
    for outline in outlines:
        canvas.line(outline, palette.TOOL, closed=True)


def _trail(canvas: Canvas, points: Array, ages: Array, colour: Colour, width: float) -> None:
    cuts = np.searchsorted(-ages, np.linspace(-_TRAIL, 0, _FADES + 1)).tolist()
    for fade, (first, last) in enumerate(pairwise(cuts), start=1):
        part, strength = points[first : last + 1], fade / _FADES
        if len(part) > 1 and np.abs(part - part[0]).max() > 0.5:
            shade = mix(palette.WALL, colour, 0.1 + 0.9 * strength)
            canvas.line(part, shade, width * (0.5 + 0.5 * strength))


def _twist(canvas: Canvas, camera: Camera, frame: Frame) -> None:
    """An arrow around the torque's axis, which is longer for a stronger one."""
    sample, torque = frame.sample, np.array(frame.sample.wrench[3:])
    size = float(np.linalg.norm(torque))
    arc = _TWIST_ARC * min(size / frame.stage.scene.hand.max_torque, 1.0)
    if arc < 0.3:
        return
    first = np.cross(torque, np.eye(3)[np.abs(torque).argmin()])
    first *= _TWIST_RADIUS / camera.scale_at(sample.tool) / np.linalg.norm(first)
    angles = np.append(np.linspace(0.0, arc, 24), arc + 0.5)[:, None]
    ring = np.cos(angles) * first + np.sin(angles) * np.cross(torque / size, first)
    points = camera.project(ring + sample.tool)
    canvas.line(points[:-1], palette.HUMAN, 3.0)
    canvas.arrow(points[-2], points[-1], palette.HUMAN, 3.0)


def _forces(canvas: Canvas, camera: Camera, frame: Frame, lift: Array) -> None:
    """Each arrow starts where its force acts."""
    sample, on_tool = frame.sample, vec3(frame.sample.wrench[:3])
    for push in filter(None, (sample.by_human, sample.by_hand)):
        on_tool, held = subtract(on_tool, push.force), vec3(push.point + lift)
        _arrow(canvas, camera, frame, held, push.force, palette.HUMAN)
        canvas.disc(camera.project(held), 4.5, palette.HUMAN, palette.WHITE, 1.4)
    _arrow(canvas, camera, frame, sample.tool, on_tool, palette.HUMAN)
    _arrow(canvas, camera, frame, sample.tool, sample.compensation, palette.COMPENSATION)
    if norm(on_tool) > _NO_FORCE and any(sample.compensation):  # or else it is one of those again
        total = add(on_tool, sample.compensation)
        _arrow(canvas, camera, frame, sample.tool, total, palette.TOTAL, 2.5)


def _arrow(
    canvas: Canvas,
    camera: Camera,
    frame: Frame,
    tail: Vec3,
    force: Vec3,
    colour: Colour,
    width: float = 5.0,
) -> None:
    full_length = arrow_length(camera) / camera.scale_at(tail)  # m
    newtons = max(frame.force_range, norm(force) / _LONGEST)
    start, tip = camera.project([tail, add(tail, force, full_length / newtons)])
    canvas.arrow(start, tip, colour, width)
