"""Measures the true arm's clearance. Nothing here reads the controller."""

import math
from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np

from controllers.vectors import Array
from sim.assembly import Arm, Stage
from sim.world.plant import Plant
from sim.world.scenery import Scenery

_HORIZON = 100.0  # m, as far as PyBullet is asked to look
_TOOL_SIZE = 0.02  # m; within this of a shape, PyBullet is asked whether the tool touches it
NOTHING = -1


class Clearance(NamedTuple):
    """True distance less the safe distance [m]; infinite if there is nothing to be near."""

    value: float
    nearest: int  # the boundary's index, or NOTHING
    contact: bool  # with an enforced boundary
    between_links: float = math.inf


class ToolWitness:
    """The clearance of the tool point, or of the ball around it."""

    def __init__(self, plant: Plant, arm: Arm) -> None:
        self._plant, self._scenery = plant, Scenery(plant.client)
        self._tool_link = plant.links[arm.description.tool]

    def watch(self, stage: Stage) -> None:
        self._boundaries, self._radius = stage.boundaries, stage.scene.robot.tool_radius
        self._safe_distance = stage.scene.safety.safe_distance
        self._scenery.arrange(stage.boundaries)

    def measure(self, time: float) -> Clearance:
        tool = self._plant.tool
        distances = [boundary.measure(time, tool)[0] for boundary in self._boundaries]
        if not distances:
            return Clearance(math.inf, NOTHING, False)
        least = min(distances)
        contact = least < self._radius + _TOOL_SIZE and any(
            self._touches(index, time, distance - self._radius)
            for index, distance in enumerate(distances)
        )
        return Clearance(
            least - self._radius - self._safe_distance, distances.index(least), contact
        )

    def _touches(self, index: int, time: float, distance: float) -> bool:
        if not self._boundaries[index].enforced or distance >= _TOOL_SIZE:
            return False
        plant, body = self._plant, self._scenery.body(index, time)
        return distance <= 0 or bool(
            plant.client.getClosestPoints(plant.body, body, 0, self._tool_link)
        )


class ArmWitness(ToolWitness):
    """The clearance of every moving link, by PyBullet's closest points on the real geometry."""

    def __init__(self, plant: Plant, arm: Arm) -> None:
        super().__init__(plant, arm)
        names = dict.fromkeys(part.link for part in arm.description.collisions)
        bodies = {plant.links[name]: arm.model.link_placement(name)[0] for name in names}
        levers = {link: self._levers(link, body) for link, body in bodies.items()}
        self._links = [link for link, body in bodies.items() if body]
        self._link_levers = np.array([levers[link] for link in self._links])
        self._last_position = np.array(plant.position)

        ordered = combinations(sorted(bodies, key=bodies.__getitem__), 2)
        # Neighbours overlap at their joint by design, as do links that start out touching.
        self._pairs = [
            (a, b) for a, b in ordered if bodies[b] - bodies[a] > 1 and self._between(a, b) > 0
        ]
        joints = np.arange(len(plant.joints))
        self._pair_levers = np.reshape(
            [levers[b] * (joints >= bodies[a]) for a, b in self._pairs], (-1, len(joints))
        )
        self._pair_bounds = np.full(len(self._pairs), -math.inf)

    def watch(self, stage: Stage) -> None:
        super().watch(stage)
        self._self_distance = stage.scene.safety.self_distance
        self._bounds = np.full((len(stage.boundaries), len(self._links)), -math.inf)
        self._moving = {i: (0.0, 0.0, 0.0) for i, b in enumerate(stage.boundaries) if b.motion}

    def measure(self, time: float) -> Clearance:
        position = np.array(self._plant.position)
        turned, self._last_position = np.abs(position - self._last_position), position
        self._pair_bounds -= self._pair_levers.dot(turned)
        between, _ = _least(self._pair_bounds, lambda index: self._between(*self._pairs[index]))
        self._bounds -= self._link_levers.dot(turned)
        for index, before in self._moving.items():
            self._moving[index] = self._boundaries[index].moved(time).position
            self._bounds[index] -= math.dist(before, self._moving[index])

        def query(index: int) -> float:
            boundary, link = divmod(index, len(self._links))
            return self._closest(self._scenery.body(boundary, time), self._links[link], -1)

        distance, index = _least(self._bounds.reshape(-1), query)
        nearest = index // len(self._links)
        contact = distance <= 0 and self._boundaries[nearest].enforced
        links = Clearance(distance - self._safe_distance, nearest, contact)
        worst = min(links, super().measure(time)) if self._radius else links
        return Clearance(*worst[:3], between - self._self_distance)

    def _closest(self, other: int, link: int, other_link: int) -> float:
        plant = self._plant
        points = plant.client.getClosestPoints(plant.body, other, _HORIZON, link, other_link)
        return min([point[8] for point in points], default=_HORIZON)

    def _between(self, first: int, second: int) -> float:
        return self._closest(self._plant.body, first, second)

    def _levers(self, link: int, body: int) -> Array:
        """For each joint, the farthest that any point of the link can move per unit of it."""
        plant, client = self._plant, self._plant.client
        levers = np.zeros(len(plant.joints))
        lower, upper = np.array(client.getAABB(plant.body, link))
        point, length = (lower + upper) / 2, math.dist(lower, upper) / 2
        for index in reversed(range(body)):
            info = client.getJointInfo(plant.body, plant.joints[index])
            origin = client.getLinkState(plant.body, plant.joints[index], 0, 1)[4]
            point, length = origin, length + math.dist(point, origin)
            slides = info[2] == client.JOINT_PRISMATIC
            levers[index] = 1.0 if slides else length
            length += 2 * (info[9] - info[8]) * slides
        return levers


def _least(bounds: Array, query: Callable[[int], float]) -> tuple[float, int]:
    """The exact least of many distances and its index, given a lower bound on each.

    Only a distance whose bound is the lowest is measured, which tightens that bound in place.
    """
    if not len(bounds):
        return math.inf, NOTHING
    measured = set()
    while (index := int(bounds.argmin())) not in measured:
        bounds[index] = query(index)
        measured.add(index)
    return float(bounds[index]), index
