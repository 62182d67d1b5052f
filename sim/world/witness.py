"""Measures the true arm's clearance. Nothing here reads the controller."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from controllers import ModelError
from controllers.collision import TOOL, Hull
from controllers.protection.exemptions import Exemptions
from controllers.vectors import ZERO, Array
from sim.assembly import Arm, Stage
from sim.errors import RunError
from sim.world.bounds import NOTHING, least_distance, link_ball, link_levers, lower_bounds
from sim.world.plant import Plant
from sim.world.plant_urdf import load_element
from sim.world.scenery import Scenery

EVERYWHERE = 1e8  # m, as far as PyBullet is asked to look: beyond any scene's numbers
_TOOL_SIZE = 0.02  # m; within this of a shape, PyBullet is asked whether the tool touches it
_DISTANCE = itemgetter(8)  # of a pair of closest points
_Solid = tuple[int, int]  # a body and its link, as PyBullet numbers them


@dataclass(slots=True)
class Clearance:
    """True distances less the safe distances [m]; infinite if there is nothing to be near."""

    value: float
    nearest: int  # the boundary's index, or NOTHING
    contact: bool  # with an enforced boundary
    link: str = TOOL  # that is nearest to that boundary
    between_links: float = math.inf
    pair: tuple[str, ...] = ()  # the two links that are nearest to each other


class Gap(NamedTuple):
    boundary: int
    link: str
    clearance: float  # m


class ToolWitness:
    """The clearance of the tool point, or of the ball around it."""

    def __init__(self, plant: Plant, arm: Arm) -> None:
        self._plant, self._scenery = plant, Scenery(plant.client)
        self._tool_link = plant.links[arm.description.tool]

    def watch(self, stage: Stage) -> None:
        self._boundaries, self._radius = stage.boundaries, stage.scene.robot.tool_radius
        self._safe_distance = stage.scene.safety.safe_distance
        self._scenery.arrange(stage.boundaries)
        self._all_fixed = not any(boundary.motion for boundary in stage.boundaries)
        # While the tool stays within `_lead` [m] of `_anchor`, `_nearest` is still the nearest.
        self._anchor, self._lead, self._nearest = self._plant.tool, -math.inf, NOTHING
        self._room = -math.inf  # m, from `_anchor` to that boundary, if it stays where it is

    def measure(self, time: float) -> Clearance:
        least, contact = self._measure_tool(time)
        return Clearance(least - self._radius - self._safe_distance, self._nearest, contact)

    def near(self, time: float, boundaries: Sequence[int], within: float) -> Iterator[Gap]:
        """The clearances from these boundaries that are less than `within` [m]."""
        for index in boundaries:
            distance = self._boundaries[index].measure(time, self._plant.tool)[0]
            if (clearance := distance - self._radius - self._safe_distance) < within:
                yield Gap(index, TOOL, clearance)

    def _measure_tool(self, time: float, wanted: float = math.inf) -> tuple[float, bool]:
        """The tool point's least distance [m], and whether the tool touches anything. A distance
        beyond the `wanted` one may be given as infinite."""
        tool, near = self._plant.tool, self._radius + _TOOL_SIZE
        moved = math.dist(tool, self._anchor)
        if wanted < self._room - moved > near:
            return math.inf, False
        if moved < self._lead:
            least = self._boundaries[self._nearest].shape.probe(tool)[0]
            if least >= near:
                return least, False
        distances = [boundary.measure(time, tool)[0] for boundary in self._boundaries]
        if not distances:
            return math.inf, False
        least, second, *_ = *sorted(distances), math.inf
        self._anchor, self._nearest = tool, distances.index(least)
        if self._all_fixed:
            self._lead, self._room = (second - least) / 2, least
        return least, least < near and any(
            self._touches(index, time, distance - self._radius)
            for index, distance in enumerate(distances)
        )

    def _touches(self, index: int, time: float, distance: float) -> bool:
        if not self._boundaries[index].enforced or distance >= _TOOL_SIZE:
            return False
        plant = self._plant
        body = self._scenery.body(index, time, plant.tool, 1.0)
        return distance <= 0 or bool(
            plant.client.getClosestPoints(plant.body, body, 0, self._tool_link)
        )


class ArmWitness(ToolWitness):
    """The clearance of the tool and of every link but the base's, by PyBullet's closest points.

    It keeps a lower bound on each distance, which falls as the joints move, and asks PyBullet only
    for those that could be the least.
    """

    def __init__(self, plant: Plant, arm: Arm, exemptions: Exemptions) -> None:
        super().__init__(plant, arm)
        self._exemptions = exemptions
        solid = [name for name in self._exemptions.hulls.links if name != TOOL]
        self._parts = Counter(part.link for part in arm.description.collisions)
        self._check_visible(solid, arm)
        bodies = {name: arm.model.link_placement(name)[0] for name in solid}
        levers = {name: link_levers(plant, name, body) for name, body in bodies.items()}
        joints = np.arange(len(plant.joints))
        self._poses = np.array([plant.position] * 2)  # now, and when it last measured

        self._links = [name for name in solid if bodies[name] or name in exemptions.idle]
        self._pairs = [
            (a, b)
            for a, b in combinations(solid, 2)
            if bodies[b] - bodies[a] > 1 and {a, b} not in self._exemptions.hulls.exempt_pairs
        ]
        # Neighbours may touch elsewhere by design, so single elements of theirs are measured.
        hulls = exemptions.hulls
        across = [(hulls.parts[b], hulls.parts[a]) for a, b in hulls.pairs]
        across = [(a, b) for a, b in across if b.body - a.body == 1]
        self._elements = {
            part.element: load_element(plant.client, arm.description, part.element)
            for part in {part.element: part for pair in across for part in pair}.values()
        }
        self._neighbours = dict(enumerate(across, start=len(self._pairs)))
        self._pairs += [(a.link, b.link) for a, b in across]
        # For each joint, the most that each distance can fall per unit of it: links, then pairs.
        pair_levers = [levers[b] * (joints >= bodies[a]) for a, b in self._pairs]
        self._link_levers = np.reshape([levers[name] for name in self._links], (-1, len(joints)))
        self._pair_levers = np.reshape(pair_levers, (-1, len(joints)))
        self._pair_bounds = np.full(len(self._pairs), -math.inf)
        self._solids = {name: (plant.body, index) for name, index in plant.links.items()}

    def watch(self, stage: Stage) -> None:
        super().watch(stage)
        self._self_distance = stage.scene.safety.self_distance
        self._bounds, self._is_watching = np.zeros(0), False  # by boundary, and then by link
        self._fixed: dict[int, _Solid] = {}  # the boundaries whose bodies need no placing

    def measure(self, time: float) -> Clearance:
        self._time, self._poses[0] = time, self._plant.position
        if not self._is_watching:
            self._bounds, self._is_watching = self._first_bounds(time).ravel(), True
        for index, before in self._moving.items():
            self._moving[index] = self._boundaries[index].moved(time).position
            self._bounds_of(index)[:] -= math.dist(before, self._moving[index])
        lowest_pairs, lowest = lower_bounds(
            self._poses, self._pair_bounds, self._pair_levers, self._bounds, self._link_levers
        )
        between, pair = least_distance(self._pair_bounds, lowest_pairs, self._between_links)
        distance, index = least_distance(self._bounds, lowest, self._to_shape)
        least, contact = self._measure_tool(time, distance + self._radius)
        least, nearest, name = least - self._radius, self._nearest, TOOL
        if distance < least:
            least, (nearest, link) = distance, divmod(index, len(self._links))
            contact = contact or (distance <= 0 and self._boundaries[nearest].enforced)
            name = self._links[link]
        between, names = between - self._self_distance, () if pair == NOTHING else self._pairs[pair]
        return Clearance(least - self._safe_distance, nearest, contact, name, between, names)

    def near(self, time: float, boundaries: Sequence[int], within: float) -> Iterator[Gap]:
        yield from super().near(time, boundaries, within)
        if not self._is_watching:
            return
        for index in boundaries:
            bounds = self._bounds_of(index)
            for link, bound in enumerate(bounds.tolist()):
                if bound < self._safe_distance + within:
                    bounds[link] = distance = self._to_shape(index * len(self._links) + link)
                    if (clearance := distance - self._safe_distance) < within:
                        yield Gap(index, self._links[link], clearance)

    def _bounds_of(self, boundary: int) -> Array:
        return self._bounds[boundary * len(self._links) : (boundary + 1) * len(self._links)]

    def _first_bounds(self, time: float) -> Array:
        """(boundaries, links), from a ball around each link. An exempt link is infinitely far."""
        balls = [link_ball(self._plant, name) for name in self._links]
        self._moving = {
            i: each.moved(time).position for i, each in enumerate(self._boundaries) if each.motion
        }
        bounds = np.full((len(self._boundaries), len(balls)), math.inf)
        for row, boundary in zip(bounds, self._boundaries):
            exempt = self._exemptions.links(boundary)
            for index, (center, radius) in enumerate(balls):
                if self._links[index] not in exempt:
                    row[index] = boundary.measure(time, center)[0] - radius
        return bounds

    def _to_shape(self, index: int) -> float:
        boundary, link = divmod(index, len(self._links))
        name = self._links[link]
        other = self._fixed.get(boundary) or self._placed(boundary, name)
        return self._closest(name, self._solids[name], other)

    def _placed(self, boundary: int, name: str) -> _Solid:
        """The boundary's body, ready to be measured from that link."""
        around = link_ball(self._plant, name) if self._scenery.is_endless(boundary) else ()
        solid = self._scenery.body(boundary, self._time, *around), -1
        if not (around or boundary in self._moving):
            self._fixed[boundary] = solid
        return solid

    def _between_links(self, index: int) -> float:
        inner, outer = self._pairs[index]
        if hulls := self._neighbours.get(index):
            return self._closest(outer, self._element(hulls[1]), self._element(hulls[0]))
        return self._closest(outer, self._solids[outer], self._solids[inner])

    def _element(self, hull: Hull) -> _Solid:
        """The body of one collision element, moved to where its link is."""
        client, (arm, link) = self._plant.client, self._solids[hull.link]
        pose = client.getLinkState(arm, link, 0, 1)[4:6] if link >= 0 else (ZERO, (0, 0, 0, 1))
        client.resetBasePositionAndOrientation(self._elements[hull.element], *pose)
        return self._elements[hull.element], -1

    def _closest(self, name: str, own: _Solid, other: _Solid) -> float:
        client = self._plant.client
        points = client.getClosestPoints(own[0], other[0], EVERYWHERE, own[1], other[1])
        distance = min(map(_DISTANCE, points)) if points else math.nan
        if not math.isfinite(distance):
            raise RunError(
                f"PyBullet could not measure a distance of the link '{name}', so this run has no "
                "verdict. Check that link's <collision> elements."
            )
        return distance

    def _check_visible(self, names: list[str], arm: Arm) -> None:
        """Every collision element of every protected link must answer PyBullet's query."""
        plant, client = self._plant, self._plant.client
        ball = client.createCollisionShape(client.GEOM_SPHERE, radius=0.01)
        for name in names:
            (x, y, z), radius = link_ball(self._plant, name)
            seen = client.getClosestPoints(
                plant.body,
                -1,
                EVERYWHERE,
                plant.links[name],
                collisionShapeB=ball,
                collisionShapePositionB=(x, y, z + radius + 0.1),
            )
            if len(seen) < self._parts[name]:
                raise ModelError(
                    f"{arm.description.path}: PyBullet sees {len(seen)} of the {self._parts[name]} "
                    f"<collision> elements of link '{name}', so its clearance cannot be measured. "
                    "Replace them by meshes or boxes, or list the link in safety.exempt_links."
                )
