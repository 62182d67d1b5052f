"""The hand and the live edits of an interactive run: their file formats, and playing them back."""

import json
import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, Generic, TypeVar
from urllib.parse import quote, unquote

from controllers.vectors import ZERO, vec3
from sim.assembly.places import Place
from sim.errors import InputError
from sim.files import complete_lines
from sim.humans.hand import Grip
from sim.scene import Scene
from sim.scene.keys import Data, check_depth, holds, lookup

Event = TypeVar("Event")

HAND_HEADER = "t,fx,fy,fz,x,y,z,vx,vy,vz,tx,ty,tz,stiffness,link,px,py,pz\n"
_HEADERS = [HAND_HEADER.rsplit(",", lacking)[0].rstrip() + "\n" for lacking in (0, 4, 8)]


def hand_line(time: float, grip: Grip) -> str:
    """In full precision, so that playing it back repeats the run to the last bit."""
    values = (*grip.force, *grip.point, *grip.velocity, *grip.torque, grip.stiffness)
    link, point = grip.place or ("", ZERO)
    name = quote(link, safe="").replace("-", "%2D")  # so that it stays one cell, and no formula
    return f"{time:.12g},{','.join(map(repr, values))},{name},{','.join(map(repr, point))}\n"


def edit_line(time: float, changes: Data) -> str:
    return json.dumps({"t": round(time, 9), "set": changes}) + "\n"


def _parse_grip(line: str) -> tuple[float, Grip]:
    cells, place = line.split(","), None
    if len(cells) == HAND_HEADER.count(",") + 1:
        *cells, link, x, y, z = cells
        place = Place(unquote(link), vec3(map(float, (x, y, z)))) if link else None
    time, *values = map(float, cells)
    force, point, velocity = vec3(values[0:3]), vec3(values[3:6]), vec3(values[6:9])
    if len(values) == 9:
        return time, Grip(force, point, velocity)
    if len(values) != 13 or not 0 <= values[12] < math.inf:
        raise ValueError("a grip has nine numbers, or also a torque and a stiffness")
    return time, Grip(force, point, velocity, vec3(values[9:12]), values[12], place)


def _parse_edit(line: str) -> tuple[float, Data]:
    entry = json.loads(line)
    if not isinstance(entry["set"], dict):
        raise TypeError("the changes are a table")
    check_depth(entry["set"])
    return float(entry["t"]), entry["set"]


def _events(
    file: str | None, parse: Callable[[str], tuple[float, Event]]
) -> Iterator[tuple[float, Event]]:
    if file is None:
        return
    try:
        for number, line in enumerate(complete_lines(Path(file)), start=1):
            if line in _HEADERS:
                continue
            try:
                time, event = parse(line)
                if not math.isfinite(time):  # it would hold back every later event
                    raise ValueError("the time is not finite")
            except (InputError, ValueError, KeyError, TypeError, OverflowError, RecursionError):
                raise InputError(
                    f"{file}, line {number}: damaged. Restore it or delete the line."
                ) from None
            yield time, event
    except OSError as error:
        raise InputError(f"{file}: cannot read this recording ({error.strerror}).") from None


def recorded_edits(scene: Scene) -> Iterator[tuple[float, Data]]:
    """The scene's recorded edits with their times, less those to keys that it has overridden."""
    if scene.recording:
        for time, changes in _events(scene.recording.edits, _parse_edit):
            if kept := _without(changes, scene.recording.ignore, scene):
                yield time, kept


def _without(changes: Data, ignored: Sequence[str], scene: Scene) -> Data:
    kept: dict[str, Any] = {}
    for key, value in changes.items():
        if not any(f"{key}.".startswith(f"{pinned}.") for pinned in ignored):
            kept[key] = value
            # An edit of a whole table or list must not undo an override within it.
            for pinned in (name for name in ignored if name.startswith(f"{key}.")):
                parts, data = pinned.split("."), scene.model_dump(mode="json")
                if holds(value, parts[key.count(".") + 1 : -1]) and holds(data, parts):
                    kept[pinned] = lookup(data, parts)
    return kept


class _Track(Generic[Event]):
    """Events read from disk as their time comes."""

    def __init__(self, events: Iterator[tuple[float, Event]]) -> None:
        self._events = events
        self._coming = next(events, None)

    def until(self, time: float) -> list[tuple[float, Event]]:
        due = []
        while self._coming and self._coming[0] <= time:
            due.append(self._coming)
            self._coming = next(self._events, None)
        return due


class Playback:
    """Repeats the recording that a scene names. Times are compared to half a timestep."""

    def __init__(self, scene: Scene) -> None:
        self._slack = scene.timestep / 2
        self._grips = _Track(
            _events(scene.recording.hand if scene.recording else None, _parse_grip)
        )
        self._edits = _Track(recorded_edits(scene))

    def grip(self, time: float) -> Grip | None:
        due = self._grips.until(time + self._slack)
        return due[-1][1] if due else None

    def edits(self, time: float) -> list[Data]:
        return [changes for _, changes in self._edits.until(time + self._slack)]
