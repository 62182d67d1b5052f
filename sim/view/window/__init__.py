"""The interactive window, for a live run and for a replay."""

from collections.abc import Callable
from pathlib import Path

from sim.live import runner_process
from sim.record import Run
from sim.scene import Scene
from sim.view.window.display import has_display, open_window, show, stop_requests
from sim.view.window.live_viewer import LiveViewer
from sim.view.window.replay_viewer import ReplayViewer
from sim.view.window.waiting import Task

__all__ = ["has_display", "play", "replay"]


def play(set_up: Callable[[], Scene], name: str, out: Path, overwrite: bool = False) -> list[Path]:
    """Run the scene from `set_up` in a window until the user leaves; the run folders written.

    The window is open while `set_up` works. The first folder is `out`. A reset or a change of
    scene starts `out`-2, and so on. The physics runs in a spawned process, so a script must call
    this under `if __name__ == "__main__":`. Raises InputError or RunError.
    """
    setting_up = Task(set_up)
    with stop_requests() as stop, runner_process() as runner:
        with open_window(f"pushsafe: {name}") as window:
            scene = setting_up.show(window, stop, interruptible=True)
            viewer = Task(lambda: LiveViewer(runner, scene, name, out, overwrite)).show(
                window, stop
            )
            show(viewer, window, stop)
        runner.finish()
    return viewer.session.folders


def replay(run: Run) -> None:
    """Play the log of `run` until the user leaves. Raises InputError or RunError."""
    reading = Task(lambda: ReplayViewer(run))
    with stop_requests() as stop, open_window("pushsafe") as window:
        show(reading.show(window, stop, interruptible=True), window, stop)
