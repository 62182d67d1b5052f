"""A person's arm: a spring and a damper between the tool and where the person wants it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from controllers.paths import Hold, Path, PathPoint, Waypoints
from controllers.vectors import ZERO, Vec3, add, norm, scaled, subtract, vec3
from sim.assembly import Arm, Stage
from sim.errors import InputError
from sim.scene import Scene

_DAMPING = 15.0  # N·s/m, unless the scene gives one
_FARTHEST = 0.4  # m, of one random move
_PACE = 0.4  # m/s, the most that a random move averages


def spring_force(
    aim: PathPoint, tool: Vec3, velocity: Vec3, stiffness: float, damping: float, strength: float
) -> Vec3:
    """The pull [N] towards `aim` on a tool in that state, of at most `strength` [N]."""
    force = scaled(subtract(aim.position, tool), stiffness)
    force = add(force, subtract(aim.velocity, velocity), damping)
    size = math.hypot(*force)
    return scaled(force, strength / size) if size > strength else force


class GripHuman(ABC):
    """A human whose force depends on how the tool moves. It takes hold wherever the tool is.

    Attributes:
        stiffness: in the last step [N/m].
    """

    def __init__(self, scene: Scene) -> None:
        self._timestep, self._strength = scene.timestep, scene.human.peak or math.inf
        self._stiffnesses = scene.grip_stiffnesses
        self._dampings = scene.human.damping or [_DAMPING]
        self._time, self._tool, self._aim = -math.inf, ZERO, PathPoint(ZERO)
        self.stiffness = self._damping = 0.0

    def wrench(self, time: float, tool: Vec3, stage: Stage) -> Sequence[float]:
        if time - self._time > 1.5 * self._timestep:
            self._take_hold(time, tool)
            self._tool = tool
        velocity = scaled(subtract(tool, self._tool), 1 / self._timestep)
        self._time, self._tool = time, tool
        self._aim, self.stiffness, self._damping = self._intend(time, tool, stage)
        return self.force_on(tool, velocity) + ZERO

    def force_on(self, tool: Vec3, velocity: Vec3) -> Vec3:
        """What the last step's grip would put on a tool in that state [N]."""
        return spring_force(
            self._aim, tool, velocity, self.stiffness, self._damping, self._strength
        )

    def check_timestep(self, stage: Stage, arm: Arm) -> None:
        """Raise InputError if the steps themselves could make this grip shake.

        They do so once K Δt² + 2 c Δt reaches four times the mass. A quarter of that is allowed.
        """
        start = arm.model.at_rest(arm.start)
        moves = start.tool_jacobian[:3]
        lightest = 1 / np.linalg.norm(moves @ np.linalg.solve(start.mass_matrix, moves.T), 2)
        mass = min(lightest, *stage.scene.admittance.mass)
        stiffness, damping = max(self._stiffnesses), max(self._dampings)
        longest = mass / (damping + math.sqrt(damping**2 + stiffness * mass) + 1e-12)
        if self._timestep > longest:
            raise InputError(
                f"human.stiffness: a grip of {stiffness:g} N/m and {damping:g} N·s/m on "
                f"{mass:.3g} kg cannot be simulated at a timestep of {self._timestep:g} s. Use a "
                f"timestep of at most {0.95 * longest:.2g} s, a softer grip or more mass."
            )

    @abstractmethod
    def _take_hold(self, time: float, tool: Vec3) -> None:
        """Go on from here, so that the force starts from zero."""

    @abstractmethod
    def _intend(self, time: float, tool: Vec3, stage: Stage) -> tuple[PathPoint, float, float]:
        """Where the person wants the tool, and the grip's stiffness and damping."""


class ScriptedGrip(GripHuman):
    """Follows the scene's waypoints. Stiffness and damping change evenly between their times."""

    def __init__(self, scene: Scene) -> None:
        table = scene.human
        super().__init__(scene)
        self._times, self._origin = table.times or [0.0], ZERO
        self._path: Path = Waypoints(self._times, table.points) if table.points else Hold(ZERO)

    def _take_hold(self, time: float, tool: Vec3) -> None:
        self._origin = subtract(tool, self._path.at(time).position)

    def _intend(self, time: float, tool: Vec3, stage: Stage) -> tuple[PathPoint, float, float]:
        offset, velocity, _ = self._path.at(time)
        stiffness, damping = (
            float(np.interp(time, self._times, values)) if len(values) > 1 else values[0]
            for values in (self._stiffnesses, self._dampings)
        )
        return PathPoint(add(self._origin, offset), velocity), stiffness, damping


class RandomGrip(GripHuman):
    """Seeded moves, each with a grip of its own. Half of them aim into a wall or an obstacle."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._random, self._axes = np.random.default_rng([scene.seed, 2]), len(scene.axes)

    def _take_hold(self, time: float, tool: Vec3) -> None:
        self._end, self._goal, self._grips = time, tool, [self._draw_grip()]

    def _intend(self, time: float, tool: Vec3, stage: Stage) -> tuple[PathPoint, float, float]:
        if time >= self._end:
            start, self._goal = self._goal, self._draw_goal(time, tool, stage)
            length = max(norm(subtract(self._goal, start)) / _PACE, self._random.uniform(0.4, 1.0))
            self._move = Waypoints([time, time + length], [start, self._goal])
            self._start, self._end = time, time + length + self._random.uniform(0.0, 0.6)
            self._grips = [self._grips[-1], self._draw_grip()]
        share = min((time - self._start) / 0.2, 1.0)  # muscles take a moment to tense
        stiffness, damping = (old + share * (new - old) for old, new in zip(*self._grips))
        return self._move.at(time), stiffness, damping

    def _draw_grip(self) -> tuple[float, float]:
        stiffness = self._random.uniform(min(self._stiffnesses), max(self._stiffnesses))
        return stiffness, self._random.uniform(min(self._dampings), max(self._dampings))

    def _draw_goal(self, time: float, tool: Vec3, stage: Stage) -> Vec3:
        anywhere = vec3(self._random.standard_normal(self._axes))
        if not stage.boundaries or self._random.random() < 0.5:
            return add(tool, anywhere, self._random.uniform(0.0, _FARTHEST / 2) / norm(anywhere))
        near = sorted(boundary.measure(time, tool)[:2] for boundary in stage.boundaries)[:3]
        distance, away = near[self._random.integers(len(near))]
        reach = min(distance + self._random.uniform(0.0, 0.1), _FARTHEST)
        return add(add(tool, away, -reach), anywhere, 0.02)  # off centre, to make the tool slide
