"""How fast one point of a link may move along one normal, in view of one body part.

These functions are compiled into the barrier's loop. A part is a row of `Sighting`.
"""

from typing import TypeAlias

from controllers.people.law import BRAKING, DELAY, REACTION, Law
from controllers.people.regions import AT_REST
from controllers.people.sighting import (
    END,
    FORCE,
    MASS,
    RADIUS,
    SEPARATES,
    SPEED,
    STALE,
    START,
    STIFFNESS,
    TAKEN,
    TRANSIENT,
)
from controllers.people.speeds import approach_speed, contact_speed
from controllers.vectors import ZERO, Array, Vec3, add, cross, dot, norm, scaled, subtract

Contact: TypeAlias = tuple[Vec3, Vec3, float, float]
"""A point of a link, the direction and distance [m] to the part's axis, and that distance at a
touch."""

Matrix: TypeAlias = tuple[Vec3, Vec3, Vec3]

RELEASE = 2.5  # m/s for each unit of a cosine, at which a bound lifts where it ceases to apply
_SHARE = 0.85  # of a permitted speed; the rest is for tracking, a wrong mass and the fan's gaps
_REST = 0.25 * AT_REST  # m/s
_EARLY = 0.03  # s, before a bound could be felt, at which a part counts as within reach
_HEAVIEST = 100.0  # kg, that a link is taken for when the hardest normal is sought


def unit(vector: Vec3) -> Vec3:
    length = norm(vector)
    return scaled(vector, 1.0 / length) if length > 1e-12 else (0.0, 0.0, 1.0)


def nearest_on_axis(part: Array, point: Vec3) -> Vec3:
    start = part[START], part[START + 1], part[START + 2]
    axis = subtract((part[END], part[END + 1], part[END + 2]), start)
    share = dot(subtract(point, start), axis) / max(dot(axis, axis), 1e-18)
    return add(start, axis, min(max(share, 0.0), 1.0))


def strayed(law: Law, part: Array, time: float) -> float:
    """How far the part may be from its reading [m], when this step's setpoint is reached."""
    return part[SPEED] * max(time - part[TAKEN], part[STALE] + law[DELAY])


def is_out_of_reach(
    law: Law, part: Array, time: float, distance: float, speed: float, stopping: float
) -> bool:
    """Whether a point at `distance` [m] from its axis, with `speed` [m/s], has ample time to stop.
    `stopping` is the time that the joints need [s]."""
    needed = law[REACTION] + max(speed / law[BRAKING], stopping) + _EARLY
    return distance - part[RADIUS] - strayed(law, part, time) > (part[SPEED] + speed) * needed


def could_hurt(part: Array, speed: float, energy: float) -> bool:
    """Whether a touch at `speed` [m/s] might come near the limit of a part that can give way.

    `energy` is q̇ᵀ M q̇ of the whole arm, which no reflected mass times its speed squared exceeds.
    """
    mobility = 1.0 / part[MASS] + speed * speed / max(energy, 1e-12)
    permitted = contact_speed(part[TRANSIENT] * part[FORCE], part[STIFFNESS], mobility)
    return part[SEPARATES] > 0.0 or speed > 0.8 * _SHARE * permitted


def touching_speed(part: Array, mobility: float, clamped: bool) -> float:
    """That is planned for a touch [m/s], by a point with this inverse mass [1/kg]."""
    if part[SEPARATES]:
        return _REST
    if clamped:
        return _SHARE * contact_speed(part[FORCE], part[STIFFNESS], mobility)
    force = part[TRANSIENT] * part[FORCE]
    return _SHARE * contact_speed(force, part[STIFFNESS], mobility + 1.0 / part[MASS])


def allowed_speed(
    law: Law, part: Array, time: float, contact: Contact, normal: Vec3, final: float, braking: float
) -> float:
    """Along `normal` [m/s], so as to be down to `final` before the part can touch from there."""
    _, line, distance, touching = contact
    # No convex link lets the part get there by less than this, as projections are nonexpansive.
    way = add(scaled(line, max(distance, touching)), normal, -touching)
    heading = dot(normal, way) / norm(way) if norm(way) > 1e-9 else 1.0
    gap = norm(way) - strayed(law, part, time)
    speed = approach_speed(gap, final, part[SPEED], braking, law[REACTION], heading)
    return speed + RELEASE * max(-dot(normal, line), 0.0)


def mobility_at(
    twists: Array, body: int, point: Vec3, braking: Array, scratch: Array
) -> tuple[Matrix, Matrix]:
    """J M⁻¹ Jᵀ [1/kg] of a body's point, and J diag(braking)² Jᵀ [m²/s⁴].

    `scratch` starts with M⁻¹, and its last three rows are lent for J.
    """
    first = len(scratch) - 3
    for j in range(body):
        turning = cross((twists[3, j], twists[4, j], twists[5, j]), point)
        for axis in range(3):
            scratch[first + axis, j] = twists[axis, j] + turning[axis]
    mobility = agility = (ZERO, ZERO, ZERO)
    for i in range(body):
        yielded = ZERO
        for j in range(body):
            yielded = add(yielded, _column(scratch, first, j), scratch[i, j])
        column = _column(scratch, first, i)
        mobility = _plus_outer(mobility, column, yielded)
        agility = _plus_outer(agility, column, scaled(column, braking[i] * braking[i]))
    return mobility, agility


def hardest_normal(part: Array, mobility: Matrix, velocity: Vec3, clamped: bool) -> Vec3:
    """That of the touch which would be nearest to its limit. A link is heavier in some directions
    than in others, so it is (W + I / m)⁻¹ v, and not the direction of the velocity itself."""
    if part[SEPARATES]:
        return unit(velocity)
    own = 1.0 / (_HEAVIEST if clamped else part[MASS])
    x, y, z = mobility
    x, y, z = add(x, (own, 0.0, 0.0)), add(y, (0.0, own, 0.0)), add(z, (0.0, 0.0, own))
    return unit(
        (dot(cross(y, z), velocity), dot(cross(z, x), velocity), dot(cross(x, y), velocity))
    )


def _column(matrix: Array, first: int, column: int) -> Vec3:
    return matrix[first, column], matrix[first + 1, column], matrix[first + 2, column]


def _plus_outer(matrix: Matrix, left: Vec3, right: Vec3) -> Matrix:
    x, y, z = matrix
    return add(x, right, left[0]), add(y, right, left[1]), add(z, right, left[2])
