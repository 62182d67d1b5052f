"""Barriers: each turns one kind of constraint into rows that are linear in the acceleration."""

from controllers.barriers.base import ArmBarrier, Priority, Row, Rows, ToolBarrier, ToolMotion
from controllers.barriers.gaps import GapBarrier
from controllers.barriers.joint_travel import JointTravelBarrier
from controllers.barriers.law import BarrierLaw
from controllers.barriers.links import LinkBarrier, SelfCollisionBarrier
from controllers.barriers.load import LoadBarrier
from controllers.barriers.reach import ReachBarrier
from controllers.barriers.shape import ShapeBarrier
from controllers.barriers.singularity import SingularityBarrier
from controllers.barriers.speed import JointSpeedBarrier
from controllers.barriers.torque import TorqueBarrier

__all__ = [
    "ArmBarrier",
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
