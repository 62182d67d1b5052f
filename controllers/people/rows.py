"""The compiled loop that bounds the speeds of links near people. docs/people.md has the rules.

A part may step into a link's way, so a row along the line between them is not enough. A fan of
rows covers the side of the link that faces the part. Each is for a touch with another normal, which
the part has to travel farther to make. They are made at the link's nearest point and at its ends.
"""

import math
from typing import TypeAlias

from controllers.barriers.table import FIRST, LOWER, Priority, begin_row
from controllers.collision.gaps import (
    BODY,
    EXTENT,
    Twist,
    body_pose,
    center_of,
    fill_gradient,
    point_velocity,
    relative_motion,
    solid_at,
)
from controllers.collision.gaps import RADIUS as HULL_RADIUS
from controllers.collision.gjk import Solid, closest_points, place, store, vector_at
from controllers.compiled import compiled, copy_matrix, invert
from controllers.people.clamping import clamping_speed, pressing_speed, survey, towards_obstacle
from controllers.people.contact import (
    Contact,
    Matrix,
    allowed_speed,
    could_hurt,
    hardest_normal,
    is_out_of_reach,
    mobility_at,
    nearest_on_axis,
    touching_speed,
    unit,
)
from controllers.people.floor import add_floors, stopping_time
from controllers.people.law import BRAKING, MEMORY, RATE, TIMESTEP, URGENT, Law
from controllers.people.sighting import END, HOLDING, RADIUS, SEPARATES, START, STATE, UNSEEN
from controllers.vectors import ZERO, Array, Vec3, add, cross, dot, norm, scaled, subtract

SCRATCH = 4  # rows besides the inverse mass matrix: the coming velocity, and a point's Jacobian

# The cosine from the line to the part, and the sines along and across the link's motion. Under
# separation the last three keep a link that is all but at rest from turning its velocity at will.
_FAN = (
    (1.0, 0.0, 0.0),
    (math.sqrt(0.75), 0.5, 0.0),
    (0.5, math.sqrt(0.75), 0.0),
    (0.0, 1.0, 0.0),
    (0.0, -1.0, 0.0),
    (0.0, 0.0, 1.0),
    (0.0, 0.0, -1.0),
)
MOST_ROWS = 6 * len(_FAN)  # of one link and one part: at three points, and each with a twin

_SLACK = 0.05  # m/s; a speed that is heading for more than this below its bound gets no row
_CREEPING = 0.01  # m/s
_PRIORITY = float(Priority.SPEED)

_Motion: TypeAlias = tuple[int, Twist, Twist, Twist]
"""A body, its twist, that twist's rate if q̈ were zero, and the twist that it is heading for."""


@compiled
def fill_rows(
    time: float,
    law: Law,
    frames: Array,
    twists: Array,
    velocity: Array,
    last: Array,
    mass: Array,
    vertices: Array,
    solids: Array,
    ends: Array,
    parts: Array,
    simplices: Array,
    slabs: Array,
    shapes: Array,
    braking: Array,
    scratch: Array,
    table: Array,
    count: int,
) -> int:
    """Add rows to a `RowTable`'s data from `count` on; the new count. A row's source is its hull
    times the number of parts, plus its part."""
    joints, first = len(velocity), count
    # A row is made if either the present or the coming velocity calls for it. The one keeps it
    # while the link brakes, and the other brings it in before it would be felt.
    coming, inverted = scratch[joints], False
    for j in range(joints):
        coming[j] = velocity[j] + 2.0 * last[j] / law[RATE]
    energy = max(_energy(mass, velocity), _energy(mass, coming))
    stopping = max(stopping_time(velocity, braking), stopping_time(coming, braking))
    for part in range(len(parts)):
        if parts[part, STATE] == UNSEEN:  # it may be anywhere
            source = (len(solids) - 1) * len(parts) + part
            count = _hold_still(law, velocity, last, braking, source, table, count)
            return add_floors(law, velocity, last, braking, coming, table, first, count)

    for hull in range(len(solids)):
        body, extent = int(solids[hull, BODY]), solids[hull, EXTENT]
        if body == 0:
            continue
        twist, rate = relative_motion(twists, velocity, 0, body)
        heading = relative_motion(twists, coming, 0, body)[0]
        pose, center = body_pose(frames, body), center_of(solids, hull, frames)
        fastest = _speed(twist, heading, center) + extent * max(norm(twist[1]), norm(heading[1]))
        solid = solid_at(solids, hull, frames, shapes)
        padding, room = solids[hull, HULL_RADIUS], math.nan
        for index in range(len(parts)):
            part = parts[index]
            if part[STATE] == HOLDING:
                continue
            offset = subtract(center, nearest_on_axis(part, center))
            if is_out_of_reach(law, part, time, norm(offset) - extent - padding, fastest, stopping):
                continue
            if math.isnan(room):
                room = survey(law, slabs, shapes, center, extent + padding, fastest)
            may_clamp = room < 2.0 * part[RADIUS]
            if not (may_clamp or could_hurt(part, fastest, energy)):
                continue
            if not inverted:
                copy_matrix(mass, scratch)
                inverted = invert(scratch[:joints]) > 0.0
            axis = _axis(vertices, parts, index)
            simplex = simplices[hull, index]
            distance, away, nearest = closest_points(vertices, solid, axis, simplex, unit(offset))
            for which in range(3 if extent > 0.0 else 1):
                point, line = nearest, scaled(away, -1.0)
                if which:
                    point = place(pose, vector_at(ends, hull, 3 * which - 3))
                    offset = subtract(nearest_on_axis(part, point), point)
                    distance, line = norm(offset), unit(offset)
                speed = _speed(twist, heading, point)
                if is_out_of_reach(law, part, time, distance - padding, speed, stopping):
                    continue
                if may_clamp or could_hurt(part, speed, energy):
                    count = _fill_fan(
                        (time, law, hull * len(parts) + index, may_clamp),
                        (point, line, max(distance, 0.0), padding + part[RADIUS]),
                        (body, twist, rate, heading),
                        part,
                        twists,
                        last,
                        slabs,
                        shapes,
                        braking,
                        scratch,
                        table,
                        count,
                    )
    return add_floors(law, velocity, last, braking, coming, table, first, count)


