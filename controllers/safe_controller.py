"""From a URDF, a first pose and some shapes to the whole protected stack, in one call."""

import math
import os
from collections.abc import Iterable
from copy import copy

import numpy as np

from controllers import checks
from controllers.admittance.adaptive import AdaptiveAdmittance
from controllers.admittance.gains import Admittance
from controllers.controller import Controller
from controllers.drives import DriveControl, ServoControl, TorqueControl
from controllers.drives.estimator import StateEstimator
from controllers.errors import ParameterError
from controllers.models import TwoLinkArm, UrdfArm
from controllers.paths import Path
from controllers.protection.assembly import Protection
from controllers.protection.margin import computed_margin, default_tube, servo_tube
from controllers.protection.obstacle import Obstacle
from controllers.references import Compensator, JointCompensator, Reference
from controllers.references.base import Barrier
from controllers.sensing.force_filter import ForceConditioning, ForceFilter
from controllers.sensing.mounted_sensor import MountedSensor
from controllers.sensing.wrist_sensor import WristSensor
from controllers.settings import JOINT_LIMITS, Drive, Limits, Noise, RateLimits, Safety
from controllers.shapes import Shape
from controllers.solvers import Solver
from controllers.trackers import BarrierLyapunov, Tracker
from controllers.vectors import Array, Floats

_SMOOTHING = 40.0  # 1/s, at which a rate-limited reference closes on a barrier's bound
_FIXED = ("margin", "protect", "self_distance", "self_gains", "exempt_links", "exempt_pairs")


class SafeController(Controller):
    """A `Controller` that keeps every link from the obstacles and the arm within its limits.

    Args:
        arm: a URDF or xacro file, or a model.
        tool: the link that is pushed; None if the arm has only one end, or is a model.
        start: (n,) the joint positions at which the arm stands still [rad or m].
        obstacles: shapes in the world frame, or an `Obstacle` for one that moves.
        admittance: how the tool yields; by default like 5 kg on a spring of 200 N/m.
        rotation: how the tool of an arm with six joints or more turns; by default it does not.
        path: that the spring pulls towards; by default the tool's first position.
        safety: the distances to keep.
        limits: on the arm's motion, besides the URDF's.
        drive: how the arm takes commands; by default torques at 1 kHz.
        noise: of the sensors.
        tracker: of a torque drive; by default `FxTISMC`, or `BarrierLyapunov` if the margin is
            "auto".
        force_filter: conditions the force that moves the admittance.
        sensor: the wrist sensor whose readings `step` gets. By default `step` gets the person's
            wrench in the world frame.
        adaptive: adds damping and mass when a stiff grip begins to oscillate.
        barriers: your own, besides the built-in ones. They get no margin and no braking but
            what you give them.
        solver: of the barriers' quadratic program.

    Attributes:
        margin: that is added to the safe distances [m].
        notes: sentences that name the links which are not protected, and why.
    """

    def __init__(
        self,
        arm: "str | os.PathLike[str] | UrdfArm | TwoLinkArm",
        tool: str | None,
        start: Floats,
        obstacles: Iterable[Shape | Obstacle] = (),
        *,
        admittance: Admittance | None = None,
        rotation: Admittance | None = None,
        path: Path | None = None,
        safety: Safety | None = None,
        limits: Limits | None = None,
        drive: Drive | None = None,
        noise: Noise | None = None,
        tracker: Tracker | None = None,
        force_filter: ForceFilter | None = None,
        sensor: WristSensor | None = None,
        adaptive: AdaptiveAdmittance | None = None,
        barriers: Iterable[Barrier] = (),
        solver: str | Solver = "auto",
    ) -> None:
        safety, limits = safety or Safety(), limits or Limits()
        drive, noise = drive or Drive(), noise or Noise()
        model = _limited_model(arm, tool, safety, limits, drive)
        pose = np.array(checks.numbers("start", start, len(model.torque_limits)))
        if isinstance(model, UrdfArm) and not drive.is_servo:
            model.hold_torques_for(drive.period, pose)
        rates, shapes = RateLimits.of(limits, drive, len(pose)), _as_obstacles(obstacles)

        if tracker is None and safety.margin == "auto" and not drive.is_servo:
            tracker = tube_tracker(model, safety, drive)
        mounted = None if sensor is None else _mounted(sensor, model, pose, drive)
        control, tube = _drive_control(model, pose, drive, rates, noise, tracker, mounted)
        if isinstance(safety.margin, str):
            levers = _levers(model, safety)
            self.margin = computed_margin(levers, tube, drive, noise, limits.tool_speed)
        else:
            self.margin = safety.margin

        self.protection = Protection(model, pose, shapes, safety, self.margin, limits, drive)
        self.notes = self.protection.exemptions.notes if self.protection.exemptions else []
        admittance = admittance or Admittance.from_damping_ratio(5.0, 1.0, 200.0)
        if sensor is not None and sensor.mass >= min(admittance.mass):
            raise ParameterError(
                f"the admittance's mass must exceed the sensor's {sensor.mass:g} kg, or the tool's "
                "own inertia makes the arm shake"
            )
        reference = _reference(model, pose, admittance, rotation, path, drive, limits, solver)
        if self.protection.is_rate_limited and isinstance(reference, JointCompensator):
            reference.smooth(min(_SMOOTHING, 1 / max(drive.lag, 1e-9)))
        force = ForceConditioning(drive.period, force_filter, noise.force, mounted)
        self._join(model, reference, force, control)
        if adaptive is not None:
            checks.require_methods("adaptive", adaptive, "step")
            self.adaptive = adaptive
        self._safety, self._own_barriers = safety, checks.items("barriers", barriers)
        self.protect(shapes)

    @property
    def sensor(self) -> WristSensor | None:
        """If it was built with one, that may be replaced between steps, as after taring."""
        return self._force.mounted.sensor if self._force.mounted else None

    @sensor.setter
    def sensor(self, sensor: WristSensor) -> None:
        if not self._force.mounted:
            raise ParameterError("this controller was built without a sensor; pass sensor=…")
        self._force.mounted.mount(sensor)

    def protect(self, obstacles: Iterable[Shape | Obstacle], safety: Safety | None = None) -> None:
        """Replace the obstacles, and perhaps `safe_distance` and `enabled`, between steps.

        This makes new barriers, and adds those that were given as `barriers`. To follow an
        obstacle that moves, give it a `Measured` motion instead.
        """
        safety = safety or self._safety
        for name in _FIXED:
            if getattr(safety, name) != getattr(self._safety, name):
                raise ParameterError(f"safety.{name} cannot change; make a new controller for that")
        built = self.protection.barriers(_as_obstacles(obstacles), safety)
        self.reference.barriers, self._safety = [*built, *self._own_barriers], safety


