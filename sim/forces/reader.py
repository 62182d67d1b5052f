"""From a file to a force log."""

from pathlib import Path

from sim.errors import InputError
from sim.forces.log import ForceLog
from sim.forces.options import ForceOptions


def read_force_file(path: Path, options: ForceOptions = ForceOptions()) -> ForceLog:  # noqa: B008
    raise InputError(f"{path}: no layout is known.")
