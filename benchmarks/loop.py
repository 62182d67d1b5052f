"""The whole loop with logging, start-up, and long runs."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

from benchmarks.timing import judge
from sim import load_scene, run_scene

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


def main() -> None:
    with tempfile.TemporaryDirectory() as out:
        for name, repeats in (("paper_both", 5), ("realistic", 1), ("panda", 1)):
            runs = [run_scene(load_scene(name), out, overwrite=True) for _ in range(repeats)]
            factor = statistics.median(run.realtime_factor for run in runs)
            if name == "paper_both":
                judge(
                    f"{name} runs at {factor:.1f}× real time, with logging (target 7)", factor >= 7
                )
            else:
                print(f"        {name} runs at {factor:.1f}× real time")

        run = ("run", "paper_both", "--out", out, "--overwrite")
        first = statistics.median(timed("-c", _FIRST_STEP, *run)[0] for _ in range(5))
        judge(f"start to first control step {first:.2f} s (target 1)", first < 1)
        helped = statistics.median(timed("run_sim.py", "--help")[0] for _ in range(5))
        judge(f"--help {helped:.2f} s (target 0.3)", helped < 0.3)

        short, long = (
            _peak_memory("run_sim.py", *run, "--set", f"duration={s}") for s in (60, 600)
        )
        judge(
            f"runs of 60 and 600 s take {short[0]:.0f} and {long[0]:.0f} s, in {short[1]:.0f} and "
            f"{long[1]:.0f} MB",
            long[0] < 11 * short[0] and long[1] < 1.2 * short[1],
        )


if __name__ == "__main__":
    main()
