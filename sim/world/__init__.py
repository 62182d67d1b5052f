"""The PyBullet plant, its sensors, and the witnesses that measure its true clearance."""

from sim.world.approaches import Approaches
from sim.world.plant import Plant
from sim.world.sensors import Sensors
from sim.world.witness import ArmWitness, ToolWitness

__all__ = ["Approaches", "ArmWitness", "Plant", "Sensors", "ToolWitness"]
