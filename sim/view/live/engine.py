"""One recorded simulation after another, stepped in real time."""

import math
import time
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from controllers.vectors import Vec3
from sim.assembly import Stage
from sim.errors import RunError
from sim.record import Recorder
from sim.sample import Sample
from sim.scene import Scene, change_scene
from sim.simulation import Simulation
from sim.view.frame import MEMORY, History
from sim.view.live.pacing import Pacer

_BATCH = 0.5  # s of simulated time, the most that a kill loses


class Report(NamedTuple):
    """What has happened since the last report."""

    sample: Sample  # the latest
    history: History | None  # of the new steps, if any
    stage: Stage | None  # if it has changed
    least_clearance: float  # m
    rate: float  # the real-time factor
    lagging: bool


class _Take:
    """One run. It has at least one step, so that its folder always opens."""

    def __init__(self, scene: Scene, folder: Path, overwrite: bool) -> None:
        change_scene(scene, {})  # the first check of an edit is slow, so have it now
        self.simulation = Simulation(scene)
        self.pacer, self.least_clearance = Pacer(scene.timestep), math.inf
        self.unreported: deque[Sample] = deque(maxlen=round(MEMORY / scene.timestep))
        self.reported_stage: Stage | None = None
        try:
            batch = round(_BATCH / scene.timestep)
            self._recorder = Recorder(self.simulation, folder, overwrite, batch)
            self.step()
        except BaseException:
            self.simulation.close()
            raise

    def step(self) -> None:
        self.sample = self.simulation.step()
        self._recorder.add(self.sample)
        self.unreported.append(self.sample)
        self.least_clearance = min(self.least_clearance, self.sample.clearance)

    def finish(self, complete: bool) -> None:
        with self.simulation:
            self._recorder.finish(self.pacer.wall_time or self.simulation.time, complete)


class Engine:
    """Whoever owns it calls `tick` whenever `wait` has passed."""

    def __init__(self) -> None:
        self._current: _Take | None = None

    def start(self, scene: Scene, folder: Path, overwrite: bool = False) -> None:
        """Begin a run, paused. If that fails, the run before it goes on."""
        take = _Take(scene, folder, overwrite)
        before, self._current = self._current, take
        if before:
            before.finish(complete=True)

    def finish(self) -> None:
        take, self._current = self._current, None
        if take:
            take.finish(complete=True)

    def abandon(self) -> None:
        """Keep what can be kept of a run that has failed."""
        take, self._current = self._current, None
        if take:
            with suppress(RunError):
                take.finish(complete=False)

    def set_speed(self, speed: float) -> None:
        """In simulated seconds for each real one; 0 pauses."""
        self._take.pacer.set_speed(speed, time.perf_counter())

    def hold(self, point: Vec3 | None) -> None:
        """Pull the tool towards `point` [m]; None lets go."""
        hand = self._take.simulation.hand
        hand.release() if point is None else hand.pull(point)

    def edit(self, changes: Mapping[str, Any]) -> None:
        self._take.simulation.edit(changes)

    def step(self, count: int = 1) -> None:
        """Take steps at once, whatever the speed."""
        for _ in range(count):
            self._take.step()

    def wait(self) -> float | None:
        """How long until `tick` is due [s]; None if it never is."""
        return self._current.pacer.wait(time.perf_counter()) if self._current else None

    def tick(self) -> None:
        self._take.step()
        self._take.pacer.stepped(time.perf_counter())

    def report(self) -> Report:
        take, stage = self._take, self._take.simulation.stage
        history = History.of_samples(list(take.unreported)) if take.unreported else None
        changed = None if stage is take.reported_stage else stage
        take.unreported.clear()
        take.reported_stage, pacer = stage, take.pacer
        return Report(
            take.sample, history, changed, take.least_clearance, pacer.rate, pacer.lagging
        )

    @property
    def _take(self) -> _Take:
        if self._current is None:
            raise RunError("the simulation is not running.")
        return self._current
