"""Finds the point of the arm that is under the pointer."""

import math
from typing import NamedTuple

import numpy as np

from controllers.vectors import Array, Vec3, vec3
from sim.assembly.places import Place
from sim.view.render import Camera, Renderer
from sim.view.render.camera import facing
from sim.view.render.canvas import CIRCLE
from sim.view.render.frame import Frame
from sim.view.render.planar import JOINT
from sim.view.render.robot import BodyPart, Pose
from sim.view.window import picking
from sim.view.window.bindings import Pointer

_SLACK = 3.0  # pt, by which the pointer may miss a link in the plane


class Hold(NamedTuple):
    place: Place
    point: Vec3  # m, in the world


def hold_at(renderer: Renderer, frame: Frame, at: Pointer) -> Hold | None:
    """On the link that is seen there, if a joint moves it. The tool's dot comes first."""
    camera, robot = renderer.camera, renderer.robot
    if not camera.area.collidepoint(at) or picking.on_tool(camera, frame, at):
        return None
    pose = robot.pose(frame.sample.position)
    hit = (_in_plane if camera.planar else _in_space)(renderer, frame, pose, at)
    if hit is None or not hit[0].body:
        return None
    return Hold(robot.place_on(hit[0], pose, hit[1]), vec3(hit[1]))


def _in_plane(
    renderer: Renderer, frame: Frame, pose: Pose, at: Pointer
) -> tuple[BodyPart, Array] | None:
    """Joints are drawn over the links, and later links over earlier ones."""
    camera, robot = renderer.camera, renderer.robot
    point = camera.unproject(at, frame.sample.tool) - renderer.lift
    parts, seen = [part for part in robot.visuals if part.body][::-1], camera.project(point)
    reaches = np.linalg.norm((pose.joints - point)[:, :2], axis=1) / robot.reach
    under = [part for part in parts if reaches[part.body - 1] < JOINT]
    under += [part for part in parts if _within_outline(camera, pose, part, seen)]
    return (under[0], point) if under else None


def _in_space(
    renderer: Renderer, frame: Frame, pose: Pose, at: Pointer
) -> tuple[BodyPart, Array] | None:
    camera, eye = renderer.camera, renderer.camera.eye
    ray = picking.ray_through(camera, at)
    nearest, found = math.inf, None
    for part in renderer.robot.visuals:
        if _within_outline(camera, pose, part, np.array(at)):
            start, ahead = pose.localise(part.body, np.array([eye, eye + ray]))
            for vertices, triangles, _ in part.surfaces:
                if (distance := _first_hit(vertices - start, triangles, ahead - start)) < nearest:
                    nearest, found = distance, part
    if found is None or picking.is_hidden(camera, frame, at, nearest):
        return None
    return found, eye + nearest * ray


def _within_outline(camera: Camera, pose: Pose, part: BodyPart, at: Array) -> bool:
    corners = camera.project(pose.place(part.body, part.extremes)) - at
    return bool((corners @ CIRCLE.T).max(axis=0).min() > -_SLACK)


def _first_hit(vertices: Array, triangles: np.ndarray, ray: Array) -> float:
    """How far a unit `ray` from the origin goes until it meets a triangle [m]."""
    x, y, depth = (vertices @ facing(ray).T).T
    quadrants = ((x > 0) + 2 * (x < 0) + 4 * (y > 0) + 8 * (y < 0)).astype(np.uint8)[triangles]
    near = triangles[(quadrants[:, 0] & quadrants[:, 1] & quadrants[:, 2]) == 0]
    second, third = np.roll(near, -1, axis=1), np.roll(near, -2, axis=1)
    areas = x[second] * y[third] - x[third] * y[second]  # barycentric, but for their sum
    met = (areas >= 0).all(axis=1) ^ (areas <= 0).all(axis=1)
    distances = (areas * depth[near])[met].sum(axis=1) / areas[met].sum(axis=1)
    return float(distances[distances > 0].min(initial=math.inf))
