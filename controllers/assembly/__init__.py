"""Builds the parts of a `SafeController`. The paper's arm differs from all others only here."""

import os

from controllers.assembly.joint_space import JointSpace
from controllers.assembly.task_space import TaskSpace
from controllers.models import TwoLinkArm, UrdfArm
from controllers.settings import Drive, Limits, Safety

__all__ = ["Assembly", "assembly_for"]

Assembly = TaskSpace | JointSpace


def assembly_for(
    arm: "str | os.PathLike[str] | UrdfArm | TwoLinkArm",
    tool: str | None,
    safety: Safety,
    limits: Limits,
    drive: Drive,
) -> Assembly:
    if isinstance(arm, TwoLinkArm):
        return TaskSpace(arm, safety, limits, drive)
    model = arm if isinstance(arm, UrdfArm) else UrdfArm(arm, tool, dynamics=not drive.is_servo)
    return JointSpace(model, safety, limits, drive)
