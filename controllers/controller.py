"""The whole controller: measurements in, a command for the drive out."""

from typing import NamedTuple

from controllers import checks
from controllers.admittance.adaptive import AdaptiveAdmittance
from controllers.admittance.oscillation import OscillationDetector
from controllers.drives import DriveControl, TorqueControl, Tracking
from controllers.errors import ParameterError
from controllers.models.base import Model
from controllers.references import Reference, Setpoint
from controllers.references.base import ForceField
from controllers.sensing.clock import Clock, Tick
from controllers.sensing.force_filter import ForceConditioning, ForceFilter, Push
from controllers.sensing.measurement import Measurement, check_measurement
from controllers.supervision.status import Status
from controllers.trackers import Tracker
from controllers.vectors import Floats, Vec3

_BRAKING_TIME = 0.3  # s, after the arm has left its tube or a long gap has ended


class Command(NamedTuple):
    """The answer to one step. Lists have one number for each joint.

    Attributes:
        torque: that the motion needs [N·m]. It is finite but not clipped, so saturation shows.
        status: what the controller did.
        setpoint: the step of the reference that this command carries out.
        reference: where the tool should be now [m], which is the delay behind the setpoint.
        output: what to send to the drive, in the drive's unit and within its limits.
        tube: the largest share of its tube that a joint's error takes up; 0 if there is no tube.
        oscillation: the force's swing from peak to peak [N] while the loop oscillates, or else 0.
    """

    torque: list[float]
    status: Status
    setpoint: Setpoint
    reference: Vec3
    output: list[float] = []  # noqa: RUF012 (a field's default)
    tube: float = 0.0
    oscillation: float = 0.0


class Controller:
    """Makes the arm follow a safe reference that yields to the measured force.

    `SafeController` builds one from a URDF and some shapes.

    Args:
        model: the arm, in the reference's coordinates: `TwoLinkArm` with `Compensator`, or
            `UrdfArm` with `JointCompensator`.
        reference: the admittance with its barriers. Its timestep is the control period.
        tracker: the tracking law; by default `FxTISMC`.
        force_filter: conditions the force that moves the admittance.
        delay: the known number of control periods until a torque acts.

    Attributes:
        adaptive: answers oscillation with damping and mass, while its `enabled` is true.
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
        checks.require_methods("the model", model, "observe", "joint_state", "torque")
        if not isinstance(reference, Reference):
            raise ParameterError(f"expected a Compensator or JointCompensator, got {reference!r}")
        reference.check_model(model)
        drive = TorqueControl(model, tracker, reference.timestep, delay)
        self._join(model, reference, ForceConditioning(reference.timestep, force_filter), drive)

    def _join(
        self, model: Model, reference: Reference, force: ForceConditioning, drive: DriveControl
    ) -> None:
        self._model, self.reference, self._force, self._drive = model, reference, force, drive
        reference.lead = drive.delay * reference.timestep
        self._joints, self._clock = len(model.torque_limits), Clock(reference.timestep)
        self._braking_until, self._braking_for = 0.0, Status.FREE
        self._tracking: Tracking | None = None
        self._detector = OscillationDetector(reference.timestep)
        self.adaptive = AdaptiveAdmittance(enabled=False)

    @property
    def model(self) -> Model:
        """It may be replaced between steps by one of the same arm, as with a new payload."""
        return self._model

    @model.setter
    def model(self, model: Model) -> None:
        if not isinstance(self._drive, TorqueControl) or self._force.mounted:
            raise ParameterError("with a servo drive or a sensor, make a new controller instead")
        self.reference.check_model(model)
        self._model = self._drive.model = model

    @property
    def field(self) -> ForceField | None:
        """Adds its force to the person's."""
        return self.reference.field

    @field.setter
    def field(self, field: ForceField | None) -> None:
        self.reference.field = field

    def step(
        self, position: Floats, velocity: Floats, wrench: Floats, time: float | None = None
    ) -> Command:
        """Take one control cycle.

        A measurement that is not finite is ignored: the reference brakes, and the torque comes
        from the model alone.

        Args:
            position: (n,) of the joints [rad or m].
            velocity: (n,) of the joints [rad/s or m/s].
            wrench: the person's force (2,) or (3,) [N], or force and torque (6,) [N, N·m], on the
                tool in the world frame. With a `WristSensor`, its (6,) reading as it comes.
            time: when they were measured [s], on any steady clock. With it, missed cycles are
                caught up, and a repeated one gets the same answer again.
        """
        measured = check_measurement(self._joints, position, velocity, wrench)
        tick = self._clock.tick(time)
        if tick.cycles:
            if tick.lateness:
                measured.take_back(tick.lateness)
            push = self._force.step(measured, tick)
            setpoints = self._advance(measured, push, tick)
            self._adapt(push, setpoints[-1], tick)
            self._tracking = self._drive.track(setpoints, measured, push.load, tick)
            self._command = self._report(setpoints[-1], measured, self._tracking)
        return self._command

    def _advance(self, measured: Measurement, push: Push, tick: Tick) -> list[Setpoint]:
        """One step of the reference for each cycle since the last call."""
        reference, tracking, cycles = self.reference, self._tracking, tick.cycles
        if tick.long_gap:
            reference.skip(cycles - 1)
            cycles = 1
            self._start_braking(Status.LATE)
        if tracking:
            reference.allow_for(tracking.disturbance)
            if (tracking.off_course or tick.long_gap) and measured.state_valid:
                # The barriers must start again from where the arm really is.
                reference.resume(*self._drive.resume(measured, tick))
        reference.timestamp_motions(cycles - 1)
        valid = measured.state_valid and measured.force_valid
        brake = not valid or reference.time < self._braking_until
        setpoints: list[Setpoint] = []
        for _ in range(cycles):
            if type(reference).step is Reference.step:  # which would check the wrenches again
                setpoints.append(reference.advance(push.wrench, push.load, brake))
            else:
                setpoints.append(reference.step(push.wrench, load=push.load, brake=brake))
        return setpoints

    def _adapt(self, push: Push, setpoint: Setpoint, tick: Tick) -> None:
        """Watch for oscillation, and set the gains of the next cycle."""
        admittance = self.reference.translation
        swing = self._detector.step(
            push.load, setpoint.tool_velocity, admittance.gains, tick.cycles
        )
        if swing or self.adaptive.damping:
            self.adaptive.step(swing, admittance, self.reference.timestep)

    def _report(self, setpoint: Setpoint, measured: Measurement, tracking: Tracking) -> Command:
        status = setpoint.status
        if tracking.tube > 1.0:
            self._start_braking(Status.OFF_TRACK)
        if not (measured.state_valid and measured.force_valid):
            status = Status.FAULT
        elif self.reference.time <= self._braking_until and not setpoint.overload:
            status = self._braking_for
        return Command(
            tracking.torque,
            status,
            setpoint,
            tracking.reference,
            tracking.output,
            tracking.tube,
            self._detector.size,
        )

    def _start_braking(self, cause: Status) -> None:
        self._braking_until, self._braking_for = self.reference.time + _BRAKING_TIME, cause
