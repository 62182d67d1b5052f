"""Runs a scene from start to end."""

import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from controllers.barriers import Barrier
from sim.errors import RunError
from sim.humans import Human
from sim.record.recorder import Recorder
from sim.record.summary import Summary
from sim.scene import Scene
from sim.simulation import Simulation

_REPORT_EVERY = 250  # steps


def run_scene(
    scene: Scene,
    out: str | Path | None = None,
    *,
    overwrite: bool = False,
    human: Human | None = None,
    barriers: Iterable[Barrier] = (),
) -> Summary:
    """Simulate a scene from start to end.

    Args:
        scene: what to simulate.
        out: the run folder to write, if any.
        overwrite: allows a folder that is not empty.
        human: takes the place of the scene's own.
        barriers: your own, besides the scene's. Neither they nor `human` are saved.
    """
    with Simulation(scene, human, barriers=barriers) as simulation:
        return run_to_end(simulation, Recorder(simulation, Path(out) if out else None, overwrite))


def run_to_end(
    simulation: Simulation, recorder: Recorder, progress: Callable[[int], object] | None = None
) -> Summary:
    """`progress` is told the number of steps done. An error or Ctrl-C leaves a sound folder."""
    started, steps = time.perf_counter(), simulation.scene.steps
    try:
        while simulation.steps < steps:
            for _ in range(min(_REPORT_EVERY, steps - simulation.steps)):
                recorder.add(simulation.step())
            if progress:
                progress(simulation.steps)
    except BaseException:
        with suppress(RunError):
            recorder.finish(time.perf_counter() - started, complete=False)
        raise
    return recorder.finish(time.perf_counter() - started)
