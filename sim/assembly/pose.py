"""Chooses a first pose for a scene that gives none."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from controllers.barriers import LinkBarrier, SelfCollisionBarrier, ShapeBarrier
from controllers.collision import TOOL, Hull, Hulls
from controllers.models import ArmMotion, UrdfArm
from controllers.protection.neighbours import OFTEN, with_neighbours
from controllers.vectors import Array
from sim.assembly.stage import Stage
from sim.scene import Scene

_SEARCHES = ((200, 0.6), (2000, 0.9))  # poses, and the middle share of the travel they are from
_SEEDS, _REFINED = 300, 8  # sampled poses, and how many of the best are refined
_STRICTNESS = (0.0, 30.0, 300.0)  # weights of the barriers, tried until all are met
_SPARE = 0.05  # of the reach or of a limit, which those weights aim to leave
_AUTO_MARGIN = 0.02  # m; more than a computed margin usually comes to


def safest_pose(scene: Scene, model: UrdfArm, merit: Callable[[ArmMotion], float]) -> Array:
    """The sampled pose of the greatest merit among those that meet the most barriers."""
    best, fewest = np.zeros(0), np.inf
    spare = _spare(scene, model, *_distance_barriers(scene, _hulls(scene, model)), 1.0)
    for count, share in _SEARCHES:
        for arm in sorted(map(model.at_rest, model.sample_poses(count, share)), key=merit)[::-1]:
            if (unmet := int(np.count_nonzero(spare(arm) < 0))) < fewest:
                best, fewest = arm.position, unmet
            if not unmet:
                return best
    return best


def natural_pose(scene: Scene, model: UrdfArm, target: Array, reach: float) -> Array:
    """A pose that meets every barrier and has every joint in the safe set, if one is found.

    Among those it has the tool near `target` [m] and the elbow up, and is dexterous, strong and
    well inside the travel. `reach` [m] is the arm's size.
    """
    from scipy.optimize import least_squares  # slow to import

    middle, up = model.sample_poses(1, 0.0)[0], len(scene.axes) - 1
    half = np.minimum((model.upper - model.lower) / 2, np.pi)
    travel = middle - 0.95 * half, middle + 0.95 * half
    shapes, links = _distance_barriers(scene, _with_bare_joints(_hulls(scene, model)))
    spare = _spare(scene, model, shapes, links, reach)
    samples = model.sample_poses(_SEEDS, 0.7)
    # What no pose mends, or links that are nested by design, will be exempt.
    unmet = np.array([spare(arm) < 0 for arm in model.each_at_rest(samples)]).mean(axis=0)
    counts = np.ones(len(unmet), dtype=bool)
    counts[: len(shapes.names)] = unmet[: len(shapes.names)] < 1
    pairs = slice(len(shapes.names), len(shapes.names) + len(links.names))
    counts[pairs] = unmet[pairs] <= OFTEN

    def faults(pose: Array, strictness: float) -> Array:
        """Each is weighted so that 1 is bad."""
        arm, off_centre = model.at_rest(pose), (pose - middle) / half
        joint_heights = arm.frames[up, 7::4]  # lifting them also points the tool down
        load = np.abs(arm.coasting_torque) / model.torque_limits
        dexterity = model.manipulability.relative(arm.tool_jacobian)[0]
        return np.hstack(
            [
                5 * (arm.tool_position - target) / reach,
                1 + (target[up] - joint_heights) / reach,
                0.2 * off_centre,
                5 * _excess(np.abs(off_centre), 0.65),
                3 * _excess(load, scene.limits.load / 2),
                3 * _excess(scene.limits.manipulability + 0.35, dexterity),
                10 * _excess(0.1, shapes.gaps(arm) / reach),
                30 * _excess(0.01, links.gaps(arm) / reach),
                strictness * _excess(_SPARE, spare(arm)[counts]) if strictness else [],
            ]
        )

    def broken(pose: Array) -> int:
        return int(np.count_nonzero(spare(model.at_rest(pose))[counts] < 0))

    poses: list[Array] = []
    for strictness in _STRICTNESS:
        residuals = partial(faults, strictness=strictness)
        seeds = sorted(samples, key=lambda pose: np.square(residuals(pose)).sum())
        poses += [
            least_squares(residuals, pose.clip(*travel), bounds=travel, ftol=1e-4, max_nfev=30).x
            for pose in (middle, *seeds[:_REFINED])
        ]
        best = min(poses, key=lambda pose: (broken(pose), np.square(faults(pose, 0.0)).sum()))
        if not broken(best):
            break
    return best


def _spare(
    scene: Scene, model: UrdfArm, shapes: LinkBarrier, links: SelfCollisionBarrier, reach: float
) -> Callable[[ArmMotion], Array]:
    """What an arm at rest has to spare for each barrier, as a share of `reach` [m] or of a limit:
    to the shapes, between the links, of the dexterity and of each motor.

    Below zero the barrier would move it. Switching safety off changes none.
    """
    limits = scene.limits

    def spare(arm: ArmMotion) -> Array:
        dexterity = model.manipulability.relative(arm.tool_jacobian)[0] - limits.manipulability
        strength = limits.load - np.abs(arm.coasting_torque) / model.torque_limits
        return np.hstack([shapes.gaps(arm) / reach, links.gaps(arm) / reach, dexterity, strength])

    return spare


def _hulls(scene: Scene, model: UrdfArm) -> Hulls:
    safety = scene.safety
    hulls = model.hulls if scene.involves_links else model.tool_hull
    hulls = hulls.only(set(hulls.links) - set(safety.exempt_links))
    hulls = hulls.without_pairs(safety.exempt_pairs).with_tool_radius(scene.robot.tool_radius)
    return with_neighbours(hulls, model, safety.self_distance + _margin(scene))


def _with_bare_joints(hulls: Hulls) -> Hulls:
    """With a point at each joint that lacks a hull on one of its sides."""
    solid = {part.body for part in hulls.parts if part.link != TOOL}
    bare = (body for body in range(2, hulls.joints + 1) if not {body - 1, body} <= solid)
    points = (Hull(TOOL, body, np.zeros((1, 3)), 0.0) for body in bare)  # in no pair of links
    return replace(hulls, parts=(*hulls.parts, *points))


def _margin(scene: Scene) -> float:
    return _AUTO_MARGIN if isinstance(scene.safety.margin, str) else scene.safety.margin


def _distance_barriers(scene: Scene, hulls: Hulls) -> tuple[LinkBarrier, SelfCollisionBarrier]:
    safety, margin = scene.safety, _margin(scene)
    shapes = [
        ShapeBarrier(b.shape, safety.safe_distance + margin, motion=b.motion, exempt=b.exempt)
        for b in Stage.of(scene).boundaries
    ]
    return LinkBarrier(hulls, shapes), SelfCollisionBarrier(hulls, safety.self_distance + margin)


def _excess(value: Array | float, limit: Array | float) -> Array:
    return np.maximum(np.subtract(value, limit), 0.0)
