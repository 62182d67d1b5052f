"""Time and peak memory of loading a long force log in each layout.

    python -m benchmarks.force_loading [--seconds 3600] [LAYOUT ...]

Each log is sampled at 1 kHz, written to a temporary folder and read in a fresh process.
The ROS and RTDE logs carry all 17 digits of each value, as those tools print them.
"""

import argparse
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sim.forces import read_force_file

RATE = 1000
EPOCH = 1_700_000_000
FIELDS = [f"{kind}/{axis}" for kind in ("force", "torque") for axis in "xyz"]
RTDE_FORCE = " ".join(f"actual_TCP_force_{i}" for i in range(6))
# About what RTDE's default recipe holds: seventy measurements, and thirty flags and zeros.
RTDE_OTHERS = " ".join(["-1.5707963267948966"] * 70 + ["0.0"] * 30)


class Format(NamedTuple):
    header: str
    values: Callable[[list[float]], str]
    row: Callable[[int, str], str]
    newline: str = "\n"


def joined(pattern: str, delimiter: str = ",") -> Callable[[list[float]], str]:
    return lambda wrench: delimiter.join(map(pattern.format, wrench))


def nanoseconds(step: int) -> int:
    return (EPOCH * RATE + step) * 10**6


FORMATS = {
    "plain": Format("t,fx,fy,fz,tx,ty,tz\n", joined("{:.4f}"), lambda k, w: f"{k / RATE},{w}\n"),
    "rostopic": Format(
        "%time,field.header.seq,field.header.stamp,field.header.frame_id,"
        + ",".join(f"field.wrench.{name.replace('/', '.')}" for name in FIELDS)
        + "\n",
        joined("{!r}"),
        lambda k, w: f"{nanoseconds(k) + 400_000},{k},{nanoseconds(k)},tool0,{w}\n",
    ),
    "ros2": Format(
        "", joined("{!r}"), lambda k, w: f"{EPOCH + k // RATE},{k % RATE * 10**6},tool0,{w}\n"
    ),
    "plotjuggler": Format(
        "__time,/joint/position," + ",".join(f"/ft/wrench/{name}" for name in FIELDS) + "\n",
        joined("{:.9f}"),
        lambda k, w: f"{EPOCH + k / RATE:.6f},,{w}\n{EPOCH + (k + 0.5) / RATE:.6f},1.57,,,,,,\n",
    ),
    "ati": Format(
        "RDT Sample Rate: 1000\nForce Units: N\nCounts per Unit Force: 1000000.0\n"
        "Torque Units: N-m\nCounts per Unit Torque: 1000000.0\n"
        "Status (hex), RDT Sequence, F/T Sequence, Fx, Fy, Fz, Tx, Ty, Tz, Time\n",
        lambda wrench: ",".join(f'"{value * 1e6:.0f}"' for value in wrench),
        lambda k, w: f"0x00000000,{k + 1},{7 * k},{w},Tue Mar 04 10:15:00 GMT 2025\n",
        "\r\n",
    ),
    "spreadsheet": Format(
        "Push;;;\nTime [ms];Fx [N];Fy [N];Fz [N]\n",
        lambda wrench: joined("{:.4f}", ";")(wrench[:3]).replace(".", ","),
        lambda k, w: f"{k};{w}\n",
        "\r\n",
    ),
    "rtde": Format(
        f"timestamp {RTDE_FORCE}\n", joined("{!r}", " "), lambda k, w: f"{5120 + k / RATE} {w}\n"
    ),
    "rtde-wide": Format(
        f"timestamp {' '.join(f'other_{i}' for i in range(100))} {RTDE_FORCE}\n",
        joined("{!r}", " "),
        lambda k, w: f"{5120 + k / RATE} {RTDE_OTHERS} {w}\n",
        "\r\n",
    ),
}


def write(path: Path, layout: Format, seconds: int) -> None:
    noise = np.random.default_rng(0).normal(0, 10, (RATE, 6))
    values = [layout.values(wrench) for wrench in noise.tolist()]
    with path.open("w", newline=layout.newline) as file:
        file.write(layout.header)
        for second in range(seconds):
            file.write("".join(map(layout.row, range(second * RATE, (second + 1) * RATE), values)))


def load(path: Path) -> tuple[int, float, float, float]:
    """Samples, wall time [s], processor time [s] and the process's peak memory [MB]."""
    wall, processor = time.perf_counter(), time.process_time()
    samples = len(read_force_file(path).times)
    wall, processor = time.perf_counter() - wall, time.process_time() - processor
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return samples, wall, processor, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the loading of long force logs.")
    parser.add_argument("layouts", nargs="*", metavar="LAYOUT", help=", ".join(FORMATS))
    parser.add_argument("--seconds", type=int, default=3600, help="length of each log")
    arguments = parser.parse_args()
    if unknown := set(arguments.layouts) - set(FORMATS):
        parser.error(f"unknown layout {unknown.pop()}; choose from {', '.join(FORMATS)}")

    print(f"{'layout':12} {'file MB':>8} {'samples':>8} {'wall s':>7} {'CPU s':>7} {'peak MB':>8}")
    for name in arguments.layouts or FORMATS:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / f"{name}.csv"
            write(path, FORMATS[name], arguments.seconds)
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                samples, wall, processor, peak = pool.submit(load, path).result()
            size = path.stat().st_size / 1e6
        print(f"{name:12} {size:8.0f} {samples:8} {wall:7.1f} {processor:7.1f} {peak:8.0f}")


if __name__ == "__main__":
    main()
