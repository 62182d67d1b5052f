"""The tighter bounds that hold where a link could clamp a body part against an obstacle.

These functions are compiled into the barrier's loop. `slabs` are the obstacles as in
`collision.gaps.probe`, and `shapes` has a row for each, with the columns below.
"""

import math

from controllers.collision.gaps import probe
from controllers.collision.gjk import vector_at
from controllers.people.contact import RELEASE, Contact, allowed_speed, touching_speed, unit
from controllers.people.law import BRAKING, REACTION, Law
from controllers.people.regions import CLAMP_COSINE, CLAMP_GAP
from controllers.people.sighting import FORCE, RADIUS, STIFFNESS
from controllers.people.speeds import approach_speed
from controllers.vectors import ZERO, Array, Vec3, add, dot, norm, scaled, subtract

# Its displacement [m] and speed [m/s], its radius [m], and the room that the link leaves it [m].
SHIFT, SHAPE_SPEED, SHAPE_RADIUS, ROOM, SHAPE_COLUMNS = 0, 3, 4, 5, 6

_COSINE = CLAMP_COSINE - 0.1  # a wider cone than counts, as a normal is not known well
_PRESSED = 0.5  # of the depth at which the region's force is reached
_GENTLE = 1.4  # times the reaction time, in which the last of a gap is closed with no overshoot


def survey(law: Law, slabs: Array, shapes: Array, center: Vec3, size: float, speed: float) -> float:
    """Note each obstacle's `ROOM`, and give the least: no part that is thinner can be clamped by a
    link within `size` [m] of `center`, before it has stopped from `speed` [m/s]."""
    least, time = math.inf, _GENTLE * law[REACTION] + speed / law[BRAKING]
    for shape in range(len(shapes)):
        travel = (speed + shapes[shape, SHAPE_SPEED]) * time
        shapes[shape, ROOM] = _measure(slabs, shapes, shape, center)[0] - size - travel - CLAMP_GAP
        least = min(least, shapes[shape, ROOM])
    return least


def towards_obstacle(slabs: Array, shapes: Array, point: Vec3, normal: Vec3) -> Vec3:
    """The normal nearest to `normal` that clamps, against the obstacle that it best leads to."""
    best, into = math.inf, ZERO
    for shape in range(len(shapes)):
        distance, away = _measure(slabs, shapes, shape, point)
        cost = (max(distance, 0.0) + CLAMP_GAP) * (1.5 + dot(normal, away))
        if cost < best:
            best, into = cost, scaled(away, -1.0)
    if dot(normal, into) >= _COSINE:
        return normal
    aside = add(normal, into, -dot(normal, into))
    aside = unit(aside) if norm(aside) > 1e-9 else ZERO
    return unit(add(scaled(into, _COSINE), aside, math.sqrt(1.0 - _COSINE * _COSINE)))


def clamping_speed(
    law: Law,
    part: Array,
    time: float,
    contact: Contact,
    normal: Vec3,
    mobility: float,
    braking: float,
    slabs: Array,
    shapes: Array,
) -> float:
    """Along `normal` [m/s]. The part must get there, and the link near an obstacle as well."""
    final, least = touching_speed(part, mobility, True), math.inf
    reached = allowed_speed(law, part, time, contact, normal, final, braking)
    center = add(contact[0], normal, contact[3])
    for shape in range(len(shapes)):
        if shapes[shape, ROOM] < 2.0 * part[RADIUS]:
            gap, lift = _clamp(slabs, shapes, shape, center, part[RADIUS], normal)
            near = approach_speed(gap, final, shapes[shape, SHAPE_SPEED], braking, law[REACTION])
            least = min(least, max(reached, near) + lift)
    return least


def pressing_speed(
    law: Law, part: Array, contact: Contact, braking: float, slabs: Array, shapes: Array
) -> float:
    """At the part as it was seen [m/s], so as to stop before it is pressed too hard."""
    (point, line, distance, touching), least = contact, math.inf
    depth = max(distance - touching + _PRESSED * part[FORCE] / part[STIFFNESS], 0.0)
    for shape in range(len(shapes)):
        if shapes[shape, ROOM] < 2.0 * part[RADIUS]:
            gap, lift = _clamp(slabs, shapes, shape, add(point, line, distance), part[RADIUS], line)
            speed = approach_speed(depth + gap, 0.0, 0.0, braking, _GENTLE * law[REACTION])
            least = min(least, speed + lift)
    return least


def _clamp(
    slabs: Array, shapes: Array, shape: int, center: Vec3, radius: float, normal: Vec3
) -> tuple[float, float]:
    """How far a ball is from being clamped [m], and what a slanting push adds to a bound [m/s]."""
    distance, away = _measure(slabs, shapes, shape, center)
    return max(distance - radius - CLAMP_GAP, 0.0), RELEASE * max(_COSINE + dot(normal, away), 0.0)


def _measure(slabs: Array, shapes: Array, shape: int, point: Vec3) -> tuple[float, Vec3]:
    distance, away = probe(slabs, shape, subtract(point, vector_at(shapes, shape, SHIFT)))
    return distance - shapes[shape, SHAPE_RADIUS], away
