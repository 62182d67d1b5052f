"""Timing and reporting."""

import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from controllers.vectors import Array
from sim import Scene, Simulation

_TURN = 250  # calls


def measurements(scene: Scene) -> list[tuple]:
    """What a controller is handed in each step of the scene."""
    with Simulation(scene) as simulation:
        samples = [simulation.step() for _ in range(scene.steps)]
    return [(sample.position, sample.velocity, sample.wrench) for sample in samples]


def race(contenders: dict[str, tuple[Callable[..., Any], Sequence[tuple]]]) -> dict[str, Array]:
    """The time of each call [µs]. Contenders take turns, so a busy spell hits them all alike."""
    times: dict[str, list[int]] = {name: [] for name in contenders}
    longest = max(len(inputs) for _, inputs in contenders.values())
    turns = -(-longest // _TURN)
    for turn in range(turns):
        for name, (function, inputs) in contenders.items():
            first, last = (len(inputs) * edge // turns for edge in (turn, turn + 1))
            for arguments in inputs[first:last]:
                started = time.perf_counter_ns()
                function(*arguments)
                times[name].append(time.perf_counter_ns() - started)
    return {name: np.array(values) / 1e3 for name, values in times.items()}


def show(name: str, times: Array) -> None:
    print(f"{name:58} median {np.median(times):7.1f} µs, 99th {np.percentile(times, 99):7.1f} µs")


def judge(claim: str, met: bool) -> None:
    print(f"{'met   ' if met else 'MISSED'}  {claim}", flush=True)
