"""Which walls and obstacles the arm has come near, and so has put to the test."""

from sim.assembly import Stage
from sim.world.witness import ToolWitness

NEAR = 0.02  # m, beyond the safe distance and the margin
_MOVED = 0.002  # m
_INTERVAL = 0.02  # s


class Approaches:
    """A link that always keeps the same distance, like a turret over its table, does not count.

    Attributes:
        names: of the boundaries that were approached so far.
        due: the time for the next `look` [s].
    """

    def __init__(self, witness: ToolWitness, margin: float) -> None:
        self._witness, self._within, self.due = witness, margin + NEAR, 0.0
        self._at_start: dict[tuple[str, str], float] | None = None
        self.names: list[str] = []

    def look(self, time: float, stage: Stage) -> None:
        """Call it after the witness has measured at `time`."""
        self.due, known = time + _INTERVAL, set(self.names)
        others = [index for index, each in enumerate(stage.boundaries) if each.name not in known]
        gaps = {
            (stage.boundaries[gap.boundary].name, gap.link): gap.clearance
            for gap in self._witness.near(time, others, self._within)
        }
        if self._at_start is None:
            self._at_start = gaps
        self.names += dict.fromkeys(
            name
            for (name, link), gap in gaps.items()
            if gap < 0 or abs(gap - self._at_start.get((name, link), self._within)) > _MOVED
        )
