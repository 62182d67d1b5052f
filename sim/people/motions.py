"""The built-in motions. Each says what posture a person wants, and `Mover` takes them there."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from controllers import Obstacle
from controllers.vectors import Array, Vec3, add, norm, rotation_matrix, scaled, subtract, vec3
from sim.people.body import ENDS, PARTS, POINTS, assumed_speed
from sim.people.posture import READY, Posture, peering, reaching
from sim.scene.people import Person

_TICK = 0.02  # s between the poses that are worked out; the points move straight in between
_CYCLE = (1.0, 2.0, 1.0, 1.0)  # s, of reaching in or leaning over: in, stay, out and rest
_WALK, _STRIDE, _PACE = 0.9, 0.12, 5.0  # m/s, m and rad/s
_WALKED = 1.5  # m, to either side
_GRASP = 0.11  # m, from the tool to the middle of the fingers that hold it
_FAST, _PATIENCE = 0.1, 0.5  # m/s of the tool that an intruder waits for, and for how long [s]
_AHEAD = 0.45  # m, of the tool, where an intruder first makes for
_HAND = next(part.radius for part in PARTS if part.region == "hand")


class Sight(NamedTuple):
    """What a person sees, in the world frame."""

    time: float  # s
    tool: Vec3  # m
    velocity: Vec3  # m/s, of the tool
    obstacles: Sequence[Obstacle]


class Motion(Protocol):
    def pose(self, sight: Sight) -> Array:
        """(18, 3) m in the world frame. Time never runs backwards."""


@dataclass
class Place:
    """Where a person stands."""

    feet: Array  # (3,) m
    facing: float  # rad

    def __post_init__(self) -> None:
        self._axes = rotation_matrix(0.0, 0.0, self.facing).T

    def to_world(self, points: Array) -> Array:
        return points @ self._axes + self.feet

    def to_own(self, point: Vec3) -> Vec3:
        x, y, z = (self._axes @ (point - self.feet)).tolist()
        return x, y, z


Wish = Callable[[Sight], Posture]


class Mover:
    """Follows a wish as fast as the parts' assumed speeds allow, and no faster."""

    def __init__(self, wish: Wish, person: Person, place: Place, first: Sight) -> None:
        self._wish, self._place, self._posture = wish, place, wish(first)
        self._from = self._to = self._posture.pose()
        self._until, self._steps = 0.0, np.full(len(POINTS), np.inf)  # m in a tick, of each point
        for part, ends in zip(PARTS, ENDS):
            self._steps[ends] = self._steps[ends].clip(max=_TICK * assumed_speed(person, part))

    def pose(self, sight: Sight) -> Array:
        while sight.time >= self._until:
            self._until += _TICK
            self._advance(self._wish(sight._replace(time=self._until)))
        share = (self._until - sight.time) / _TICK
        return self._place.to_world(self._to + share * (self._from - self._to))

    def _advance(self, wanted: Posture) -> None:
        self._from = self._to
        while wanted != self._posture:
            pose = wanted.pose()
            excess = float((np.linalg.norm(pose - self._from, axis=1) / self._steps).max())
            if excess <= 1.0:
                self._posture, self._to = wanted, pose
            else:
                wanted = self._posture.towards(wanted, 0.98 / excess)


def wish_of(person: Person, place: Place, first: Sight, random: np.random.Generator) -> Wish:
    if person.motion == "guide":
        return lambda sight: _guiding(place, sight)
    if person.motion == "intrude":
        return _Intruder(place, person.start, random)
    if person.motion == "walk_past":
        return lambda sight: _walking(max(sight.time - person.start, 0.0))
    if person.motion is None or person.motion == "stand":
        return lambda sight: Posture()
    leans = person.motion == "lean_over"
    short_of_tool = subtract(place.to_own(first.tool), (0.3 if leans else 0.2, 0.0, 0.0))
    target = place.to_own(vec3(person.target)) if person.target else short_of_tool
    rest, goal = (Posture(), peering(target)) if leans else (READY, reaching(target))
    return lambda sight: rest.towards(goal, _there(max(sight.time - person.start, 0.0)))


def _there(time: float) -> float:
    """From 0 to 1 and back, over and over, with the least jerk."""
    going, staying, leaving, _ = _CYCLE
    time %= sum(_CYCLE)
    s = max(min(time / going, 1.0, (going + staying + leaving - time) / leaving), 0.0)
    return s**3 * (10 - 15 * s + 6 * s * s)


def _walking(time: float) -> Posture:
    time = min(time, 2 * _WALKED / _WALK)
    return Posture(x=_WALK * time - _WALKED, stride=_STRIDE * math.sin(_PACE * time))


def _guiding(place: Place, sight: Sight) -> Posture:
    tool = place.to_own(add(sight.tool, sight.velocity, _TICK))
    return reaching(subtract(tool, (_GRASP, 0.0, 0.0)))


class _Intruder:
    """Time and again, waits until the tool is fast, and darts into its way with the head or a hand.
    If it is near an obstacle, they mostly lay a hand on that. They steer, and then keep still."""

    def __init__(self, place: Place, start: float, random: np.random.Generator) -> None:
        self._place, self._random, self._goal = place, random, READY
        self._ready, self._begin, self._still, self._end = start, 0.0, 0.0, 0.0  # s

    def __call__(self, sight: Sight) -> Posture:
        if sight.time >= self._end:
            waited = sight.time - self._ready
            if waited < (0.0 if norm(sight.velocity) > _FAST else _PATIENCE):
                return READY
            self._plan(sight)
        if sight.time < self._still:
            self._goal = self._in_the_way(sight)
        return self._goal

    def _plan(self, sight: Sight) -> None:
        draw = self._random.uniform
        self._begin, self._still = sight.time, sight.time + draw(0.4, 0.8)
        self._end = self._still + draw(0.1, 0.5)
        self._ready = self._end + draw(0.2, 0.5)
        near = any(each.measure(sight.time, sight.tool)[0] < _AHEAD for each in sight.obstacles)
        self._kind = "clamped" if near and draw() < 0.6 else "head" if draw() < 0.8 else "hand"
        self._closest = draw(0.0, 0.2)  # m

    def _in_the_way(self, sight: Sight) -> Posture:
        # A tool that hardly moves is approached from where the person stands.
        back = subtract(vec3(self._place.feet), sight.tool)
        heading = add(sight.velocity, (back[0], back[1], 0.0), 0.03)
        done = (sight.time - self._begin) / (self._still - self._begin)
        ahead = _AHEAD + done * (self._closest - _AHEAD)
        point = add(sight.tool, scaled(heading, 1 / max(norm(heading), 1e-9)), ahead)
        if self._kind == "head":
            return peering(self._place.to_own(point))
        if self._kind == "clamped" and sight.obstacles:
            distance, away = min(each.measure(sight.time, point) for each in sight.obstacles)
            point = add(point, away, _HAND - distance)
        return reaching(self._place.to_own(point))
