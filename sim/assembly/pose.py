"""Chooses a first pose for a scene that gives none."""

from collections.abc import Callable

import numpy as np

from controllers.barriers import LinkBarrier, SelfCollisionBarrier, ShapeBarrier
from controllers.models import ArmMotion, UrdfArm
from controllers.vectors import Array
from sim.assembly.stage import Stage
from sim.scene import Scene

_SEARCHES = ((200, 0.6), (2000, 0.9))  # poses, and the middle share of the travel they are from
_SEEDS, _REFINED = 300, 8  # sampled poses, and how many of the best are refined
_AUTO_MARGIN = 0.02  # m; more than a computed margin usually comes to


def safest_pose(scene: Scene, model: UrdfArm, merit: Callable[[ArmMotion], float]) -> Array:
    """The sampled pose of the greatest merit among those that meet the most barriers."""
    best, fewest = np.zeros(0), np.inf
    count_unmet = unmet_barriers(scene, model)
    for count, share in _SEARCHES:
        for arm in sorted(map(model.at_rest, model.sample_poses(count, share)), key=merit)[::-1]:
            if (unmet := count_unmet(arm)) < fewest:
                best, fewest = arm.position, unmet
            if not unmet:
                return best
    return best


def natural_pose(scene: Scene, model: UrdfArm, target: Array, reach: float) -> Array:
    """A pose with the tool near `target` [m] and the elbow up, which is dexterous, strong, and
    well inside the travel and the safe set. `reach` [m] is the arm's size."""
    from scipy.optimize import least_squares  # slow to import

    middle, up = model.sample_poses(1, 0.0)[0], len(scene.axes) - 1
    half = np.minimum((model.upper - model.lower) / 2, np.pi)
    shapes, links = _distance_barriers(scene, model)

    def faults(pose: Array) -> Array:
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
            ]
        )

    seeds = sorted(model.sample_poses(_SEEDS, 0.7), key=lambda pose: np.square(faults(pose)).sum())
    travel = middle - 0.95 * half, middle + 0.95 * half
    seeds = [pose.clip(*travel) for pose in (middle, *seeds[:_REFINED])]
    fits = (least_squares(faults, pose, bounds=travel, ftol=1e-4, max_nfev=30) for pose in seeds)
    return min(fits, key=lambda fit: fit.cost).x


def unmet_barriers(scene: Scene, model: UrdfArm) -> Callable[[ArmMotion], int]:
    """Counts what would move an arm at rest. Switching safety off does not change the count."""
    limits, barriers = scene.limits, _distance_barriers(scene, model)

    def count(arm: ArmMotion) -> int:
        singular = model.manipulability.relative(arm.tool_jacobian)[0] < limits.manipulability
        overloaded = np.abs(arm.coasting_torque) > limits.load * model.torque_limits
        near = sum(np.count_nonzero(barrier.gaps(arm) < 0) for barrier in barriers)
        return int(near + singular + overloaded.sum())

    return count


def _distance_barriers(scene: Scene, model: UrdfArm) -> tuple[LinkBarrier, SelfCollisionBarrier]:
    safety = scene.safety
    margin = _AUTO_MARGIN if isinstance(safety.margin, str) else safety.margin
    hulls = model.hulls if scene.involves_links else model.tool_hull
    hulls = hulls.only(set(hulls.links) - set(safety.exempt_links))
    hulls = hulls.without_pairs(safety.exempt_pairs).with_tool_radius(scene.robot.tool_radius)
    shapes = [
        ShapeBarrier(b.shape, safety.safe_distance + margin, motion=b.motion, exempt=b.exempt)
        for b in Stage.of(scene).boundaries
    ]
    return LinkBarrier(hulls, shapes), SelfCollisionBarrier(hulls, safety.self_distance + margin)


def _excess(value: Array | float, limit: Array | float) -> Array:
    return np.maximum(np.subtract(value, limit), 0.0)
