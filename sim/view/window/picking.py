"""What is under the pointer."""

import math

import numpy as np

from controllers.vectors import Array, vec3
from sim.view.drawing import Camera
from sim.view.drawing.outlines import is_flat, is_ground, placed, walls
from sim.view.drawing.space.backdrop import pane
from sim.view.frame import Frame
from sim.view.viewer import Pointer

_TOOL, _SLACK = 30.0, 9.0  # pt, by which the pointer may miss the tool, and anything else
_MARCHES = 40


def on_tool(camera: Camera, frame: Frame, at: Pointer) -> bool:
    return math.dist(camera.project(frame.sample.tool), at) < _TOOL


def boundary_at(camera: Camera, frame: Frame, at: Pointer) -> int | None:
    """The index of the wall or obstacle there. A table is left for orbiting by."""
    if not camera.area.collidepoint(at):
        return None
    if camera.planar:
        return _in_plane(camera, frame, at)
    for index, handle in handles(camera, frame).items():
        if math.dist(camera.project(handle), at) < 1.5 * _SLACK:
            return index
    return _along_ray(camera, frame, at)


def handles(camera: Camera, frame: Frame) -> dict[int, Array]:
    """The world points by which walls and half-spaces are moved in three dimensions."""
    time = frame.sample.time
    room = walls(frame.stage, time)
    flats = ((index, each) for index, each in enumerate(frame.stage.boundaries) if is_flat(each))
    panes = {index: pane(camera, placed(each, time), room) for index, each in flats}
    return {index: corners.mean(axis=0) for index, corners in panes.items() if len(corners)}


def _in_plane(camera: Camera, frame: Frame, at: Pointer) -> int | None:
    """Obstacles come before walls, which are held by their edge."""
    point, slack = camera.unproject(at, frame.sample.tool), _SLACK / camera.scale
    boundaries = frame.stage.boundaries
    distances = [each.measure(frame.sample.time, point)[0] for each in boundaries]
    near = sorted((distance, index) for index, distance in enumerate(distances) if distance < slack)
    solids = [index for _, index in near if not is_flat(boundaries[index])]
    if solids:
        return solids[0]
    return near[0][1] if near and near[0][0] > -slack else None


def _along_ray(camera: Camera, frame: Frame, at: Pointer) -> int | None:
    """Step along the ray by the distance to the nearest obstacle, until one is hit."""
    solids = {
        index: each
        for index, each in enumerate(frame.stage.boundaries)
        if not is_flat(each) and not is_ground(each, planar=False)
    }
    eye, travelled = camera.eye, 0.0
    ray = camera.unproject(at, camera.target) - eye
    ray /= np.linalg.norm(ray)
    for _ in range(_MARCHES if solids else 0):
        point = vec3(eye + travelled * ray)
        gap, index = min(
            (each.measure(frame.sample.time, point)[0], n) for n, each in solids.items()
        )
        if gap < _SLACK / camera.scale:
            return index
        travelled += gap
        if travelled > 3 * camera.distance:
            break
    return None