def tube_tracker(
    model: UrdfArm | TwoLinkArm, safety: Safety, drive: Drive, tube: Floats | None = None
) -> BarrierLyapunov:
    """The barrier Lyapunov tracker, by default with a tube that suits the arm's size."""
    levers = _levers(model, safety)
    widths = default_tube(levers) if tube is None else checks.per_joint("tube", tube, len(levers))
    return BarrierLyapunov(widths, drive.period, drive.delay / drive.period)


def _mounted(
    sensor: WristSensor, model: UrdfArm | TwoLinkArm, start: Array, drive: Drive
) -> MountedSensor:
    if isinstance(model, TwoLinkArm):
        raise ParameterError("TwoLinkArm takes no sensor. Give its URDF as a planar UrdfArm.")
    return MountedSensor(sensor, model, start, drive.delay / drive.period)


def _levers(model: UrdfArm | TwoLinkArm, safety: Safety) -> Array:
    if isinstance(model, TwoLinkArm):  # it is tracked in the tool's own coordinates
        return np.ones(2)
    return model.levers(model.hulls if safety.protect == "arm" else model.tool_hull)


def _as_obstacles(given: Iterable[Shape | Obstacle]) -> list[Obstacle]:
    return [
        each if isinstance(each, Obstacle) else Obstacle(each, f"obstacle {index}")
        for index, each in enumerate(checks.items("obstacles", given))
    ]


def _limited_model(
    arm: "str | os.PathLike[str] | UrdfArm | TwoLinkArm",
    tool: str | None,
    safety: Safety,
    limits: Limits,
    drive: Drive,
) -> UrdfArm | TwoLinkArm:
    if isinstance(arm, TwoLinkArm):
        on_joints = any(getattr(limits, name) for name in JOINT_LIMITS)
        if safety.protect == "arm" or drive.is_servo or on_joints:
            raise ParameterError(
                'TwoLinkArm serves only a torque drive, with protect="tool" and no limits on the '
                "joints. Give its URDF as a UrdfArm with planar=True instead."
            )
        return arm
    model = (
        copy(arm) if isinstance(arm, UrdfArm) else UrdfArm(arm, tool, dynamics=not drive.is_servo)
    )
    if limits.joint_speed is not None:
        model.speed_limits = checks.per_joint("joint_speed", limits.joint_speed, model.joints)
    if limits.torque is not None and model.has_dynamics:
        model.torque_limits = checks.per_joint("torque", limits.torque, model.joints)
    if not (model.has_dynamics or drive.is_servo):
        raise ParameterError("a torque drive needs the arm's inertias, which this model lacks")
    return model


def _drive_control(
    model: UrdfArm | TwoLinkArm,
    start: Array,
    drive: Drive,
    rates: RateLimits,
    noise: Noise,
    tracker: Tracker | None,
    mounted: MountedSensor | None,
) -> tuple[DriveControl, Floats | None]:
    """The drive's control law, and the tube that it keeps, if any."""
    if isinstance(model, UrdfArm) and drive.is_servo:
        tube = servo_tube(drive, rates.acceleration, noise)
        return ServoControl(model, start, drive, rates, tube), tube
    delay, estimator = round(drive.delay / drive.period, 9), None
    if isinstance(model, UrdfArm) and (noise.position or noise.velocity):
        estimator = StateEstimator(model, noise, drive.period, delay)
    control = TorqueControl(
        mounted or model, tracker, drive.period, delay, estimator, rates.torque_rate
    )
    return control, getattr(tracker, "tube", None)


def _reference(
    model: UrdfArm | TwoLinkArm,
    start: Array,
    admittance: Admittance,
    rotation: Admittance | None,
    path: Path | None,
    drive: Drive,
    limits: Limits,
    solver: str | Solver,
) -> Reference:
    """With no barriers yet."""
    period, speed = drive.period, limits.tool_speed if limits.enabled else math.inf
    if isinstance(model, TwoLinkArm):
        tool = model.tool_position(start.tolist())
        return Compensator(
            admittance, [], tool, path=path, timestep=period, speed_limit=speed, solver=solver
        )
    return JointCompensator(
        model,
        admittance,
        [],
        start,
        rotation=rotation,
        path=path,
        timestep=period,
        speed_limit=speed,
        solver=solver,
    )
