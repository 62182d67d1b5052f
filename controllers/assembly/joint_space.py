"""The parts for any URDF arm, whose joints are planned and tracked."""

from collections.abc import Sequence
from copy import copy
from typing import Any

from controllers import checks
from controllers.admittance.gains import Admittance
from controllers.drives import DriveControl, ServoControl, TorqueControl
from controllers.drives.estimator import StateEstimator
from controllers.drives.rotors import RotorLearner
from controllers.drives.sag import Sag
from controllers.errors import ParameterError
from controllers.models import Model, UrdfArm
from controllers.protection.arm import ArmProtection
from controllers.protection.margin import default_tube, servo_tube
from controllers.protection.obstacle import Obstacle
from controllers.references import JointCompensator
from controllers.sensing.joint_torques import Split
from controllers.sensing.mounted_sensor import MountedSensor
from controllers.sensing.wrist_sensor import WristSensor
from controllers.settings import Drive, Limits, Noise, RateLimits, Safety
from controllers.trackers import FxTISMC, Tracker
from controllers.vectors import Array, Floats

_SMOOTHING = 40.0  # 1/s, at which a rate-limited reference closes on a barrier's bound
_SPARE_DELAY = 3  # cycles; so softened, the default tracker bears one that it was not told of


class JointSpace:
    """Each method takes the (n,) first pose as `start`.

    Attributes:
        model: a copy of the arm, with the limits that were asked for.
        warnings: about its file, which the user has yet to see.
    """

    warnings: Sequence[str] = ()

    def __init__(
        self,
        arm: UrdfArm,
        safety: Safety,
        limits: Limits,
        drive: Drive,
        armature: float | Floats | None = None,
    ) -> None:
        self.model = model = copy(arm)
        self._knows_rotors = armature is not None
        if armature is not None:
            model.armature = armature
        if limits.joint_speed is not None:
            model.speed_limits = checks.per_joint("joint_speed", limits.joint_speed, model.joints)
        if limits.torque is not None and model.has_dynamics:
            model.torque_limits = checks.per_joint("torque", limits.torque, model.joints)
        if drive.needs_inertias and not model.has_dynamics:
            what = "a servo's stiffness" if drive.is_servo else "a torque drive"
            raise ParameterError(f"{what} needs the arm's inertias, which this model lacks")
        self._safety, self._limits, self._drive = safety, limits, drive
        self._rates = RateLimits.of(limits, drive, model.joints)

    def levers(self) -> Array:
        """(n,): the most that a protected point moves per unit of each tracked coordinate."""
        model = self.model
        return model.levers(model.hulls if self._safety.protect == "arm" else model.tool_hull)

    def carrier(self) -> UrdfArm:
        """The model that takes a carried part."""
        return self.model

    def load_like(self, other: Model) -> bool:
        """Carry what `other` has more than this arm, if that can be told."""
        if isinstance(other, UrdfArm):
            self.model.load_like(other, self._safety.protect == "arm")
        return isinstance(other, UrdfArm)

    def mount(self, sensor: WristSensor, start: Array) -> MountedSensor:
        return MountedSensor(sensor, self.model, start, self._drive.delay_periods)

    def split(self, reference: Any, observes: bool) -> Split:
        """Of joint torques, which an observer may have estimated."""
        if observes and not self.model.has_dynamics:
            raise ParameterError(
                'sensing="observer" needs the arm\'s inertias, which this model lacks. Give each '
                "moving link an <inertial>."
            )
        return reference.take_joint_torques()

    def drive_control(
        self, start: Array, noise: Noise, tracker: Tracker | None, mounted: MountedSensor | None
    ) -> tuple[DriveControl, Floats | None]:
        """The drive's control law, and the tube that it keeps, if any."""
        model, drive, rates = self.model, self._drive, self._rates
        held = copy(model) if drive.gravity_compensated else None  # which stays unloaded
        if drive.is_servo:
            tube, sag = servo_tube(drive, rates.acceleration, noise), None
            if drive.stiffness is not None:
                limits = self._limits
                limited = limits.enabled and bool(limits.joint_acceleration or limits.joint_jerk)
                sag = Sag(model, drive.stiffness, held, limited)
                tube = tube + sag.uncertainty()
            return ServoControl(model, start, drive, rates, tube, sag), tube
        model.hold_torques_for(drive.period, start)
        timing, estimator = (drive.period, drive.delay_periods), None
        if noise.position or noise.velocity:
            estimator = StateEstimator(model, noise, *timing)
        tracker = tracker or FxTISMC(None, drive.period, round(drive.delay_periods) + _SPARE_DELAY)
        rotors = (
            None
            if self._knows_rotors
            else RotorLearner(
                model,
                *timing,
                getattr(tracker, "tube", None) or default_tube(self.levers()),
                noise.position,
            )
        )
        control = TorqueControl(
            mounted or model,
            tracker,
            *timing,
            estimator,
            rates.torque_rate,
            noise.position,
            held,
            rotors,
        )
        return control, getattr(tracker, "tube", None)

    def protection(
        self, start: Array, obstacles: Sequence[Obstacle], margin: float
    ) -> ArmProtection:
        return ArmProtection(
            self.model, start, obstacles, self._safety, margin, self._limits, self._drive
        )

    def reference(
        self, start: Array, admittance: Admittance, rotation: Admittance | None, **options: Any
    ) -> JointCompensator:
        """With no barriers yet."""
        reference = JointCompensator(
            self.model, admittance, [], start, rotation=rotation, **options
        )
        reference.giving_way.way_back.speed = self._safety.recovery_speed
        is_stated = self._limits.enabled and bool(self._limits.push or self._limits.push_torque)
        reference.slows_in_conflict = is_stated and not self._drive.is_servo
        if self._rates.any:
            reference.smooth(min(_SMOOTHING, 1 / max(self._drive.lag, 1e-9)))
        return reference
