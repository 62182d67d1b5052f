"""Lower bounds on the plant's distances, so that PyBullet is asked about few of them."""

import math
from collections.abc import Callable

import numpy as np

from controllers.compiled import compiled
from controllers.vectors import Array
from sim.world.plant import Plant

NOTHING = -1
Lowest = tuple[int, float]
"""The index of the lowest finite bound or NOTHING, and the next lowest bound."""


def link_ball(plant: Plant, name: str) -> tuple[tuple[float, float, float], float]:
    """The centre and radius [m] of a ball around the link, as it is now."""
    lower, upper = plant.client.getAABB(plant.body, plant.links[name])
    x, y, z = ((low + high) / 2 for low, high in zip(lower, upper))
    return (x, y, z), math.dist(lower, upper) / 2


def link_levers(plant: Plant, name: str, body: int) -> Array:
    """For each joint, the farthest that any point of the link can move per unit of it."""
    client = plant.client
    levers = np.zeros(len(plant.joints))
    point, length = link_ball(plant, name)
    for index in reversed(range(body)):
        info = client.getJointInfo(plant.body, plant.joints[index])
        origin = client.getLinkState(plant.body, plant.joints[index], 0, 1)[4]
        point, length = origin, length + math.dist(point, origin)
        slides = info[2] == client.JOINT_PRISMATIC
        levers[index] = 1.0 if slides else length
        length += 2 * (info[9] - info[8]) * slides
    return levers


def least_distance(
    bounds: Array, lowest: Lowest, query: Callable[[int], float]
) -> tuple[float, int]:
    """The exact least of many distances and its index, given a lower bound on each.

    Only a distance whose bound is the lowest is measured, which tightens that bound in place.
    """
    (index, next_lowest), least, nearest = lowest, math.inf, NOTHING
    while index != NOTHING:
        bounds[index] = distance = query(index)
        if distance < least or (distance == least and index < nearest):
            least, nearest = distance, index
        if least < next_lowest:
            break
        index, next_lowest = _lowest_again(bounds)
        if index == nearest:
            break
    return least, nearest


def _lowest(bounds: Array) -> Lowest:
    index, lowest, next_lowest = NOTHING, math.inf, math.inf
    for each, bound in enumerate(bounds):
        if bound < lowest:
            index, lowest, next_lowest = each, bound, lowest
        elif bound < next_lowest:
            next_lowest = bound
    return index, next_lowest


@compiled
def _lowest_again(bounds: Array) -> Lowest:
    return _lowest(bounds)


@compiled
def lower_bounds(
    poses: Array, pair_bounds: Array, pair_levers: Array, bounds: Array, link_levers: Array
) -> tuple[Lowest, Lowest]:
    """Take off the most that the move from `poses[1]` to `poses[0]` can have taken off each
    distance. `bounds` go by boundary, and then by link. Gives the lowest of both kinds."""
    for joint in range(poses.shape[1]):
        turned, poses[1, joint] = abs(poses[0, joint] - poses[1, joint]), poses[0, joint]
        for pair in range(len(pair_bounds)):
            pair_bounds[pair] -= pair_levers[pair, joint] * turned
        for link in range(len(link_levers)):
            for index in range(link, len(bounds), len(link_levers)):
                bounds[index] -= link_levers[link, joint] * turned
    return _lowest(pair_bounds), _lowest(bounds)
