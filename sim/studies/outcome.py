"""The outcome of one run of a study, and the best of many."""

from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

from controllers import PushsafeError
from sim.record import Summary, run_scene
from sim.scene import Scene

Key = TypeVar("Key")
Outcome = Summary | str
"""A run's summary, or why it failed."""


def attempt(key: Key, scene: Scene, out: Path | None = None) -> tuple[Key, Outcome]:
    try:
        return key, run_scene(scene, out, overwrite=True)
    except PushsafeError as error:
        return key, str(error)
    except Exception as error:  # whatever one run does, the others go on
        return key, f"{type(error).__name__}: {error}"


def best_safe(outcomes: Sequence[Outcome]) -> tuple[int, Summary] | None:
    """Of the safe runs, the one that overrode the person least."""
    safe = [
        (index, outcome)
        for index, outcome in enumerate(outcomes)
        if isinstance(outcome, Summary) and outcome.safe
    ]
    return min(safe, key=lambda run: (run[1].rms_compensation, run[1].rms_jerk), default=None)
