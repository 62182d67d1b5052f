"""Models of the arm, independent of the plant."""

from controllers.collision import Cover
from controllers.models.base import ArmMotion, Model
from controllers.models.two_link import TwoLinkArm
from controllers.models.urdf_arm import UrdfArm

__all__ = ["ArmMotion", "Cover", "Model", "TwoLinkArm", "UrdfArm"]
