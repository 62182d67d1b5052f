"""The interactive window, for a live run and for a replay."""

from pathlib import Path

from sim.live import runner_process
from sim.record import Run
from sim.scene import Scene
from sim.view.window.display import has_display, show, stop_requests
from sim.view.window.live_viewer import LiveViewer
from sim.view.window.replay_viewer import ReplayViewer

__all__ = ["has_display", "play", "replay"]


def play(scene: Scene, name: str, out: Path, overwrite: bool = False) -> list[Path]:
    """Run `scene` in a window until the user leaves; the run folders written.

    The first is `out`. A reset or a change of scene starts `out`-2, and so on. The physics runs
    in a spawned process, so a script must call this under `if __name__ == "__main__":`.
    Raises InputError or RunError.
    """
    with stop_requests() as stop, runner_process() as runner:
        viewer = LiveViewer(runner, scene, name, out, overwrite)
        show(viewer, stop)
        runner.finish()
    return viewer.session.folders


def replay(run: Run) -> None:
    """Play the log of `run` until the user leaves. Raises InputError or RunError."""
    viewer = ReplayViewer(run)
    with stop_requests() as stop:
        show(viewer, stop)
