"""The compiled loop that turns pairs of convex bodies into barrier rows.

A pair's closest point gets a row. That alone would chatter where faces lie flat on each other, as
the closest point jumps from corner to corner. So the corner that the link is turning onto, and the
last few closest points, get rows too. Every row keeps a true point of the link away.
"""

import math

import numpy as np

from controllers.barriers.condition import allowed_speed, row_bound
from controllers.collision.gaps import (
    BODY,
    EXTENT,
    RADIUS,
    SHAPE,
    Closest,
    Twist,
    center_of,
    closest,
    fill_gradient,
    point_velocity,
    probe,
    relative_motion,
    solid_at,
    tilted,
)
from controllers.collision.gjk import Pose, locate, place, store, vector_at
from controllers.compiled import compiled
from controllers.vectors import Array, Vec3, add, cross, dot, norm, scaled, subtract

REMEMBERED = 6  # points of the link, for each pair
MEMORY = (
    4 + 4 + 4 + REMEMBERED,
    6,
)  # three searches' simplices, then (used, x, y, z) of each point
DISTANCE, PRIORITY, LABEL = 6, 7, 8  # columns of a law, after the six of its `Condition`
_POINTS = 12  # the first row of the points in a pair's memory

# A point gets no row while it could gain this much speed and still obey its law [m/s].
_CLOSEST_SLACK, _CORNER_SLACK = 0.25, 0.08
_SAME_POINT = 0.003  # m


@compiled
def fill_rows(
    frames: Array,
    twists: Array,
    velocity: Array,
    timestep: float,
    smoothing: float,
    last: Array,
    everything: bool,
    vertices: Array,
    solids: Array,
    slabs: Array,
    moved: Array,
    laws: Array,
    pairs: np.ndarray,
    memory: Array,
    table: Array,
) -> int:
    """Write rows for the pairs that are near, or one for each pair if `everything`; how many.

    `pairs` (K, 3) holds the link's solid, the other solid and the law. A row of `table` is the gap,
    its rate, its drift, its gradient (n), the lower bound, the priority, the label and the pair.
    """
    count, moving, scratch = 0, (-1, -1), len(vertices) - 1
    for pair in range(len(pairs)):
        first, second, law = pairs[pair, 0], pairs[pair, 1], pairs[pair, 2]
        inner, outer = int(solids[second, BODY]), int(solids[first, BODY])
        if (first, inner) != moving:
            moving, center = (first, inner), center_of(solids, first, frames)
            own, own_rate = relative_motion(twists, velocity, inner, outer)
        shape, extent = int(solids[second, SHAPE]), solids[first, EXTENT]
        twist, rate = own, own_rate
        if shape >= 0:
            twist = subtract(own[0], vector_at(moved, shape, 3)), own[1]
            apart, normal = probe(slabs, shape, subtract(center, vector_at(moved, shape, 0)))
        else:
            offset = add(subtract(center, center_of(solids, second, frames)), (1e-12, 0.0, 0.0))
            apart, normal = norm(offset) - solids[second, EXTENT], scaled(offset, 1 / norm(offset))
        padding = solids[first, RADIUS] + solids[second, RADIUS] + laws[law, DISTANCE]
        c = laws[law, 0], laws[law, 1], laws[law, 2], laws[law, 3], laws[law, 4], laws[law, 5]

        # First a ball around the link, at its greatest speed.
        fastest = norm(point_velocity(twist, center)) + extent * norm(twist[1])
        slack = allowed_speed(c, apart - extent - padding, timestep) - fastest
        if slack > _CLOSEST_SLACK * (2 if smoothing else 1) and not everything:
            continue
        a, b = solid_at(solids, first, frames, moved), solid_at(solids, second, frames, moved)
        state = memory[pair]
        near = closest(vertices, slabs, shape, a, b, state[:4], normal)
        distance, normal, point = near
        tilt = cross(normal, cross(twist[1], normal))  # rad/s, the turn that changes the gap
        slack = _slack(c, twist, near, padding, timestep) - 2 * extent * norm(tilt)
        if slack > _CLOSEST_SLACK * (2 if smoothing else 1) and not everything:
            continue

        pushed = vector_at(moved, shape, 6) if shape >= 0 else (0.0, 0.0, 0.0)
        newest = -1
        has_corners = a[1] - a[0] > 1 and b[1] - b[0] != 1 and not everything
        if has_corners and slack < _CORNER_SLACK:
            horizon = 2 / c[1] + 2 / c[2]  # s: twice as far as the law looks ahead
            ahead = tilted(vertices, a, normal, point, scaled(tilt, horizon))
            coming = closest(vertices, slabs, shape, ahead, b, state[4:8], normal)[2]
            _remember(
                state, a[2], locate(ahead[2], coming), add(normal, cross(normal, tilt), -horizon)
            )
            newest = _remember(state, a[2], locate(a[2], point), normal)
        for slot in range(-1, REMEMBERED if newest >= 0 else 0):
            found = near
            if slot >= 0:
                if slot == newest or not state[_POINTS + slot, 0]:
                    continue
                corner = vector_at(state, _POINTS + slot, 1)
                at = place(a[2], corner)
                least = distance + dot(normal, subtract(at, point)), normal, at
                if _slack(c, twist, least, padding, timestep) > _CORNER_SLACK:
                    continue
                store(vertices, scratch, 0, corner)
                single = (scratch, scratch + 1, a[2])
                found = closest(vertices, slabs, shape, single, b, state[8:12], normal)
            gap, n, at = found[0] - padding, found[1], found[2]
            speed = point_velocity(twist, at)
            drift = add(point_velocity(rate, at), cross(twist[1], point_velocity(own, at)))
            coasting = dot(n, subtract(drift, pushed))
            if slot < 0 and a[1] - a[0] > 1 and b[1] > b[0]:
                # The closest point may slide along a face of the link as that face turns.
                coasting -= norm(tilt) * (2 * norm(cross(speed, n)) + abs(distance) * norm(tilt))
            store(table, count, 0, (gap, dot(n, speed), coasting))
            fill_gradient(twists, inner, outer, n, at, table, count)
            table[count, -4] = row_bound(c, table, count, timestep, smoothing, last)
            store(table, count, -3, (laws[law, PRIORITY], laws[law, LABEL], float(pair)))
            count += 1
    return count


def _slack(
    condition: tuple[float, ...], twist: Twist, near: Closest, padding: float, timestep: float
) -> float:
    """By how much the point could approach faster and still obey the law [m/s]."""
    distance, normal, point = near
    approach = -dot(normal, point_velocity(twist, point))
    return allowed_speed(condition, distance - padding, timestep) - approach


def _remember(state: Array, pose: Pose, point: Vec3, normal: Vec3) -> int:
    """Keep a point of the link, in its frame, in place of one beside it or else the one that is
    farthest along `normal`. Gives its slot."""
    chosen, worst = 0, -math.inf
    for slot in range(REMEMBERED):
        old = vector_at(state, _POINTS + slot, 1)
        height = dot(normal, place(pose, old)) if state[_POINTS + slot, 0] else 1e9
        if state[_POINTS + slot, 0] and norm(subtract(old, point)) < _SAME_POINT:
            height = math.inf
        if height > worst:
            chosen, worst = slot, height
    state[_POINTS + chosen, 0] = 1.0
    store(state, _POINTS + chosen, 1, point)
    return chosen
