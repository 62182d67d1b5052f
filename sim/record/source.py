"""What a record needs to know of whatever gives the samples."""

from typing import Protocol

from controllers.protection.exemptions import Exemptions
from sim.assembly import Arm, Stage
from sim.scene import Scene


class Source(Protocol):
    """A simulation, or a real loop whose joints are `measured`. See `Simulation` for the rest."""

    measured: bool
    scene: Scene
    stage: Stage
    arm: Arm
    steps: int
    margin: float
    exemptions: Exemptions | None

    @property
    def approached(self) -> list[str]:
        """The names of the walls and obstacles that the arm came near. It grows with the run."""
