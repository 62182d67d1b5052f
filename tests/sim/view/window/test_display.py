"""The command line's window on an X server of its own, worked by xdotool."""

import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress

import pytest

from benchmarks.window import ROOT, virtual_display
from sim import InputError, Run, load_scene, run_scene
from sim.view.render import Layout, Renderer
from sim.view.window import sliders
from sim.view.window.display import has_display
from sim.view.window.viewer import SIZE
from tests.support import mostly_slow

PATIENCE = 90.0  # s; only a failure ever waits so long


@pytest.fixture(scope="module")
def environment():
    if not (shutil.which("Xvfb") and shutil.which("xdotool")) and not os.environ.get("CI"):
        pytest.skip("needs Xvfb and xdotool")
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("SDL_", "WAYLAND_"))}
    with virtual_display() as display:
        yield inherited | {"DISPLAY": display}


class Desktop:
    """One command at a time, and the run folder through which it is watched."""

    def __init__(self, environment, folder):
        self.environment, self.folder, self.process = environment, folder, None

    def launch(self, *arguments):
        self.process = subprocess.Popen(
            [sys.executable, ROOT / "run_sim.py", *arguments],
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )
        search = f"search --onlyvisible --pid {self.process.pid}"
        window = self.until(lambda: self.xdotool(search), "the window").split()[0]
        self.xdotool(f"windowfocus --sync {window}")

    def play(self, name):
        self.launch("play", name, "--out", self.folder)
        self.camera = Renderer(load_scene(name), name).camera
        self.camera.area = Layout.fit(SIZE, sliders=sliders.HEIGHT).view
        self.until_logged(lambda sample: True, "the first rows")

    def xdotool(self, commands):
        line = ["xdotool", *commands.split()]
        return subprocess.run(line, env=self.environment, capture_output=True, text=True).stdout

    def point(self, x, y, then=""):
        across, down = self.camera.project((x, y, 0.0))
        self.xdotool(f"mousemove {across:.0f} {down:.0f} {then}")

    def until(self, condition, what):
        deadline = time.monotonic() + PATIENCE
        while time.monotonic() < deadline:
            with suppress(InputError):  # the folder is not whole yet
                if found := condition():
                    return found
            assert self.process.poll() is None, self.process.communicate()[0]
            time.sleep(0.1)
        pytest.fail(f"waited in vain for {what}")

    def until_logged(self, condition, what):
        self.until(lambda: condition(Run(self.folder).log(max_rows=200).sample(-1)), what)

    def until_held_by(self, index):
        def held(sample):
            return sample.grip and sample.pushes.get(index, 0) > 5 and sample.clearance < 1e-3

        self.until_logged(held, f"the tool to rest on boundary {index}")

    def ended(self):
        """The exit status. The pipe closes only once the physics' process has gone too."""
        output = self.process.communicate(timeout=PATIENCE)[0]
        assert "Traceback" not in output
        assert "pygame" not in output
        return self.process.returncode


@pytest.fixture
def desktop(environment, tmp_path):
    desktop = Desktop(environment, tmp_path / "run")
    yield desktop
    if desktop.process and desktop.process.poll() is None:
        os.killpg(desktop.process.pid, signal.SIGKILL)
        desktop.process.communicate()


def test_a_drag_into_a_wall_and_an_obstacle_is_safe_and_repeats_exactly(desktop, tmp_path):
    desktop.play("paper_both")
    desktop.point(0.0, -0.03, "mousedown 1")
    desktop.point(0.0, -0.2)
    desktop.until_held_by(2)
    desktop.point(-0.1, 0.1)
    desktop.until_held_by(4)
    desktop.point(0.05, -0.05)  # away, so that the next press cannot be taken for one on the tool
    desktop.until_logged(lambda sample: sample.tool[0] > 0.02, "the tool to follow")
    desktop.xdotool("key space mouseup 1")
    desktop.point(-0.07, 0.07, "mousedown 1")
    desktop.point(-0.1, 0.1, "mouseup 1 key space")
    desktop.until_logged(lambda sample: not sample.grip, "the hand to let go")
    desktop.until((desktop.folder / "edits.jsonl").exists, "the obstacle to move")
    desktop.xdotool("key q")
    assert desktop.ended() == 0

    run = Run(desktop.folder)
    assert run.summary.complete
    assert (run.summary.min_clearance >= 0, run.summary.contacts) == (True, 0)
    moved = run.stage_at(run.summary.duration).scene.obstacles[0]
    assert moved.center == pytest.approx([-0.1, 0.1], abs=2e-3)
    run_scene(load_scene(desktop.folder), tmp_path / "again")
    assert (tmp_path / "again/log.csv").read_bytes() == (desktop.folder / "log.csv").read_bytes()


@pytest.mark.parametrize(
    ("kill", "number", "status"),
    mostly_slow(
        [
            (os.killpg, signal.SIGINT, 0),
            (os.killpg, signal.SIGTERM, 0),
            (os.kill, signal.SIGKILL, -signal.SIGKILL),
        ]
    ),
    ids=["Ctrl-C", "SIGTERM", "the window alone is killed"],
)
def test_a_signal_finishes_the_folder(desktop, kill, number, status):
    desktop.play("playground")
    kill(desktop.process.pid, number)
    assert desktop.ended() == status
    run = Run(desktop.folder)
    assert run.summary.complete
    assert len(run.log()) == run.summary.steps


@pytest.mark.slow
def test_a_killed_sessions_folder_opens_and_replays(desktop):
    desktop.play("playground")
    os.killpg(desktop.process.pid, signal.SIGKILL)
    desktop.ended()
    assert not Run(desktop.folder).summary.complete
    desktop.launch("replay", desktop.folder)
    desktop.xdotool("key p")
    desktop.until((desktop.folder / "screenshot.png").exists, "the screenshot")
    desktop.xdotool("key q")
    assert desktop.ended() == 0


@pytest.mark.parametrize("driver", ["dummy", "offscreen", "no such driver"])
def test_an_invisible_driver_is_no_display(monkeypatch, driver):
    monkeypatch.setenv("SDL_VIDEODRIVER", driver)
    assert not has_display()
