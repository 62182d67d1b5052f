"""Barriers: each turns one kind of constraint into rows that are linear in the acceleration."""

from controllers.barriers.base import ArmBarrier, Barrier, GapBarrier, ToolBarrier
from controllers.barriers.joint_travel import JointTravelBarrier
from controllers.barriers.law import BarrierLaw
from controllers.barriers.links import LinkBarrier, SelfCollisionBarrier
from controllers.barriers.load import LoadBarrier
from controllers.barriers.reach import ReachBarrier
from controllers.barriers.shape import ShapeBarrier
from controllers.barriers.singularity import SingularityBarrier
from controllers.barriers.speed import JointSpeedBarrier
from controllers.barriers.table import Priority, Row, Rows
from controllers.barriers.torque import TorqueBarrier
from controllers.models.base import ToolMotion

__all__ = [
    "ArmBarrier",
    "Barrier",
    "BarrierLaw",
    "GapBarrier",
    "JointSpeedBarrier",
    "JointTravelBarrier",
    "LinkBarrier",
    "LoadBarrier",
    "Priority",
    "ReachBarrier",
    "Row",
    "Rows",
    "SelfCollisionBarrier",
    "ShapeBarrier",
    "SingularityBarrier",
    "ToolBarrier",
    "ToolMotion",
    "TorqueBarrier",
]
