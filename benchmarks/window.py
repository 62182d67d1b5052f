"""The window's frame rate under a real drag, and the time that a video takes.

    python -m benchmarks.window

It needs Xvfb and xdotool, and starts its own X server.
"""

import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event

from sim import load_scene
from sim.live import LiveRunner, runner_process
from sim.view.window.display import open_window, show
from sim.view.window.live_viewer import LiveViewer
from sim.view.window.viewer import SIZE

ROOT = Path(__file__).resolve().parents[1]
WARM_UP, MEASURED = 2.0, 10.0  # s
MOUSE_RATE = 125  # Hz
# Where the pointer sweeps to and fro [m]: beyond the top wall, and through the ball and the crate.
SWEEPS = {
    "playground": ((-0.25, 0.27, 0.0), (0.25, 0.27, 0.0)),
    "panda": ((0.45, 0.4, 0.5), (0.55, 0.0, 0.2)),
}


@contextmanager
def virtual_display() -> Iterator[str]:
    """An X server on a free display, which a new window fills exactly; the display's name."""
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp"]
    screen = ["-screen", "0", f"{SIZE[0]}x{SIZE[1]}x24"]
    with subprocess.Popen(
        [*command, *screen], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as server:
        try:
            assert server.stdout
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


class Metered(LiveViewer):
    """Has xdotool drag its tool, notes the clocks at each frame, and then quits."""

    def __init__(self, runner: LiveRunner, name: str, out: Path) -> None:
        super().__init__(runner, load_scene(name, {"human.kind": "none"}), name, out, False)
        self.clocks: list[tuple[float, float, float, bool]] = []
        self.mouse: subprocess.Popen[bytes] | None = None
        self._age = 0.0

    def advance(self, elapsed: float) -> float:
        self.mouse = self.mouse or subprocess.Popen(["xdotool", *self._drag_script()])
        played, sample = super().advance(elapsed), self.frame.sample
        self._age += elapsed
        if self._age > WARM_UP:
            held = bool(sample.grip and sample.pushes)
            self.clocks.append((time.perf_counter(), time.process_time(), sample.time, held))
        self.is_open = self._age < WARM_UP + MEASURED
        return played

    def _drag_script(self) -> list[str]:
        camera = self.renderer.camera
        tool, first, last = camera.project([self.frame.sample.tool, *SWEEPS[self.renderer.title]])
        script = f"sleep 0.3 mousemove {tool[0]:.0f} {tool[1]:.0f} mousedown 1"
        for move in range(round((WARM_UP + MEASURED) * MOUSE_RATE)):
            x, y = first + (last - first) * math.sin(0.8 * move / MOUSE_RATE) ** 2
            script += f" sleep {1 / MOUSE_RATE} mousemove {x:.0f} {y:.0f}"
        return f"{script} mouseup 1".split()


def measure_window(name: str, out: Path) -> str:
    with runner_process() as runner, open_window(name) as window:
        viewer = Metered(runner, name, out)
        show(viewer, window, Event())
    if viewer.mouse:
        viewer.mouse.wait()
    first, last, frames = viewer.clocks[0], viewer.clocks[-1], len(viewer.clocks) - 1
    wall, processor, simulated = (after - before for before, after in zip(first[:3], last))
    held = sum(clock[3] for clock in viewer.clocks) / len(viewer.clocks)
    return (
        f"{frames / wall:.1f} frames/s, {simulated / wall:.2f}× real time, "
        f"{1e3 * processor / frames:.1f} ms of CPU a frame, on a barrier {held:.0%} of the time"
    )


def measure_video(folder: Path) -> str:
    command = ["run", "paper_both", "--out", f"{folder}/run", "--video", f"{folder}/video.mp4"]
    started = time.perf_counter()
    subprocess.run([sys.executable, ROOT / "run_sim.py", *command], check=True, capture_output=True)
    return f"{time.perf_counter() - started:.1f} s"


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        with virtual_display() as display:
            os.environ |= {"DISPLAY": display, "SDL_VIDEODRIVER": "x11"}
            for name in SWEEPS:
                result = measure_window(name, Path(scratch) / name)
                print(f"{name} at {SIZE[0]}x{SIZE[1]}: {result}", flush=True)
        print(f"run paper_both --video: {measure_video(Path(scratch))}")


if __name__ == "__main__":
    main()
