"""A whole `sweep` command on one core and on two."""

import tempfile

from benchmarks.loop import timed
from benchmarks.timing import judge

_GRID = (
    "--vary",
    "admittance.mass=5,10,15,20,30,40",
    "--vary",
    "admittance.damping=10,20,40,60,80,120",
)


def main() -> None:
    seconds = []
    for workers in ("1", "2"):
        with tempfile.TemporaryDirectory() as out:
            command = ("sweep", "paper_both", *_GRID, "--workers", workers, "--out", out)
            seconds.append(timed("run_sim.py", *command)[0])
    gain = seconds[0] / seconds[1]
    judge(
        f"36 runs take {seconds[0]:.0f} s on one core and {seconds[1]:.0f} s on two: "
        f"{gain:.2f}× (target 1.7)",
        gain >= 1.7,
    )
