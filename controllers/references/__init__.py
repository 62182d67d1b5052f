"""Safe references: the admittance and the ECBF-QP, in task or in joint coordinates."""

from controllers.references.base import Reference, Setpoint
from controllers.references.compensator import Compensator
from controllers.references.joint_compensator import JointCompensator

__all__ = ["Compensator", "JointCompensator", "Reference", "Setpoint"]
