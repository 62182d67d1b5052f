"""The whole controller: measurements in, a command for the drive out."""

from collections.abc import Callable
from operator import sub
from typing import NamedTuple

from controllers import checks
from controllers.admittance.adaptive import AdaptiveAdmittance
from controllers.admittance.oscillation import OscillationDetector
from controllers.copying import Independent
from controllers.drives import DriveControl, TorqueControl, Tracking
from controllers.errors import ParameterError
from controllers.models.base import Model, joint_names
from controllers.references import Reference, Setpoint
from controllers.references.base import ForceField
from controllers.sensing.contact import ContactWatch
from controllers.sensing.force_filter import ForceConditioning, ForceFilter
from controllers.sensing.measurement import Measurement
from controllers.sensing.senses import Senses
from controllers.settings import Noise
from controllers.supervision.status import Status
from controllers.supervision.supervisor import Order, Supervisor
from controllers.trackers import Tracker
from controllers.vectors import ZERO, Floats, Vec3

_FAR = 0.02  # m; a spring may draw an arm that was moved no farther than this unasked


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
        cause: why the arm is stopped, as a sentence; empty while it is not.
    """

    torque: list[float]
    status: Status
    setpoint: Setpoint
    reference: Vec3
    output: list[float] = []  # noqa: RUF012 (a field's default)
    tube: float = 0.0
    oscillation: float = 0.0
    cause: str = ""


class Controller(Independent):
    """Makes the arm follow a safe reference that yields to the measured force.

    `SafeController` builds one from a URDF and some shapes.

    Args:
        model: the arm, in the reference's coordinates: `TwoLinkArm` with `Compensator`, or
            `UrdfArm` with `JointCompensator`.
        reference: the admittance with its barriers. Its timestep is the control period.
        tracker: the tracking law; by default `FxTISMC`.
        force_filter: conditions the force that moves the admittance.
        delay: the known number of control periods until a torque acts.
        drive: a control law that takes the place of `tracker` and `delay`.
        force: a conditioning that takes the place of `force_filter`.
        noise: of the sensors.

    Attributes:
        adaptive: answers oscillation with damping and mass, while its `enabled` is true.
        joint_names: in the order in which `step` takes and gives their values.
        on_step: is shown each new cycle's measurement and command, as a recorder needs.
    """

    def __init__(
        self,
        model: Model,
        reference: Reference,
        tracker: Tracker | None = None,
        *,
        force_filter: ForceFilter | None = None,
        delay: int = 0,
        drive: DriveControl | None = None,
        force: ForceConditioning | None = None,
        noise: Noise | None = None,
    ) -> None:
        checks.require_methods("the model", model, "observe", "joint_state", "torque")
        if not isinstance(reference, Reference):
            raise ParameterError(f"expected a Compensator or JointCompensator, got {reference!r}")
        reference.check_model(model)
        period, self.joint_names = reference.timestep, joint_names(model)
        self._model, self.reference = model, reference
        self._drive = drive or TorqueControl(model, tracker, period, delay)
        reference.lead = self._drive.delay * period
        force = force or ForceConditioning(force_filter)
        servo = not isinstance(self._drive, TorqueControl)
        contact = ContactWatch(self._shift, servo)
        noise = noise or Noise()
        self.senses = Senses(self.joint_names, period, noise, force, self._offset, contact)
        self._supervisor = Supervisor(not servo, reference.slows_in_conflict)
        self._detector = OscillationDetector(period)
        self._tracking = Tracking([], [], ZERO, 0.0, "", ())
        self._tool = ZERO, ZERO  # its last planned position and velocity
        self.adaptive = AdaptiveAdmittance(enabled=False)
        self.on_step: Callable[[Measurement, Command], None] | None = None

    def __getstate__(self) -> dict[str, object]:
        """A copy is not recorded."""
        return vars(self) | {"on_step": None}

    @property
    def model(self) -> Model:
        """It may be replaced between steps by one of the same arm, as with a new payload."""
        return self._model

    @model.setter
    def model(self, model: Model) -> None:
        force = self.senses.force
        if not isinstance(self._drive, TorqueControl) or force.mounted or force.on_joints:
            raise ParameterError(
                "with a servo drive, a sensor or joint torques, use carry() or a new controller"
            )
        self.reference.check_model(model)
        self._replace_model(model)

    @property
    def field(self) -> ForceField | None:
        """Adds its force to the person's."""
        return self.reference.field

    @field.setter
    def field(self, field: ForceField | None) -> None:
        self.reference.field = field

    def stop(self, cause: str = "") -> None:
        """Brake, and hold the arm until `reset`. Any thread may ask; it acts in the next step."""
        self._supervisor.stop(str(cause) or "The program asked for a stop.")

    def reset(self) -> None:
        """End a stop, and go on from where the arm is. A cause that remains stops it again."""
        self.senses.reset()
        self._supervisor.reset()

    def step(
        self,
        position: Floats,
        velocity: Floats | None,
        wrench: Floats | None,
        time: float | None = None,
    ) -> Command:
        """Take one control cycle.

        A measurement that is not finite is ignored, and the reference brakes. docs/real-arm.md
        lists what else is watched.

        Args:
            position: (n,) of the joints [rad or m].
            velocity: (n,) of the joints [rad/s or m/s], or None if the drive gives none.
            wrench: the person's force (2,) or (3,) [N], or force and torque (6,) [N, N·m], on the
                tool in the world frame. With a `WristSensor`, its (6,) reading as it comes.
                With another `Sensing`, the joints' torques.
            time: when they were measured [s], on any steady clock. With it, missed cycles are
                caught up, and a repeated one gets the same answer again.
        """
        if measured := self.senses.read(position, velocity, wrench, time, self._tool):
            order = self._supervise(measured)
            setpoints = self._plan(measured, order)
            self._tracking = self._drive.track(setpoints, measured, order)
            self.senses.force.send(self._tracking.applied)
            self._command = self._report(setpoints[-1], measured, self._tracking)
            if self.on_step:
                self.on_step(measured, self._command)
        return self._command

    def _replace_model(self, model: Model) -> None:
        self._model = self._drive.model = model  # type: ignore[attr-defined]

    def _supervise(self, measured: Measurement) -> Order:
        reference, tick = self.reference, measured.tick
        if silent := reference.read_feeds(tick.cycles - 1):
            measured.cause = (
                measured.cause or f"The sensor that follows {silent} has fallen silent."
            )
        if tick.long_gap:  # which is not caught up
            reference.skip(tick.cycles - 1)
        return self._supervisor.decide(reference.time, measured)

    def _plan(self, measured: Measurement, order: Order) -> list[Setpoint]:
        """One step of the reference for each cycle since the last call."""
        reference, push, load, tick = self.reference, measured.push, measured.load, measured.tick
        reference.allow_for(self._tracking.disturbance)
        if measured.link_load:
            reference.feel(measured.link_push, measured.link_load)
        if order.follow and measured.state_valid and not measured.moved:
            reference.follow(*self._drive.resume(measured, order))
        elif order.restart:
            self._restart(measured, order)
        setpoints = [setpoint := reference.advance(push, load, order)]
        while len(setpoints) < tick.cycles and not tick.long_gap:
            setpoints.append(setpoint := reference.advance(push, load, order))
        self._tool = setpoint.tool, setpoint.tool_velocity
        if order.give_way and reference.is_thrown(setpoint):
            self._supervisor.thrown(reference.time)
        admittance = reference.translation  # whose next gains answer any oscillation
        swing = self._detector.step(load, self._tool[1], admittance.gains, tick.cycles)
        if swing or self.adaptive.damping:
            self.adaptive.step(swing, admittance, reference.timestep)
        return setpoints

    def _restart(self, measured: Measurement, order: Order) -> None:
        """The barriers must start again from where the arm really is."""
        self.reference.resume(*self._drive.resume(measured, order))
        if measured.moved and (pull := self.reference.settle()) > _FAR:
            self.stop(
                f"The arm is {pull:.2f} m from its path, and its spring would draw it there. "
                "Reset when the way is clear."
            )

    def _report(self, setpoint: Setpoint, measured: Measurement, tracking: Tracking) -> Command:
        supervisor, time = self._supervisor, self.reference.time
        if tracking.stray:
            supervisor.off_course(time, tracking.stray, tracking.tube > 1.0)
        return Command(
            tracking.torque,
            supervisor.review(time, setpoint.status, measured.fault),
            setpoint,
            tracking.reference,
            tracking.output,
            tracking.tube,
            self._detector.size,
            supervisor.cause,
        )

    def _offset(self, position: list[float]) -> float:
        """The most by which these joint positions miss the reference, in its coordinates."""
        return max(map(abs, map(sub, self._tracked(position), self.reference.position)))

    def _shift(self, start: list[float], end: list[float]) -> Vec3:
        """How far the tool moves between two poses near the reference's [m]."""
        return self.reference.tool_shift(list(map(sub, self._tracked(end), self._tracked(start))))

    def _tracked(self, position: list[float]) -> Floats:
        return self._model.observe(position, [0.0] * len(position), 0.0)[0]
