"""The parts for the paper's arm, whose tool alone is planned and tracked."""

from collections.abc import Sequence
from typing import Any, NoReturn

import numpy as np

from controllers.admittance.gains import Admittance
from controllers.drives import DriveControl, TorqueControl
from controllers.errors import ParameterError
from controllers.models import Model, TwoLinkArm
from controllers.protection.obstacle import Obstacle
from controllers.protection.tool import ToolProtection
from controllers.references import Compensator
from controllers.sensing.joint_torques import Split
from controllers.settings import JOINT_LIMITS, PUSH_LIMITS, Drive, Limits, Noise, Safety
from controllers.trackers import Tracker
from controllers.vectors import Array, Floats


class TaskSpace:
    """It has the methods of `JointSpace`."""

    warnings: Sequence[str] = ()

    def __init__(self, model: TwoLinkArm, safety: Safety, limits: Limits, drive: Drive) -> None:
        on_joints = any(getattr(limits, name) for name in JOINT_LIMITS + PUSH_LIMITS)
        if safety.protect == "arm" or drive.is_servo or on_joints:
            raise ParameterError(
                'TwoLinkArm serves only a torque drive, with protect="tool" and no limits on the '
                "joints. Give its URDF as a UrdfArm with planar=True instead."
            )
        self.model, self._safety, self._limits, self._drive = model, safety, limits, drive

    def levers(self) -> Array:
        return np.ones(2)

    def carrier(self) -> NoReturn:
        raise ParameterError("TwoLinkArm cannot carry. Give its URDF as a planar UrdfArm.")

    def load_like(self, other: Model) -> bool:
        return False

    def mount(self, sensor: object, start: Array) -> NoReturn:
        raise ParameterError("TwoLinkArm takes no sensor. Give its URDF as a planar UrdfArm.")

    def split(self, reference: Any, observes: bool) -> Split:
        return self.model.split

    def drive_control(
        self, start: Array, noise: Noise, tracker: Tracker | None, mounted: None
    ) -> tuple[DriveControl, Floats | None]:
        drive = self._drive
        held = self.model if drive.gravity_compensated else None
        control = TorqueControl(self.model, tracker, drive.period, drive.delay_periods, held=held)
        return control, getattr(tracker, "tube", None)

    def protection(
        self, start: Array, obstacles: Sequence[Obstacle], margin: float
    ) -> ToolProtection:
        protection = ToolProtection(self._safety, margin, self._limits.braking or np.inf)
        if self._limits.enabled:
            protection.keep_within(self.model.base, *self.model.reach(self._limits.manipulability))
        return protection

    def reference(
        self, start: Array, admittance: Admittance, rotation: Admittance | None, **options: Any
    ) -> Compensator:
        return Compensator(admittance, [], self.model.tool_position(start.tolist()), **options)
