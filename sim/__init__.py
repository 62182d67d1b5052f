"""The simulator: scenes in, run folders out. See docs/api.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sim.assembly import make_controller
    from sim.errors import InputError, RunError
    from sim.flight import FlightRecorder
    from sim.humans import Human
    from sim.record import Log, Run, Summary, run_scene
    from sim.sample import Sample
    from sim.scene import Scene, change_scene, load_scene, save_scene
    from sim.simulation import Simulation

__version__ = "0.3.1"

__all__ = [
    "FlightRecorder",
    "Human",
    "InputError",
    "Log",
    "Run",
    "RunError",
    "Sample",
    "Scene",
    "Simulation",
    "Summary",
    "change_scene",
    "load_scene",
    "make_controller",
    "run_scene",
    "save_scene",
]

_HOMES = (
    "errors",
    "scene",
    "assembly",
    "humans",
    "sample",
    "simulation",
    "record",
    "flight",
)  # the lightest first


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command line answers at once."""
    for home in _HOMES if name in __all__ else ():
        if hasattr(module := import_module(f"sim.{home}"), name):
            return getattr(module, name)
    raise AttributeError(f"module 'sim' has no attribute '{name}'")
