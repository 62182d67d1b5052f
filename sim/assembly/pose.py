"""Chooses a first pose for a scene that gives none."""

from collections.abc import Callable, Sequence

import numpy as np

from controllers.barriers import LinkBarrier, SelfCollisionBarrier, ShapeBarrier
from controllers.models import ArmMotion, UrdfArm
from controllers.vectors import Array
from sim.assembly.stage import Stage
from sim.scene import Scene

_SEARCHES = ((200, 0.6), (2000, 0.9))  # poses, and the middle share of the travel they are from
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


def unmet_barriers(scene: Scene, model: UrdfArm) -> Callable[[ArmMotion], int]:
    """Counts what would move an arm at rest. Switching safety off does not change the count."""
    safety, limits = scene.safety, scene.limits
    margin = _AUTO_MARGIN if isinstance(safety.margin, str) else safety.margin
    hulls = model.hulls if scene.involves_links else model.tool_hull
    hulls = hulls.only(set(hulls.links) - set(safety.exempt_links))
    hulls = hulls.without_pairs(safety.exempt_pairs).with_tool_radius(scene.robot.tool_radius)
    shapes = [
        ShapeBarrier(b.shape, safety.safe_distance + margin, motion=b.motion, exempt=b.exempt)
        for b in Stage.of(scene).boundaries
    ]
    barriers: Sequence[LinkBarrier | SelfCollisionBarrier] = (
        LinkBarrier(hulls, shapes),
        SelfCollisionBarrier(hulls, safety.self_distance + margin),
    )

    def count(arm: ArmMotion) -> int:
        singular = model.manipulability.relative(arm.tool_jacobian)[0] < limits.manipulability
        overloaded = np.abs(arm.coasting_torque) > limits.load * model.torque_limits
        near = sum(np.count_nonzero(barrier.gaps(arm) < 0) for barrier in barriers)
        return int(near + singular + overloaded.sum())

    return count
