"""The desired path, and what a camera should keep in view."""

from collections.abc import Sequence
from itertools import pairwise, product

import numpy as np

from controllers.vectors import Array, Vec3, vec3
from sim.assembly import Stage
from sim.people import standing_place
from sim.sample import Sample
from sim.scene import Scene
from sim.view.render.boundaries import hull, is_half_space, is_table, outline_on, placed
from sim.view.render.canvas import CIRCLE
from sim.view.render.planar import lift
from sim.view.render.robot import Robot

_DIRECTIONS = np.vstack([np.eye(3), -np.eye(3)])
_BEYOND = 0.09  # reaches, in view outside planar walls: room for the hand and its arrow
_PERSON = np.array(list(product((-0.2, 0.2), (-0.2, 0.2), (0.5, 1.75))))  # m, from the knees up
_NEARBY = 1.6  # reaches from the base; what is farther off can never matter


def desired_path(scene: Scene, start: Vec3) -> list[Array]:
    """The whole of the desired path, as (k, 3) polylines [m]. No leg is in it twice."""
    path = scene.path
    if path.kind == "circle":
        loop = np.pad(np.vstack([CIRCLE, CIRCLE[:1]]), ((0, 0), (0, 1)))
        return [loop * (path.radius or 0.0) + vec3(path.center or start)]
    legs = {(min(leg), max(leg)) for leg in pairwise(map(vec3, path.points or []))}
    return [np.array(leg) for leg in sorted(legs)]


def points_in_view(scene: Scene, robot: Robot, overview: Sequence[Sample]) -> Array:
    """(k, 3) m: the arm, its path, the walls and the obstacles, and all of `overview`."""
    directions = _DIRECTIONS * [1, 1, not scene.planar]
    tools = [robot.start_tool, *(sample.tool for sample in overview)]
    padding = 0.12 if overview or scene.workspace else 0.3  # reaches, for the tool to move in
    found = [(np.array(tools)[:, None] + padding * robot.reach * directions).reshape(-1, 3)]
    found += [found[0] * (1, 1, 0)]  # the floor under the tool
    found += [robot.pose(sample.position).joints for sample in overview]
    for part in robot.visuals:
        points = robot.start.place(part.body, part.extremes)
        found += [points[hull(points[:, axes], CIRCLE[::8])] for axes in ([0, 1], [0, 2])]
    if scene.planar and not scene.measures_arm:
        found += [points + lift(scene, robot) for points in found[1:]]
    others = [np.array([vec3(scene.path.point or robot.start_tool)])]
    others += desired_path(scene, robot.start_tool)
    if walls := scene.workspace:
        corners = walls.polygon or product(*zip(walls.min or [], walls.max or []))
        outside = _BEYOND * robot.reach * directions * scene.planar
        others += [vec3(corner) + outside for corner in corners]
    for boundary in Stage.of(scene).boundaries:
        if not is_half_space(boundary) and not is_table(boundary, scene.planar):
            slab = placed(boundary, 0.0)
            others += [
                outline_on(slab, plane, scene.safety.safe_distance)
                for plane in (directions[:2], directions[1:3])
            ]
    points = np.vstack(others)
    nearby = np.linalg.norm(points - robot.start.joints[0], axis=1) < _NEARBY * robot.reach
    found += [_PERSON + standing_place(scene, index) for index in range(len(scene.people))]
    return np.vstack([*found, points[nearby]]) * [1, 1, not scene.planar]
