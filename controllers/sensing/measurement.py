"""The measurements of one control cycle, checked."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from controllers.errors import ParameterError
from controllers.sensing.clock import ON_TIME, Tick
from controllers.vectors import Floats, floats

ABSURD_STATE = 1e4  # rad and rad/s; larger readings come from a broken sensor


@dataclass(slots=True)
class Measurement:
    position: list[float]  # (n,) rad or m
    velocity: list[float]  # (n,) rad/s or m/s
    wrench: list[float]  # (6,) N and N·m, or the joints' (n,) torques; zero if it is not valid
    state_valid: bool
    force_valid: bool
    fault: bool  # a reading is plainly wrong, and is ignored
    push: list[float]  # (6,) the person's wrench in the world frame, which moves the admittance
    load: list[float]  # (6,) that the motors have to hold, with the weight of a sensor's tool
    link_push: Sequence[float] = ()  # (n,) N·m besides `push`, which move the spare joints
    link_load: Sequence[float] = ()  # (n,) N·m that the motors have to hold besides `load`
    tick: Tick = ON_TIME
    moved: bool = False  # the arm was put somewhere else while nobody was looking
    resumed: bool = False  # the state is valid again after a long time, or a stop has ended
    pressing: bool = False  # the tool may be pressing on something hard
    cause: str = ""  # why the arm has to stop
    has_velocity: bool = True  # or else `velocity` is derived from the positions

    def take_back(self, lateness: float) -> None:
        """To the start of its cycle, for a position that was read `lateness` [s] into it."""
        self.position = [q - lateness * rate for q, rate in zip(self.position, self.velocity)]


def check_measurement(
    joints: int, position: Floats, velocity: Floats | None, reading: tuple[list[float], bool]
) -> Measurement:
    """`reading` is that of the push, cleaned, and whether it was usable."""
    has_velocity = velocity is not None
    position, velocity = floats(position), [0.0] * joints if velocity is None else floats(velocity)
    if not len(position) == len(velocity) == joints:
        raise ParameterError(
            f"the arm has {joints} joints, got {len(position)} positions and "
            f"{len(velocity)} velocities"
        )
    try:
        state_valid = math.hypot(*position, *velocity) < ABSURD_STATE  # false for NaN too
    except TypeError:
        raise ParameterError(
            f"expected flat lists of numbers, got {position}, {velocity}"
        ) from None
    load, force_valid = reading
    fault = not (state_valid and force_valid)
    measured = Measurement(position, velocity, load, state_valid, force_valid, fault, load, load)
    measured.has_velocity = has_velocity
    return measured
