"""Read a force log as the sensor's own tool wrote it."""

from sim.forces.log import ForceLog
from sim.forces.options import ForceOptions
from sim.forces.reader import read_force_file

__all__ = ["ForceLog", "ForceOptions", "read_force_file"]
