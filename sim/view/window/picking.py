"""Finds what is under the pointer, and outlines it."""

import math

import numpy as np

from controllers.vectors import ZERO, Array, add, vec3
from sim.people.body import ENDS, PARTS
from sim.view.render import Camera, Canvas, palette
from sim.view.render.boundaries import is_half_space, is_table, placed, wall_slabs
from sim.view.render.canvas import CIRCLE
from sim.view.render.frame import Frame
from sim.view.render.spatial.background import silhouette, visible_face
from sim.view.window.bindings import Pointer

_TOOL, _SLACK = 30.0, 9.0  # pt, by which the pointer may miss the tool, and anything else
_RAY_STEPS = 40
_OUTLINE_GAP = 4.0  # pt
_ALONG = np.linspace(0.0, 1.0, 12)[:, None]  # shares of a body part's length
_RING = 0.3  # m
_ARRIVED = 1e-3  # m


def on_tool(camera: Camera, frame: Frame, at: Pointer) -> bool:
    return math.dist(camera.project(frame.sample.tool), at) < _TOOL


def boundary_at(camera: Camera, frame: Frame, at: Pointer) -> int | None:
    """The index of the wall or obstacle there. A table is left for orbiting by."""
    if not camera.area.collidepoint(at):
        return None
    if camera.planar:
        return _in_plane(camera, frame, at)
    return _in_space(camera, frame, at, _SLACK, 3 * camera.distance)


def is_hidden(camera: Camera, frame: Frame, at: Pointer, distance: float) -> bool:
    """Whether something that can be dragged is seen there within `distance` of the eye [m]."""
    person = person_at(camera, frame, at)
    if person and np.linalg.norm(person[1] - camera.eye) < distance:
        return True
    return _in_space(camera, frame, at, 1.0, distance) is not None


def ray_through(camera: Camera, at: Pointer) -> Array:
    """(3,) the unit direction from the eye."""
    ray = camera.unproject(at, camera.target) - camera.eye
    return ray / np.linalg.norm(ray)


def person_at(camera: Camera, frame: Frame, at: Pointer) -> tuple[int, Array] | None:
    """The index of the person there, and the point of their body's axes that is pointed at."""
    if frame.sample.people is None or not camera.area.collidepoint(at):
        return None
    ends = frame.sample.people.poses[:, ENDS, None]
    points = ends[:, :, 0] + _ALONG * (ends[:, :, 1] - ends[:, :, 0])  # (people, parts, k, 3)
    seen = camera.to_camera(points)
    radii = camera.scale * camera.magnification(seen) * [[part.radius] for part in PARTS]
    hit = np.linalg.norm(camera.project(points) - at, axis=-1) < radii + _SLACK / 3
    nearest = np.unravel_index(np.where(hit, seen[..., 2], -np.inf).argmax(), hit.shape)
    return (int(nearest[0]), points[nearest]) if hit.any() else None


def draw_person_outline(canvas: Canvas, camera: Camera, frame: Frame, person: int) -> None:
    """A ring around their waist, in the plane that they can be dragged in."""
    assert frame.sample.people
    ring = np.pad(_RING * CIRCLE, ((0, 0), (0, 1))) + frame.sample.people.poses[person, 0]
    canvas.surface.set_clip(canvas.pixels(camera.area))
    canvas.line(camera.project(ring), palette.TOOL, 1.6, closed=True)
    canvas.surface.set_clip(None)


def handles(camera: Camera, frame: Frame) -> dict[int, Array]:
    """The world points by which walls and half-spaces are moved in three dimensions."""
    time = frame.sample.time
    walls = wall_slabs(frame.stage, time)
    half_spaces = (
        (index, each) for index, each in enumerate(frame.stage.boundaries) if is_half_space(each)
    )
    faces = {index: visible_face(camera, placed(each, time), walls) for index, each in half_spaces}
    return {index: corners.mean(axis=0) for index, corners in faces.items() if len(corners)}


def _in_plane(camera: Camera, frame: Frame, at: Pointer) -> int | None:
    """Obstacles come before walls, which are held by their edge."""
    point, slack = camera.unproject(at, frame.sample.tool), _SLACK / camera.scale
    boundaries = frame.stage.boundaries
    distances = [each.measure(frame.sample.time, point)[0] for each in boundaries]
    near = sorted((distance, index) for index, distance in enumerate(distances) if distance < slack)
    solids = [index for _, index in near if not is_half_space(boundaries[index])]
    if solids:
        return solids[0]
    return near[0][1] if near and near[0][0] > -slack else None


def _in_space(camera: Camera, frame: Frame, at: Pointer, slack: float, depth: float) -> int | None:
    """A wall's handle. Or else step along the ray by the distance to the nearest obstacle, until
    one is within `slack` [pt], or the ray is `depth` long [m]."""
    for index, handle in handles(camera, frame).items():
        if math.dist(camera.project(handle), at) < 1.5 * _SLACK:
            return index
    solids = {
        index: each
        for index, each in enumerate(frame.stage.boundaries)
        if not is_half_space(each) and not is_table(each, planar=False)
    }
    eye, ray, travelled = camera.eye, ray_through(camera, at), 0.0
    for _ in range(_RAY_STEPS if solids else 0):
        point = vec3(eye + travelled * ray)
        gap, index = min(
            (each.measure(frame.sample.time, point)[0], n) for n, each in solids.items()
        )
        if gap < slack / camera.scale:
            return index
        travelled += gap
        if travelled > depth:
            break
    return None


def draw_highlights(
    canvas: Canvas, camera: Camera, frame: Frame, pointed: int | None, on_tool: bool
) -> None:
    canvas.surface.set_clip(canvas.pixels(camera.area))
    time, scene = frame.sample.time, frame.stage.scene
    for index, boundary in enumerate(frame.stage.boundaries):
        # A moved shape glides, and waits while the run is paused; the outline is at its goal.
        own = None if boundary.obstacle is None else scene.obstacles[boundary.obstacle].motion
        goal = own.build(ZERO).at(time).position if own else ZERO
        to_go = add(goal, boundary.moved(time).position, -1.0)
        if index != pointed and math.hypot(*to_go) < _ARRIVED:
            continue
        slab = placed(boundary, time)
        slab = slab._replace(origin=add(slab.origin, to_go))
        if is_half_space(boundary):
            walls = [wall for n, wall in enumerate(wall_slabs(frame.stage, time)) if n != index]
            outline = visible_face(camera, slab, walls)
        else:
            outline = silhouette(camera, slab, _OUTLINE_GAP / camera.scale)
        canvas.line(camera.project(outline), palette.TOOL, 1.6, closed=True)
    for handle in () if camera.planar else handles(camera, frame).values():
        canvas.disc(camera.project(handle), 4.5, palette.WHITE, palette.MUTED, 1.6)
    if on_tool and not frame.sample.grip:
        canvas.disc(camera.project(frame.sample.tool), 16, None, palette.HUMAN, 2.0)
    canvas.surface.set_clip(None)
