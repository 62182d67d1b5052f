"""The live window."""

from pathlib import Path

from sim.scene import Scene
from sim.view.live import remote_engine
from sim.view.viewer import show, stop_requests
from sim.view.window.cockpit import Cockpit

__all__ = ["play"]


def play(scene: Scene, name: str, out: Path, overwrite: bool = False) -> list[Path]:
    """Run `scene` in a window until the user leaves; the run folders written.

    The first is `out`. A reset or a change of scene starts `out`-2, and so on. The physics runs
    in a spawned process, so a script must call this under `if __name__ == "__main__":`.
    Raises InputError or RunError.
    """
    with stop_requests() as stop, remote_engine() as engine:
        cockpit = Cockpit(engine, scene, name, out, overwrite)
        show(cockpit, stop)
        engine.finish()
    return cockpit.session.folders
