"""Finds the hulls on either side of a joint that its travel does not keep from colliding."""

from dataclasses import replace

import numpy as np

from controllers.barriers import SelfCollisionBarrier
from controllers.collision import TOOL, Hulls
from controllers.models import UrdfArm
from controllers.vectors import Floats

OFTEN = 0.25  # of all poses; hulls that are too near in more of them are so by design
_STEPS = 100  # along each joint's travel


def with_neighbours(
    hulls: Hulls, model: UrdfArm, distance: float, start: Floats | None = None
) -> Hulls:
    """`hulls`, which also keeps apart the neighbours that can both part and meet, such as a
    carriage and a cabinet on its rail.

    Args:
        hulls: the arm's geometry.
        model: the arm.
        distance: that is to be kept, with its margin [m].
        start: (n,) the first pose. Hulls that are often too near count only if they start apart.
    """
    solid = [part for part in hulls.parts if part.link != TOOL]
    across = ((a.element, b.element) for a in solid for b in solid if a.body - b.body == 1)
    every = replace(hulls, neighbours=frozenset(across))
    farther = {(a.link, b.link) for a in solid for b in solid if a.body - b.body > 1}
    every = every.without_pairs(farther)
    if not len(every.pairs):
        return hulls
    # Each of these gaps depends on one joint, so one sweep of all joints at once covers them.
    measure, sweep = SelfCollisionBarrier(every, 0.0).gaps, np.linspace(*model.travel, _STEPS)
    gaps = np.array([measure(arm) for arm in model.each_at_rest(sweep)])
    between_steps = np.minimum(gaps[1:], gaps[:-1]) - np.abs(np.diff(gaps, axis=0)) / 2
    meet, part = between_steps.min(axis=0) <= 0, gaps.max(axis=0) > 2 * distance
    apart = np.mean(gaps < distance, axis=0) <= OFTEN
    if start is not None:
        apart |= measure(model.at_rest(start)) > distance
    kept = every.pairs[meet & part & apart]
    elements = ((hulls.parts[a].element, hulls.parts[b].element) for a, b in kept)
    return replace(hulls, neighbours=frozenset(elements))
