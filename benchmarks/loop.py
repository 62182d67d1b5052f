"""The whole loop with logging, start-up, many obstacles, and long runs."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

import numpy as np

from benchmarks.timing import judge
from sim import change_scene, load_scene, run_scene, save_scene

_FIRST_STEP = """
import os, sim.simulation
from sim.cli import main
step = sim.simulation.Simulation.step
sim.simulation.Simulation.step = lambda self: (step(self), os._exit(0))
main()
"""


def timed(*arguments: str) -> tuple[float, float]:
    """Wall time [s] and peak memory [MB] of Python with these arguments."""
    started = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    _, status, usage = os.wait4(subprocess.Popen([sys.executable, *arguments], **quiet).pid, 0)
    if status:
        raise SystemExit(f"{arguments} failed")
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def _peak_memory(*arguments: str) -> tuple[float, float]:
    """Through a fresh Python, since a child inherits the high-water mark of this one."""
    script = f"from benchmarks.loop import timed; print(*timed(*{arguments!r}))"
    seconds, megabytes = subprocess.check_output([sys.executable, "-c", script]).split()
    return float(seconds), float(megabytes)


def _loops(out: str) -> None:
    for name, target in (
        ("paper_both", 12),
        ("panda", 5),
        ("realistic", 0),
        ("panda_imperfect", 0),
        ("iiwa_servo", 0),
    ):
        runs = [run_scene(load_scene(name), out, overwrite=True) for _ in range(5 if target else 1)]
        factor = statistics.median(run.realtime_factor for run in runs)
        claim = f"{name} runs at {factor:.1f}× real time, with logging"
        judge(f"{claim} (target {target})", factor >= target) if target else print(8 * " " + claim)


def _starts(out: str) -> None:
    for name, target in (("paper_both", 1.0), ("panda", 1.5)):
        run = ("-c", _FIRST_STEP, "run", name, "--out", out, "--overwrite")
        first = statistics.median(timed(*run)[0] for _ in range(5))
        judge(f"{name}: start to first step {first:.2f} s (target {target:g})", first < target)
    helped = statistics.median(timed("run_sim.py", "--help")[0] for _ in range(5))
    judge(f"--help {helped:.2f} s (target 0.3)", helped < 0.3)


def _many_obstacles(out: str) -> None:
    """The whole command, figures included."""
    for name in ("playground", "panda"):
        times = []
        for count in (500, 1000, 2000):
            scene = load_scene(name, {"duration": 0.01})
            centers = np.random.default_rng(0).uniform(1.0, 3.0, (count, len(scene.axes)))
            balls = [{"center": center.tolist(), "radius": 0.02} for center in centers]
            save_scene(change_scene(scene, {"obstacles": balls}), file := f"{out}/many.toml")
            times.append(timed("run_sim.py", "run", file, "--out", f"{out}/many", "--overwrite")[0])
        linear = times[2] < 2.2 * times[1]
        shown = ", ".join(f"{each:.1f}" for each in times)
        judge(
            f"{name}: ten steps among 500, 1000 and 2000 balls {shown} s (target 6)",
            times[2] < 6 and linear,
        )


def _long_runs(out: str) -> None:
    run = ("run_sim.py", "run", "paper_both", "--out", out, "--overwrite")
    short, long = (_peak_memory(*run, "--set", f"duration={s}") for s in (60, 600))
    judge(
        f"runs of 60 and 600 s take {short[0]:.0f} and {long[0]:.0f} s, in {short[1]:.0f} and "
        f"{long[1]:.0f} MB",
        long[0] < 11 * short[0] and long[1] < 1.2 * short[1],
    )


if __name__ == "__main__":
    for part in (_loops, _starts, _many_obstacles, _long_runs):
        with tempfile.TemporaryDirectory() as folder:
            part(folder)
