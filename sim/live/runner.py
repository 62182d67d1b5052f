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
from sim.assembly.places import Place
from sim.errors import RunError
from sim.live.pacing import Pacer
from sim.live.pointer import PointerPath
from sim.record import Recorder
from sim.record.history import HISTORY_SPAN, History
from sim.sample import Sample
from sim.scene import Scene, change_scene
from sim.simulation import Simulation

_BATCH = 0.5  # s of simulated time, the most that a kill loses


class Report(NamedTuple):
    """What has happened since the last report."""

    sample: Sample  # the latest
    history: History | None  # of the new steps, if any
    stage: Stage | None  # if it has changed
    least_clearance: float  # m
    rate: float  # the real-time factor
    lagging: bool


class _Run:
    """One run. It has at least one step, so that its folder always opens."""

    def __init__(self, scene: Scene, folder: Path, overwrite: bool) -> None:
        change_scene(scene, {})  # the first check of an edit is slow, so have it now
        self.simulation = Simulation(scene)
        self.pacer, self.least_clearance = Pacer(scene.timestep), math.inf
        self.unreported: deque[Sample] = deque(maxlen=round(HISTORY_SPAN / scene.timestep))
        self.reported_stage: Stage | None = None
        self._pointer: PointerPath | None = None
        self._place: Place | None = None
        try:
            batch = round(_BATCH / scene.timestep)
            self._recorder = Recorder(self.simulation, folder, overwrite, batch)
            self.step()
        except BaseException:
            self.simulation.close()
            raise

    def pull(self, point: Vec3 | None, place: Place | None) -> None:
        if point is None:
            self._pointer = None
            self.simulation.hand.release()
        elif self._pointer and place == self._place:
            self._pointer.move(self.simulation.time, point)
        else:
            self._pointer, self._place = PointerPath(self.simulation.time, point), place

    def step(self) -> None:
        if self._pointer:
            self.simulation.hand.pull(self._pointer.at(self.simulation.time), *self._place or ())
        self.sample = self.simulation.step()
        self._recorder.add(self.sample)
        self.unreported.append(self.sample)
        self.least_clearance = min(self.least_clearance, self.sample.clearance)

    def finish(self, complete: bool) -> None:
        with self.simulation:
            self._recorder.finish(self.pacer.wall_time or self.simulation.time, complete)


class LiveRunner:
    """Steps and records one run at a time. Its owner calls `tick` whenever `wait` has passed."""

    def __init__(self) -> None:
        self._current: _Run | None = None

    def start(self, scene: Scene, folder: Path, overwrite: bool = False) -> None:
        """Begin a run, paused. If that fails, the run before it goes on."""
        run = _Run(scene, folder, overwrite)
        before, self._current = self._current, run
        if before:
            before.finish(complete=True)

    def finish(self) -> None:
        run, self._current = self._current, None
        if run:
            run.finish(complete=True)

    def abandon(self) -> None:
        """Keep what can be kept of a run that has failed."""
        run, self._current = self._current, None
        if run:
            with suppress(RunError):
                run.finish(complete=False)

    def set_speed(self, speed: float) -> None:
        """In simulated seconds for each real one; 0 pauses."""
        self._run.pacer.set_speed(speed, time.perf_counter())

    def pull(self, point: Vec3 | None, place: Place | None = None) -> None:
        """Pull that `place`, or else the tool, towards `point` [m]; None lets go."""
        self._run.pull(point, place)

    def twist(self, torque: Vec3) -> None:
        """Turn the tool with `torque` [N·m], until `pull(None)` lets go."""
        self._run.simulation.hand.twist(torque)

    def edit(self, changes: Mapping[str, Any]) -> None:
        self._run.simulation.edit(changes)

    def step(self, count: int = 1) -> None:
        """Take steps at once, whatever the speed."""
        for _ in range(count):
            self._run.step()

    def wait(self) -> float | None:
        """How long until `tick` is due [s]; None if it never is."""
        return self._current.pacer.wait(time.perf_counter()) if self._current else None

    def tick(self) -> None:
        self._run.step()
        self._run.pacer.stepped(time.perf_counter())

    def report(self) -> Report:
        run, stage = self._run, self._run.simulation.stage
        history = History.of_samples(list(run.unreported)) if run.unreported else None
        changed = None if stage is run.reported_stage else stage
        run.unreported.clear()
        run.reported_stage, pacer = stage, run.pacer
        return Report(run.sample, history, changed, run.least_clearance, pacer.rate, pacer.lagging)

    @property
    def _run(self) -> _Run:
        if self._current is None:
            raise RunError("the simulation is not running.")
        return self._current
