"""The simulated tracker, which tells the controller where people were a moment ago."""

from collections import deque
from collections.abc import Sequence

from controllers.people import BodyPart
from controllers.vectors import Array
from sim.people.body import ENDS, PARTS, holds_arm, part_names
from sim.scene import Scene

_MISSED = 3  # readings in a row, that a tracker may miss


def body_parts(scene: Scene) -> list[BodyPart]:
    """Those that the controller is to protect."""
    names = iter(part_names(scene))
    parts = [
        BodyPart(
            next(names),
            part.region,
            part.radius,
            rule=person.rule,
            speed=person.speed,
            timeout=max((_MISSED + 0.5) / person.rate, 0.25),
            holding=holds_arm(person, part),
        )
        for person in scene.people
        for part in PARTS
    ]
    return [part for index, part in enumerate(parts) if scene.people[index // len(PARTS)].enforce]


class Tracker:
    """Updates `parts`, which come from `body_parts`, at each person's rate and latency."""

    def __init__(self, scene: Scene, parts: Sequence[BodyPart]) -> None:
        self._people = {n: person for n, person in enumerate(scene.people) if person.enforce}
        count = len(PARTS)
        self._parts = {n: parts[k * count : (k + 1) * count] for k, n in enumerate(self._people)}
        self._next = dict.fromkeys(self._people, 0.0)
        self._underway: dict[int, deque[tuple[float, Array]]] = {n: deque() for n in self._people}

    def watch(self, time: float, poses: Array) -> None:
        """Call this before each control step, with everybody's true pose."""
        for index, person in self._people.items():
            underway = self._underway[index]
            if not self._next[index]:  # they stood so before the run began
                underway.append((time - person.latency, poses[index]))
            if time >= self._next[index] - 1e-9:
                self._next[index] += 1 / person.rate
                underway.append((time, poses[index]))
            while underway and time - underway[0][0] >= person.latency - 1e-9:
                taken, pose = underway.popleft()
                for part, (start, end) in zip(self._parts[index], pose[ENDS].tolist()):
                    part.update(start, end, time - taken)
