"""Reads a run folder."""

import json
import math
import sys
from bisect import bisect_right
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from sim.assembly import Stage
from sim.errors import InputError
from sim.files import read_small, refuse_special
from sim.humans.recording import recorded_edits
from sim.record.log import Log, read_log
from sim.record.summary import VERSION, Summary
from sim.scene import load_scene
from sim.scene.confinement import LOG_FILE, SCENE_FILE, SUMMARY_FILE, refuse_link_out


class Run:
    """A finished, interrupted or killed run, opened from its folder. Raises InputError."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        for name in (SCENE_FILE, SUMMARY_FILE, LOG_FILE):
            refuse_special(self.folder / name)
            refuse_link_out(self.folder, self.folder / name)
            if not (self.folder / name).is_file():
                raise InputError(
                    f"{folder} is not a run folder: it has no {name}. `run` and `play` write them."
                )
        self.summary = _read_summary(self.folder / SUMMARY_FILE)
        self.scene = load_scene(self.folder / SCENE_FILE)

    def log(self, max_rows: int | None = None) -> Log:
        """The log, thinned evenly if it has more than `max_rows` rows."""
        every = math.ceil(self.summary.steps / max_rows) if max_rows else 1
        summary, causes = self.summary, [stop.cause for stop in self.summary.stops]
        return read_log(
            self.folder / LOG_FILE, max(every, 1), summary.links, summary.joints, causes
        )

    def stage_at(self, time: float) -> Stage:
        """The scene and its boundaries at `time` [s], after the live edits until then."""
        times, stages = self._stages
        return stages[bisect_right(times, time + self.scene.timestep / 2)]

    @cached_property
    def _stages(self) -> tuple[list[float], list[Stage]]:
        times, stages = [], [Stage.of(self.scene)]
        for time, changes in recorded_edits(self.scene):
            times.append(time)
            # What a sensor saw was where it was seen, and did not glide there.
            stages.append(stages[-1].edited(time, changes, glide=not self.summary.measured))
        return times, stages


def summary_from(data: Any) -> Summary:
    """The summary that parsed JSON holds. Raises ValueError if a figure has the wrong type."""
    summary = _summary_type().validate_python(data)
    if not 0 <= summary.steps <= sys.maxsize:
        raise ValueError("impossible number of steps")
    return summary


@cache
def _summary_type() -> TypeAdapter[Summary]:
    return TypeAdapter(Summary)


def _read_summary(path: Path) -> Summary:
    try:
        data = json.loads(read_small(path))
        if data["version"] > VERSION:
            raise InputError(
                f"{path}: version {data['version']} is a newer run format than this pushsafe "
                f"reads ({VERSION}). Upgrade pushsafe."
            )
        return summary_from(data)
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"{path}: the summary is damaged. `run` makes it anew.") from None
