"""The whole controller: measurements in, joint torques out."""

import math
from collections import deque
from operator import add as plus
from operator import gt, sub
from typing import NamedTuple

from controllers.errors import ParameterError
from controllers.force_filter import ForceFilter
from controllers.models.base import Model
from controllers.potential_field import PotentialField
from controllers.references import JointCompensator, Reference, Setpoint
from controllers.references.base import clean_wrench
from controllers.status import Status
from controllers.trackers import FxTISMC, Tracker
from controllers.trackers.delay import DelayPredictor
from controllers.vectors import Floats, Vec3, add, floats

_OFF_COURSE = 0.01  # rad
_ABSURD = 1e4  # rad and rad/s; a larger reading comes from a broken sensor


class Command(NamedTuple):
    torque: list[float]  # N·m, always finite; not clipped, so that saturation shows
    status: Status
    setpoint: Setpoint  # the step of the reference that this torque carries out
    reference: Vec3  # m, where the tool should be now: `delay` steps behind the setpoint


class Controller:
    """Force filter → safe reference → tracker → inverse dynamics. Call `step` once a timestep.

    `model` and `reference` must use the same coordinates: `TwoLinkArm` with `Compensator`, or
    `UrdfArm` with `JointCompensator`. `delay` is the known number of steps until a torque acts.
    Setting `field` adds a potential field's push to the person's.
    """

    def __init__(
        self,
        model: Model,
        reference: Reference,
        tracker: Tracker | None = None,
        *,
        force_filter: ForceFilter | None = None,
        delay: int = 0,
    ) -> None:
        if model.coordinates != reference.coordinates:
            raise ParameterError(
                f"{type(model).__name__} works in {model.coordinates} coordinates, but "
                f"{type(reference).__name__} in {reference.coordinates} coordinates"
            )
        self.model, self.reference = model, reference
        self.field: PotentialField | None = None
        self._filter, self._timestep = force_filter, reference.timestep
        tracker = tracker or FxTISMC(timestep=self._timestep, delay=delay)
        self._tracker = DelayPredictor(tracker, delay, self._timestep) if delay else tracker
        self._setpoints: deque[Setpoint] = deque(maxlen=delay + 1)
        self._limits, self._forced_off = floats(model.torque_limits), False
        limited = any(map(math.isfinite, self._limits))
        self._torque_limited = (
            reference if limited and isinstance(reference, JointCompensator) else None
        )

    def step(self, position: Floats, velocity: Floats, wrench: Floats) -> Command:
        """The torques for the measured joint state and the wrench on the tool (world frame).

        A measurement that is not finite is ignored: the reference brakes, and the torque comes
        from the model alone.
        """
        position, velocity = floats(position), floats(velocity)
        if not len(position) == len(velocity) == len(self._limits):
            raise ParameterError(
                f"the arm has {len(self._limits)} joints, got {len(position)} positions and "
                f"{len(velocity)} velocities"
            )
        load, force_sound = clean_wrench(wrench)
        state_sound = math.hypot(*position, *velocity) < _ABSURD
        sound = force_sound and state_sound
        drive = self._filter.step(load, self._timestep) if self._filter else load
        if self._forced_off and self._torque_limited and state_sound:
            # Saturated motors let the arm stray, so the barriers must start from where it is.
            self._torque_limited.resume(position, velocity)
            self._setpoints.clear()
        setpoint = self._advance(drive, load, not sound)
        self._setpoints.append(setpoint)
        due = self._setpoints[0]

        if state_sound:
            actual, rate = self.model.observe(position, velocity, self._timestep)
            error = list(map(sub, actual, due.position))
            correction = self._tracker.step(error, list(map(sub, rate, due.velocity)))
        else:
            position, velocity = self.model.joint_state(due.position, due.velocity)
            correction = [-value for value in self._tracker.disturbance] or [0.0] * len(position)
            self._tracker.restart()
        acceleration = list(map(plus, setpoint.acceleration, correction))
        torque = self.model.torque(position, velocity, acceleration, load)
        if self._torque_limited:
            self._torque_limited.allow_for(self._tracker.disturbance or [0.0] * len(torque))
            saturated = any(map(gt, map(abs, torque), self._limits))
            self._forced_off = saturated and math.dist(position, due.position) > _OFF_COURSE
            if saturated:
                self._tracker.restart()
        return Command(torque, setpoint.status if sound else Status.FAULT, setpoint, due.tool)

    def _advance(self, drive: list[float], load: list[float], brake: bool) -> Setpoint:
        if self.field is None or not self._setpoints:
            return self.reference.step(drive, load=load, brake=brake)
        last = self._setpoints[-1]
        tool = add(last.tool, last.tool_velocity, self._timestep)
        push = self.field.force(self.reference.time, tool, last.tool_velocity)
        setpoint = self.reference.step([*add(push, drive), *drive[3:]], load=load, brake=brake)
        return setpoint._replace(
            compensation=add(setpoint.compensation, push),
            status=max(setpoint.status, Status.CONSTRAINED if any(push) else Status.FREE),
        )
