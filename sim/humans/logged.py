"""A force replayed from a sensor's log."""

from collections.abc import Sequence
from pathlib import Path

from controllers.vectors import Vec3
from sim.assembly import Stage
from sim.forces import read_force_file
from sim.scene.tables import ForceFile


class LoggedHuman:
    def __init__(self, source: ForceFile) -> None:
        self.log = read_force_file(Path(source.file), source)

    def wrench(self, time: float, tool: Vec3, stage: Stage) -> Sequence[float]:
        return self.log.at(time)
