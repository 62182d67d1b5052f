"""Seeded humans who try to break the safe distance."""

import math
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Sequence

import numpy as np

from controllers.vectors import ZERO, Vec3, add, scaled, subtract, vec3
from sim.assembly import Stage
from sim.scene import Scene

Push = Callable[[float, Vec3], Vec3]
"""The force for the time since a push began, and the tool's position."""


class RandomPushes(ABC):
    """One push after another, each with a random length, direction and strength."""

    def __init__(self, scene: Scene) -> None:
        self._random = np.random.default_rng([scene.seed, 2])
        self._peak, self._axes = scene.human.peak or 0.0, len(scene.axes)
        self._start = self._end = 0.0
        steps = max(round(scene.stress.rise / scene.timestep), 1)
        self._recent, self._sum = deque([ZERO] * steps, steps), ZERO

    def wrench(self, time: float, tool: Vec3, stage: Stage) -> Sequence[float]:
        if time >= self._end:
            length, self._push = self._next(time, tool, stage)
            self._start, self._end = time, time + length
        force, recent = self._push(time - self._start, tool), self._recent
        if len(recent) > 1:  # a moving average spreads every change over `stress.rise`
            self._sum = add(self._sum, subtract(force, recent[0]))
            recent.append(force)
            force = scaled(self._sum, 1 / len(recent))
        return force + ZERO

    @abstractmethod
    def _next(self, time: float, tool: Vec3, stage: Stage) -> tuple[float, Push]:
        """The length [s] of the next push, and its force."""

    def _strength(self) -> float:
        """The full peak in half of the pushes."""
        return self._peak * min(self._random.uniform(0.2, 1.8), 1.0)

    def _force(self) -> Vec3:
        return along(vec3(self._random.standard_normal(self._axes)), self._strength())


def along(direction: Vec3, size: float) -> Vec3:
    return scaled(direction, size / max(math.hypot(*direction), 1e-12))


class Shoves(RandomPushes):
    """Half-sine shoves, with rests between."""

    def _next(self, time: float, tool: Vec3, stage: Stage) -> tuple[float, Push]:
        force, length = self._force(), self._random.uniform(0.05, 0.6)

        def push(elapsed: float, tool: Vec3) -> Vec3:
            return scaled(force, math.sin(math.pi * elapsed / length)) if elapsed < length else ZERO

        return length + self._random.uniform(0.0, 0.3), push


class Steps(RandomPushes):
    """A constant force that jumps to another within one timestep."""

    def _next(self, time: float, tool: Vec3, stage: Stage) -> tuple[float, Push]:
        force = self._force()
        return self._random.uniform(0.2, 1.2), lambda elapsed, tool: force


class Resonance(RandomPushes):
    """A sine at the admittance's natural frequency, or at 1 Hz if it has no spring."""

    def _next(self, time: float, tool: Vec3, stage: Stage) -> tuple[float, Push]:
        admittance, force = stage.scene.admittance, self._force()
        rate = math.sqrt(admittance.stiffness[0] / admittance.mass[0]) or 2 * math.pi
        return 4 * math.pi / rate, lambda elapsed, tool: scaled(force, math.sin(rate * elapsed))


class Turning(RandomPushes):
    """Keeps the full force up, and turns it smoothly to a new direction about once a second."""

    _direction = ZERO

    def _next(self, time: float, tool: Vec3, stage: Stage) -> tuple[float, Push]:
        before, length = self._direction, self._random.uniform(0.5, 1.2)
        self._direction = after = along(self._force(), self._peak)
        turn = subtract(after, before)

        def push(elapsed: float, tool: Vec3) -> Vec3:
            share = min(2 * elapsed / length, 1.0)  # it turns for half of the time
            return add(before, turn, share * share * (3 - 2 * share))

        return length, push


class Adversary(RandomPushes):
    """Aims at the nearest boundary, at the wedge between the nearest two, or takes a run at
    another, steering all the way."""

    def _next(self, time: float, tool: Vec3, stage: Stage) -> tuple[float, Push]:
        length, strength = self._random.uniform(0.3, 1.0), self._strength()
        near = sorted(stage.boundaries, key=lambda boundary: boundary.measure(time, tool)[0])
        if not near:
            force = self._force()
            return length, lambda elapsed, tool: force
        other = near[self._random.integers(len(near))]
        targets = [near[:1], near[:2], [other], [near[0], other]][self._random.integers(4)]
        skew = along(self._force(), 0.1)  # off centre, to make the tool slide

        def push(elapsed: float, tool: Vec3) -> Vec3:
            direction = skew
            for target in targets:
                direction = add(direction, target.measure(time + elapsed, tool)[1], -1.0)
            return along(direction, strength)

        return length, push
