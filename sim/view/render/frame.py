"""What one frame shows, whether it comes from a live simulation or from a log."""

from dataclasses import dataclass

import numpy as np

from sim.assembly import Stage
from sim.record import Run
from sim.record.history import History
from sim.sample import Sample

LEAST_FORCE_RANGE = 2.0  # N
MAX_ROWS = 500_000  # a longer log is thinned evenly


@dataclass(frozen=True)
class Frame:
    sample: Sample
    stage: Stage
    history: History  # ends with the sample
    least_clearance: float  # m, since the start
    force_range: float  # N, drawn as an arrow of full length
    speed_text: str = ""  # simulated against real time, in words; a video has none
    lagging: bool = False


class RecordedFrames:
    """A recorded run, as frames at any time.

    Attributes:
        duration: of the log [s].
        force_range: the force of a full arrow [N]. Runs shown together should share it.
    """

    def __init__(self, run: Run) -> None:
        self.run, self.log = run, run.log(MAX_ROWS)
        self.history = History.of_log(self.log)
        times, summary = self.history.times, run.summary
        self.interval = float(times[1] - times[0]) if len(times) > 1 else run.scene.timestep
        self.duration = max(summary.duration, float(times[-1]) + run.scene.timestep)
        human, compensation, _ = self.history.forces.T
        # The spike with which a barrier stops a fast tool would dwarf every other arrow.
        steady = float(np.percentile(compensation, 90))
        self.force_range = max(float(human.max()), steady, LEAST_FORCE_RANGE)
        self._least = np.minimum.accumulate(self.history.clearance)
        if summary.min_clearance is not None:  # thinning may have dropped the worst row
            after = times >= (summary.min_clearance_time or 0.0)
            self._least[after] = np.minimum(self._least[after], summary.min_clearance)

    def frame(self, time: float) -> Frame:
        """The frame of the row nearest to `time` [s]."""
        row = min(max(round(time / self.interval), 0), len(self.log) - 1)
        sample = self.log.sample(row)
        stage, least = self.run.stage_at(sample.time), float(self._least[row])
        return Frame(sample, stage, self.history.until(row), least, self.force_range)

    def overview(self, count: int = 120) -> list[Sample]:
        """Samples from all over the run, for a camera to keep in view."""
        return [self.log.sample(row) for row in np.linspace(0, len(self.log) - 1, count, dtype=int)]
