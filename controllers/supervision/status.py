"""What the controller did in a step."""

from enum import IntEnum


class Status(IntEnum):
    """From the mildest to the gravest. Logs hold these numbers, so they never change."""

    FREE = 0
    """No barrier acts; the compensation is exactly zero."""
    CONSTRAINED = 1
    """A barrier acts, and all are met."""
    RECOVERING = 2
    """The reference is outside the safe set and on its way back."""
    CONFLICT = 3
    """Not all barriers can be met; those of the lowest priority give way."""
    BRAKING = 4
    """The solver failed, so the reference brakes."""
    FAULT = 5
    """A measurement was not finite; it is ignored and the reference brakes."""
    OVERPOWERED = 6
    """The push is stronger than a motor, so the reference gives way to it."""
    OFF_TRACK = 7
    """The arm left the tube around its reference, which starts again from the arm and brakes."""
    LATE = 8
    """No step came for a long time, so the reference starts again from the arm and brakes."""
    STOPPED = 9
    """The arm brakes and is held until `reset()`. `Command.cause` says why."""
