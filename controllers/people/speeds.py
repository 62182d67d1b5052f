"""How fast a link may be when it touches a person, and while it is still some way off."""

import math


def contact_speed(force: float, stiffness: float, mobility: float) -> float:
    """F / √(μ k): the speed [m/s] of a blow that peaks at `force` [N] on `stiffness` [N/m].

    `mobility` is 1 / μ, the sum of the inverse masses that meet [1/kg].
    """
    return force * math.sqrt(mobility / stiffness)


def approach_speed(
    gap: float, final: float, person: float, braking: float, reaction: float, heading: float = 1.0
) -> float:
    """The speed [m/s] from which a link can slow to `final` before a person has closed the gap.

    With `final` zero this is the rule of separation, √(v² + (aT)² + 2aS) − aT − v.

    Args:
        gap: S, less all allowances [m].
        final: the speed that is permitted at the touch [m/s].
        person: v, the person's speed [m/s].
        braking: a, the link's deceleration [m/s²].
        reaction: T, the time until it brakes [s].
        heading: the cosine between the link's motion and the way to the person.
    """
    closing = person + heading * final
    spare = gap - max(closing, 0.0) * reaction
    if spare <= 0.0:
        return final
    # The quadratic's root, in the form that also holds for a heading of zero.
    linear = closing + heading * braking * reaction
    square = linear * linear + 2.0 * heading * braking * spare
    if square <= 0.0 or linear + math.sqrt(square) <= 0.0:  # the link outruns the person
        return math.inf
    return final + 2.0 * braking * spare / (linear + math.sqrt(square))
