"""Builds the parts of a `SafeController`. The paper's arm differs from all others only here."""

import os

import numpy as np

from controllers.assembly.joint_space import JointSpace
from controllers.assembly.task_space import TaskSpace
from controllers.errors import ParameterError
from controllers.models import TwoLinkArm, UrdfArm
from controllers.models.xacro_file import XacroArgs
from controllers.settings import Drive, Limits, Safety
from controllers.vectors import Floats

__all__ = ["Assembly", "assembly_for"]

Assembly = TaskSpace | JointSpace


def assembly_for(
    arm: "str | os.PathLike[str] | UrdfArm | TwoLinkArm",
    tool: str | None,
    safety: Safety,
    limits: Limits,
    drive: Drive,
    armature: float | Floats | None = None,
    xacro_args: XacroArgs | None = None,
) -> Assembly:
    if xacro_args and isinstance(arm, UrdfArm | TwoLinkArm):
        raise ParameterError("xacro_args are for a file, and this model has been read already")
    if isinstance(arm, TwoLinkArm):
        if np.any(armature):
            raise ParameterError("TwoLinkArm has no rotors. Give its URDF as a planar UrdfArm.")
        return TaskSpace(arm, safety, limits, drive)
    if isinstance(arm, UrdfArm):
        return JointSpace(arm, safety, limits, drive, armature)
    model = UrdfArm(arm, tool, dynamics=drive.needs_inertias, xacro_args=xacro_args)
    parts = JointSpace(model, safety, limits, drive, armature)
    if isinstance(arm, str | os.PathLike):  # or else whoever read the file has seen them
        parts.warnings = model.description.warnings
    return parts