def _fill_fan(
    setting: tuple[float, Law, int, bool],
    contact: Contact,
    motion: _Motion,
    part: Array,
    twists: Array,
    last: Array,
    slabs: Array,
    shapes: Array,
    braking: Array,
    scratch: Array,
    table: Array,
    count: int,
) -> int:
    """The rows of one point of a link."""
    (time, law, source, may_clamp), (body, twist, rate, heading) = setting, motion
    point, line = contact[0], contact[1]
    moving, coming = point_velocity(twist, point), point_velocity(heading, point)
    drift = add(point_velocity(rate, point), cross(twist[1], moving))
    # The fan turns with the velocity alone; the acceleration would make it flutter.
    lead = moving if norm(moving) > _CREEPING else coming
    mobility, agility = mobility_at(twists, body, point, braking, scratch)
    across = cross(line, hardest_normal(part, mobility, lead, False))
    across = unit(across if norm(across) > 1e-9 else cross(line, (line[1], line[2] + 1.0, 0.3)))
    along = cross(across, line)
    for index in range(len(_FAN) if part[SEPARATES] else 4 + may_clamp):
        cosine, sine, side = _FAN[index]
        normal = add(add(scaled(line, cosine), along, sine), across, side)
        if index == 4 and not part[SEPARATES]:
            hardest = hardest_normal(part, mobility, lead, True)
            normal = towards_obstacle(slabs, shapes, point, hardest)
        felt = _along(mobility, normal)
        slowing = min(math.sqrt(_along(agility, normal)), law[BRAKING])
        if slowing < 1e-6:  # no joint can move the point that way
            continue
        final = touching_speed(part, felt, False)
        allowed = allowed_speed(law, part, time, contact, normal, final, slowing)
        if may_clamp and not part[SEPARATES]:
            clamped = clamping_speed(law, part, time, contact, normal, felt, slowing, slabs, shapes)
            allowed = min(allowed, clamped)
            if index == 0:
                allowed = min(allowed, pressing_speed(law, part, contact, slowing, slabs, shapes))
        if max(dot(normal, moving), dot(normal, coming)) + _SLACK > allowed:
            begin_row(table, count, 0.0, _PRIORITY, source)
            fill_gradient(twists, 0, body, scaled(normal, -1.0), point, table, count)
            spare = allowed - dot(normal, moving)
            _bound(law, spare, dot(normal, drift), slowing, last, table, count)
            count += 1
    return count


def _bound(
    law: Law, spare: float, drift: float, slowing: float, last: Array, table: Array, row: int
) -> None:
    """Finish the row of a speed that is `spare` [m/s] below its bound, and closes on it."""
    rate, memory, timestep = law[RATE], law[MEMORY], law[TIMESTEP]
    had = 0.0
    for j in range(len(last)):
        had -= table[row, FIRST + j] * last[j]
    most = max(rate * spare - drift, -URGENT * slowing)
    before = max(rate * (spare + timestep * (had + drift)) - drift, -URGENT * slowing)
    table[row, LOWER] = memory * (before - had) - most


def _hold_still(
    law: Law, velocity: Array, last: Array, braking: Array, source: int, table: Array, count: int
) -> int:
    for sign in (1.0, -1.0):
        for j in range(len(velocity)):
            begin_row(table, count, 0.0, _PRIORITY, source)
            table[count, FIRST + j] = -sign
            _bound(law, -sign * velocity[j], 0.0, braking[j], last, table, count)
            count += 1
    return count


def _axis(vertices: Array, parts: Array, index: int) -> Solid:
    """A part's axis as a solid, in the two spare rows of `vertices`."""
    spare = len(vertices) - 2
    store(vertices, spare, 0, vector_at(parts, index, START))
    store(vertices, spare + 1, 0, vector_at(parts, index, END))
    return spare, spare + 2, ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0), ZERO)


def _along(matrix: Matrix, normal: Vec3) -> float:
    """nᵀ A n, for a matrix that is positive semidefinite."""
    product = dot(matrix[0], normal), dot(matrix[1], normal), dot(matrix[2], normal)
    return max(dot(normal, product), 0.0)


def _speed(twist: Twist, heading: Twist, point: Vec3) -> float:
    """The most that a point has or is heading for, with some slack [m/s]."""
    return max(norm(point_velocity(twist, point)), norm(point_velocity(heading, point))) + _SLACK


def _energy(mass: Array, velocity: Array) -> float:
    """q̇ᵀ M q̇."""
    total = 0.0
    for i in range(len(velocity)):
        for j in range(len(velocity)):
            total += velocity[i] * mass[i, j] * velocity[j]
    return total
