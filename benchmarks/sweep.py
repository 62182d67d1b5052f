"""A whole `sweep` command on one core and on two."""

import statistics
import tempfile

from benchmarks.loop import timed
from benchmarks.timing import judge

_GRID = (
    "--vary",
    "admittance.mass=5,10,15,20,30,40",
    "--vary",
    "admittance.damping=10,20,40,60,80,120",
)
_REPEATS = 3


def _sweep(workers: int) -> float:
    with tempfile.TemporaryDirectory() as out:
        command = ("sweep", "paper_both", *_GRID, "--workers", str(workers), "--out", out)
        return timed("run_sim.py", *command)[0]


def main() -> None:
    # In turns, since a shared machine's speed drifts.
    pairs = [(_sweep(1), _sweep(2)) for _ in range(_REPEATS)]
    for one, two in pairs:
        print(f"        36 runs take {one:.0f} s on one core and {two:.0f} s on two")
    gain = statistics.median(one / two for one, two in pairs)
    judge(f"two cores are {gain:.2f}× as fast as one (target 1.7)", gain >= 1.7)


if __name__ == "__main__":
    main()
