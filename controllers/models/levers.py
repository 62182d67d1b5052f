"""How far a joint can move the arm's points."""

from itertools import product

import numpy as np

from controllers.collision import Hulls
from controllers.models.base import ArmMotion
from controllers.vectors import Array


def longest_levers(at_zero: ArmMotion, farthest: Array, hulls: Hulls) -> Array:
    """(n,): in any pose, the most that a point of `hulls` moves per unit of each joint.

    Args:
        at_zero: the arm with every joint at zero.
        farthest: (n,) that each joint can travel from there.
        hulls: its geometry.
    """
    frames = at_zero.frames.reshape(4, -1, 4).transpose(1, 0, 2)[1:]
    origins, axes = frames[:, :3, 3], at_zero.twists[3:].T
    slides = ~axes.any(axis=1)
    travel = np.where(slides, farthest, 0.0)
    lengths = np.linalg.norm(np.diff(origins, axis=0), axis=1)  # to each next joint
    levers = slides.astype(float)
    for joint, part in product(np.flatnonzero(~slides), hulls.parts):
        if (last := part.body - 1) == joint:
            points, beyond = part.vertices @ frames[joint, :3, :3].T, 0.0
        elif last > joint:  # the next joint keeps its distance from this one's axis
            points = origins[[joint + 1]] - origins[joint]
            beyond = lengths[joint + 1 : last].sum() + travel[joint + 1 : last + 1].sum()
            beyond += np.linalg.norm(part.vertices, axis=1).max()
        else:
            continue
        reach = np.linalg.norm(np.cross(points, axes[joint]), axis=1).max() + beyond
        levers[joint] = max(levers[joint], reach)
    return levers
