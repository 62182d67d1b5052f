"""The measurements of one control cycle, checked."""

import math
from dataclasses import dataclass

import numpy as np

from controllers.errors import ParameterError
from controllers.vectors import Floats, floats

# Larger readings come from a broken sensor.
_ABSURD_STATE = 1e4  # rad and rad/s
_ABSURD_FORCE = 1e6  # N


@dataclass(slots=True)
class Measurement:
    position: list[float]  # (n,) rad or m
    velocity: list[float]  # (n,) rad/s or m/s
    wrench: list[float]  # (6,) N and N·m; zero if it is not sound
    state_sound: bool
    force_sound: bool


def check_measurement(
    joints: int, position: Floats, velocity: Floats, wrench: Floats, lateness: float = 0.0
) -> Measurement:
    """A position that was read `lateness` [s] into its cycle is taken back to the cycle's start."""
    position, velocity = floats(position), floats(velocity)
    if not len(position) == len(velocity) == joints:
        raise ParameterError(
            f"the arm has {joints} joints, got {len(position)} positions and "
            f"{len(velocity)} velocities"
        )
    try:
        state_sound = math.hypot(*position, *velocity) < _ABSURD_STATE  # false for NaN too
    except TypeError:
        raise ParameterError(
            f"expected flat lists of numbers, got {position}, {velocity}"
        ) from None
    if lateness:
        position = (np.array(position) - lateness * np.array(velocity)).tolist()
    load, force_sound = clean_wrench(wrench)
    return Measurement(position, velocity, load, state_sound, force_sound)


def clean_wrench(wrench: Floats) -> tuple[list[float], bool]:
    """A force or wrench padded to 6 floats, and whether it was usable. If not, it is zero."""
    values = floats(wrench)
    if len(values) != 6:
        if len(values) not in (2, 3):
            raise ParameterError(f"a force has 2 or 3 numbers and a wrench 6, got {len(values)}")
        values += [0.0] * (6 - len(values))
    try:
        sound = math.hypot(*values) < _ABSURD_FORCE
    except TypeError:
        raise ParameterError(f"a wrench is a flat list of numbers, got {values}") from None
    return (list(map(float, values)) if sound else [0.0] * 6), sound
