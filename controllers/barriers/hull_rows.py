"""The compiled loop that turns pairs of convex bodies into barrier rows.

A pair's closest point gets a row. That alone would chatter where faces lie flat on each other, as
the closest point jumps from corner to corner. So the corner that the link is turning onto, and the
last few closest points, get rows too. Every row keeps a true point of the link away.

A point's slack is by how much it could approach faster and still obey its law [m/s]. With plenty
of slack it gets no row, and its pair is not measured again until that may have been used up.
"""

import math

import numpy as np

from controllers.barriers.condition import allowed_speed, bound_row
from controllers.barriers.table import PRIORITY
from controllers.collision.gaps import (
    BODY,
    EXTENT,
    RADIUS,
    SHAPE,
    Closest,
    Twist,
    body_pose,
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
from controllers.vectors import ZERO, Array, Vec3, add, cross, dot, norm, scaled, subtract

REMEMBERED = 6  # points of the link, for each pair
_POINTS = 12  # a pair's memory is three searches' simplices, and then (used, x, y, z) of each point
MEMORY = (_POINTS + REMEMBERED, 6)
DISTANCE, TAGS, MOVES = 6, 7, 9  # a law's columns after its `Condition`; tags: priority and label
# Further columns of the solids: the slack that a hull's motion may have used up so far, and its
# centre, two axes, velocity and angular velocity when that was last counted.
_SPENT, _SEEN, SOLID_COLUMNS = 9, 10, 25

_CLOSEST_SLACK, _CORNER_SLACK = 0.25, 0.08  # m/s; with more than this a point gets no row
_SLACK_PER_METRE = 25.0  # 1/s, besides the law's own: moving also turns the normal
_SAME_POINT = 0.003  # m


@compiled
def fill_rows(
    frames: Array,
    twists: Array,
    velocity: Array,
    last: Array,
    timing: tuple[float, float, float, bool],
    vertices: Array,
    solids: Array,
    slabs: Array,
    moved: Array,
    laws: Array,
    pairs: np.ndarray,
    due: Array,
    memory: Array,
    table: Array,
    count: int,
) -> int:
    """Add rows to a `RowTable`'s data from `count` on, with their pair as source; the new count.

    `timing` is the timestep, `ArmMotion.memory`, the laws' largest slow root, and whether to give
    exactly one row for every pair. `pairs` (K, 3) has the link's solid, the other solid and the
    law, and `due` (K,) the spent slack at which each is to be measured again.
    """
    timestep, smoothing, steepest, everything = timing
    _spend_slack(solids, frames, twists, velocity, steepest + _SLACK_PER_METRE)
    plenty = math.inf if everything else _CLOSEST_SLACK * (2 if smoothing else 1)
    for pair in range(len(pairs)):
        first, second, law = pairs[pair, 0], pairs[pair, 1], pairs[pair, 2]
        spent = solids[first, _SPENT] + solids[second, _SPENT]
        if spent < due[pair] and not everything:
            continue
        inner, outer = int(solids[second, BODY]), int(solids[first, BODY])
        own, own_rate = relative_motion(twists, velocity, inner, outer)
        shape, extent = int(solids[second, SHAPE]), solids[first, EXTENT]
        center, twist, pushed = vector_at(solids, first, _SEEN), own, ZERO
        if shape >= 0:
            twist = subtract(own[0], vector_at(moved, shape, 3)), own[1]
            pushed = vector_at(moved, shape, 6)
            apart, normal = probe(slabs, shape, subtract(center, vector_at(moved, shape, 0)))
        else:
            offset = add(subtract(center, vector_at(solids, second, _SEEN)), (1e-12, 0.0, 0.0))
            apart, normal = norm(offset) - solids[second, EXTENT], scaled(offset, 1 / norm(offset))
        padding = solids[first, RADIUS] + solids[second, RADIUS] + laws[law, DISTANCE]
        c = laws[law, 0], laws[law, 1], laws[law, 2], laws[law, 3], laws[law, 4], laws[law, 5]

        # First a ball around the link at its greatest speed, and only then the hull.
        fastest = norm(point_velocity(twist, center)) + extent * norm(twist[1])
        slack = allowed_speed(c, apart - extent - padding, timestep) - fastest
        a, b = solid_at(solids, first, frames, moved), solid_at(solids, second, frames, moved)
        state, near, tilt = memory[pair], (apart, normal, center), ZERO
        if not slack > plenty:
            near = closest(vertices, slabs, shape, a, b, state[:4], normal)
            tilt = cross(near[1], cross(twist[1], near[1]))  # rad/s, the turn that changes the gap
            slack = _slack(c, twist, near, padding, timestep) - 2 * extent * norm(tilt)
        due[pair] = -math.inf if laws[law, MOVES] else spent + slack - plenty
        if slack > plenty:
            continue

        (distance, normal, point), newest = near, -1
        has_corners = a[1] - a[0] > 1 and b[1] - b[0] != 1 and not everything
        if has_corners and slack < _CORNER_SLACK:
            horizon = 2 / c[1] + 2 / c[2]  # s: twice as far as the law looks ahead
            ahead = tilted(vertices, a, normal, point, scaled(tilt, horizon))
            coming = locate(
                ahead[2], closest(vertices, slabs, shape, ahead, b, state[4:8], normal)[2]
            )
            _remember(state, a[2], coming, add(normal, cross(normal, tilt), horizon))
            newest = _remember(state, a[2], locate(a[2], point), normal)
        for slot in range(-1, REMEMBERED if newest >= 0 else 0):
            found = near
            if slot >= 0:
                corner = vector_at(state, _POINTS + slot, 1)
                at = place(a[2], corner)
                least = distance + dot(normal, subtract(at, point)), normal, at
                unused = slot == newest or not state[_POINTS + slot, 0]
                if unused or _slack(c, twist, least, padding, timestep) > _CORNER_SLACK:
                    continue
                store(vertices, len(vertices) - 1, 0, corner)
                single = (len(vertices) - 1, len(vertices), a[2])
                found = closest(vertices, slabs, shape, single, b, state[8:_POINTS], normal)
            gap, n, at = found[0] - padding, found[1], found[2]
            speed = point_velocity(twist, at)
            turning = add(point_velocity(own_rate, at), cross(twist[1], point_velocity(own, at)))
            drift = dot(n, subtract(turning, pushed))
            if slot < 0 and a[1] - a[0] > 1 and b[1] > b[0]:
                # The closest point may slide along a face of the link as that face turns.
                drift -= norm(tilt) * (2 * norm(cross(speed, n)) + abs(distance) * norm(tilt))
            store(table, count, 0, (gap, dot(n, speed), drift))
            fill_gradient(twists, inner, outer, n, at, table, count)
            bound_row(c, table, count, timestep, smoothing, last)
            store(table, count, PRIORITY, (laws[law, TAGS], laws[law, TAGS + 1], float(pair)))
            count += 1
    return count


def _spend_slack(solids: Array, frames: Array, twists: Array, velocity: Array, rate: float) -> None:
    """Count what each hull's change of pose and speed may have cost the slack of its points."""
    linear = angular = ZERO
    reached = 0
    for index in range(len(solids)):
        if solids[index, SHAPE] >= 0:
            return
        body, extent = int(solids[index, BODY]), solids[index, EXTENT]
        if body < reached:
            linear, angular, reached = ZERO, ZERO, 0
        for j in range(reached, body):
            linear = add(linear, (twists[0, j], twists[1, j], twists[2, j]), velocity[j])
            angular = add(angular, (twists[3, j], twists[4, j], twists[5, j]), velocity[j])
        reached, center, pose = body, center_of(solids, index, frames), body_pose(frames, body)
        now = center, pose[0], pose[1], point_velocity((linear, angular), center), angular
        weights = rate, rate * extent, rate * extent, 1.0, 3 * extent
        for k in range(5):
            change = norm(subtract(now[k], vector_at(solids, index, _SEEN + 3 * k)))
            solids[index, _SPENT] += weights[k] * change if change < math.inf else 1e3
            store(solids, index, _SEEN + 3 * k, now[k])


def _slack(
    condition: tuple[float, ...], twist: Twist, near: Closest, padding: float, timestep: float
) -> float:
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
