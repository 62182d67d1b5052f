"""Everybody in a scene, placed and in motion."""

import math
from collections.abc import Sequence

import numpy as np

from controllers import Obstacle
from controllers.shapes import Box, HalfSpace
from controllers.vectors import ZERO, Array, Vec3, add, scaled, subtract, vec3
from sim.people.capture import Capture, read_capture
from sim.people.motions import Motion, Mover, Place, Sight, wish_of
from sim.scene import Scene
from sim.scene.people import Person

_BENCH = 0.85  # m, the height of the arm's base above the floor, if the scene does not say
_WORK = (0.4, 0.0, 0.0)  # m, where an arm usually works; people stand around this
_SIDES = (1.57, -1.57, 0.0, 3.14, 0.79, -0.79, 2.36, -2.36)  # rad; the first two hide nothing
_NEAREST, _FARTHEST, _ROOM = 0.8, 1.5, 0.2  # m: from the work, and from an obstacle
_DRAG_SPEED = 0.8  # m/s


class Crowd:
    """Raises InputError for a capture that cannot be played.

    Attributes:
        captures: of those who play one, by their index.
    """

    def __init__(self, scene: Scene, tool: Vec3) -> None:
        self._places: list[Place] = []
        self._motions: list[Motion] = []
        self._last = Sight(0.0, tool, ZERO, ())
        self._goals: dict[int, Array] = {}
        self.captures = {n: read_capture(each) for n, each in enumerate(scene.people) if each.file}
        for index, person in enumerate(scene.people):
            feet = standing_place(scene, index)
            place = Place(np.array(feet), _facing(person, subtract(tool, feet)))
            self._places.append(place)
            if index in self.captures:
                self._motions.append(_Played(self.captures[index], person.start, place))
            else:
                random = np.random.default_rng([scene.seed, 5, index])
                wish = wish_of(person, place, self._last, random)
                self._motions.append(Mover(wish, person, place, self._last))

    def move(self, scene: Scene) -> None:
        """Have those whom an edit has put elsewhere go there."""
        self._goals |= {n: np.array(p.position) for n, p in enumerate(scene.people) if p.position}

    def poses(self, time: float, tool: Vec3, obstacles: Sequence[Obstacle]) -> Array:
        """(people, 18, 3) m, at a `time` [s] that is no earlier than the last."""
        elapsed = time - self._last.time
        velocity = scaled(subtract(tool, self._last.tool), 1 / elapsed) if elapsed else ZERO
        self._last = sight = Sight(time, tool, velocity, obstacles)
        for index, goal in list(self._goals.items()):
            place = self._places[index]
            if (distance := math.dist(goal, place.feet)) <= _DRAG_SPEED * elapsed:
                place.feet = self._goals.pop(index)
            elif elapsed:
                place.feet = place.feet + (goal - place.feet) * (_DRAG_SPEED * elapsed / distance)
        return np.array([motion.pose(sight) for motion in self._motions])


class _Played:
    def __init__(self, capture: Capture, start: float, place: Place) -> None:
        self._capture, self._start, self._place = capture, start, place

    def pose(self, sight: Sight) -> Array:
        return self._place.to_world(self._capture.pose(sight.time - self._start))


def standing_place(scene: Scene, index: int) -> Vec3:
    """Where a person's feet are [m]: as the scene says, or else clear of the bench."""
    if position := scene.people[index].position:
        return vec3(position)
    shapes = [each.build() for each in scene.obstacles]
    shapes += scene.workspace.build().values() if scene.workspace else []
    floors = [s.point[2] for s in shapes if isinstance(s, HalfSpace) and s.normal[2] > 0.99]
    outwards = math.cos(_SIDES[index]), math.sin(_SIDES[index]), 0.0
    for distance in np.arange(_NEAREST, _FARTHEST, 0.05).tolist():
        x, y, _ = point = add(_WORK, outwards, distance)
        if all(shape.probe(point)[0] > _ROOM - 1e-3 for shape in shapes if isinstance(shape, Box)):
            break
    return round(x, 2), round(y, 2), max(floors, default=-_BENCH)


def _facing(person: Person, to_tool: Vec3) -> float:
    if person.facing is not None:
        return person.facing
    return math.atan2(to_tool[1], to_tool[0]) + math.pi / 2 * (person.motion == "walk_past")
