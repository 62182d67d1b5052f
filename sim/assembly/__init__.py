"""What is built from a scene: its arm, its walls and obstacles, and its controller."""

from sim.assembly.arm import Arm
from sim.assembly.controller import make_controller
from sim.assembly.stage import Boundary, Stage

__all__ = ["Arm", "Boundary", "Stage", "make_controller"]
