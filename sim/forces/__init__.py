"""Reads a force log as the sensor's own tool wrote it.

`formats` turns a file into tables of named columns. All that follows is the same for every format:
`columns` and `clock` choose what to read, `samples` reads it, `timeline` and `adjust` turn it into
a `ForceLog`, and `checks` warns of a result that is implausible. `reader` joins these steps.
"""

from sim.forces.checks import check_run_length
from sim.forces.formats import bag_files
from sim.forces.log import ForceLog
from sim.forces.options import ForceOptions
from sim.forces.reader import read_force_file

__all__ = ["ForceLog", "ForceOptions", "bag_files", "check_run_length", "read_force_file"]
