"""Measures how fast the true arm touches people. Nothing here reads the controller, and all
geometry and dynamics are PyBullet's."""

import math
from typing import Any

import numpy as np

from controllers.collision import TOOL
from controllers.people.regions import AT_REST, CLAMP_COSINE, CLAMP_GAP, REGIONS
from controllers.vectors import Array, Vec3, add, cross, dot, norm, scaled, subtract
from sim.assembly import Stage
from sim.errors import InputError, RunError
from sim.people.body import ENDS, PARTS, holds_arm, part_names
from sim.people.touch import Touch
from sim.world.bounds import link_levers
from sim.world.plant import Plant
from sim.world.plant_urdf import TIP
from sim.world.scenery import Scenery
from sim.world.witness import EVERYWHERE

_TOUCHING, _PARTED = 0.001, 0.005  # m; a touch begins below the first gap, and ends at the second
_NEAR = 0.2  # m; a link within this of a part is shown in the log
_SURVEY = 0.02  # s between the looks at such links


class TouchWitness:
    """Keeps a lower bound on the gap of each part and moving link, and measures those near zero.

    Attributes:
        nearest: of the links that are near a part, the one that would touch it hardest.
    """

    def __init__(self, plant: Plant, stage: Stage) -> None:
        self._plant, self._scenery, client = plant, Scenery(plant.client), plant.client
        self._joints = [client.getJointInfo(plant.body, joint) for joint in plant.joints]
        self._bodies = {  # the number of joints that move each link
            name: body
            for name, link in plant.links.items()
            if (body := self._joints_before(link))
            and client.getCollisionShapeData(plant.body, link)
        }
        if not self._bodies:
            raise InputError(
                "people: no moving link has a <collision> element, so no touch can be measured."
            )
        levers = [link_levers(plant, *each) for each in self._bodies.items()]
        if radius := stage.scene.robot.tool_radius:
            self._ball = client.createCollisionShape(client.GEOM_SPHERE, radius=radius)
            self._bodies[TOOL] = len(plant.joints)
            levers.append(link_levers(plant, TIP, len(plant.joints)))
        self._links, self._levers = list(self._bodies), np.array(levers)
        self._names = part_names(stage.scene)
        self._parts = [(person, part) for person in stage.scene.people for part in PARTS]
        self._gaps = np.full((len(self._parts), len(self._links)), -math.inf)
        self._gaps[[holds_arm(*each) for each in self._parts]] = math.inf
        self._touching = np.zeros(self._gaps.shape, bool)
        self._position, self._axes = np.array(plant.position), np.zeros((len(self._parts), 2, 3))
        self._capsules: dict[tuple[float, float], int] = {}
        self._next_survey = 0.0
        self.nearest: Touch | None = None
        self.watch(stage)

    def watch(self, stage: Stage) -> None:
        self._scenery.arrange(stage.boundaries)
        self._boundaries = len(stage.boundaries)

    def measure(self, time: float, poses: Array) -> list[Touch]:
        """The touches that begin in this step, given everybody's pose."""
        position, axes = np.array(self._plant.position), poses[:, ENDS].reshape(-1, 2, 3)
        self._gaps -= self._levers.dot(np.abs(position - self._position))
        self._gaps -= np.sqrt(np.square(axes - self._axes).sum(axis=2).max(axis=1))[:, None]
        self._position, self._axes = position, axes
        if surveys := time >= self._next_survey:
            self._next_survey = time + _SURVEY
        touches = []
        for part, link in np.argwhere(self._gaps < _TOUCHING).tolist():
            gap, point, normal = self._closest(part, link)
            if gap < _TOUCHING and not self._touching[part, link]:
                touches.append(self._judge(time, part, link, point, normal))
            touching = gap < (_PARTED if self._touching[part, link] else _TOUCHING)
            self._touching[part, link] = touching
            # A touch that goes on is looked at again as soon as it could have ended.
            self._gaps[part, link] = _TOUCHING + _PARTED - gap if touching else gap
        if surveys:
            self.nearest = self._survey(time)
        return touches

    def _survey(self, time: float) -> Touch | None:
        near = []
        apart = (self._gaps < _NEAR).any(axis=1) & ~self._touching.any(axis=1)
        for part in np.flatnonzero(apart).tolist():
            gaps, least, found = self._gaps[part], _NEAR, None
            for link in gaps.argsort().tolist():
                if gaps[link] >= least:
                    break
                gaps[link], point, normal = self._closest(part, link)
                if gaps[link] < least:
                    least, found = gaps[link], (link, point, normal)
            if found:
                near.append(self._judge(time, part, *found))
        return max(near, key=lambda touch: (touch.share, -touch.permitted), default=None)

    def _closest(self, part: int, link: int) -> tuple[float, Vec3, Vec3]:
        """The gap [m], the link's nearest point, and the direction from there into the part."""
        plant, (start, end) = self._plant, self._axes[part].tolist()
        capsule = self._capsule(start, end, self._parts[part][1].radius)
        if self._links[link] == TOOL:
            ball = {"collisionShapeA": self._ball, "collisionShapePositionA": plant.tool}
            points = plant.client.getClosestPoints(-1, -1, EVERYWHERE, **ball, **capsule)
        else:
            index = plant.links[self._links[link]]
            points = plant.client.getClosestPoints(plant.body, -1, EVERYWHERE, index, **capsule)
        nearest = min(points, key=lambda point: point[8], default=None)
        if nearest is None or not math.isfinite(nearest[8]):
            raise RunError(
                f"PyBullet could not measure the distance from '{self._links[link]}' to "
                f"{self._names[part]}, so this run has no verdict."
            )
        return nearest[8], nearest[5], scaled(nearest[7], -1.0)

    def _capsule(self, start: Vec3, end: Vec3, radius: float) -> dict[str, Any]:
        """As arguments of PyBullet's query. Its length is rounded, to need only a few shapes."""
        client, (x, y, z) = self._plant.client, subtract(end, start)
        length = norm((x, y, z))
        size = radius, round(length, 3)
        if size not in self._capsules:
            self._capsules[size] = client.createCollisionShape(
                client.GEOM_CAPSULE, radius=radius, height=max(size[1], 1e-6)
            )
        tilt, turn = math.atan2(math.hypot(x, y), z), math.atan2(y, x)
        return {
            "collisionShapeB": self._capsules[size],
            "collisionShapePositionB": add(start, (x, y, z), 0.5),
            "collisionShapeOrientationB": client.getQuaternionFromEuler((0.0, tilt, turn)),
        }

    def _judge(self, time: float, part: int, link: int, point: Vec3, normal: Vec3) -> Touch:
        plant, (person, touched), name = self._plant, self._parts[part], self._links[link]
        row = self._jacobian(self._bodies[name], point, normal)
        mobility = row.dot(np.linalg.solve(plant.mass_matrix(), row))
        clamped = self._is_clamped(time, add(point, normal, touched.radius), touched.radius, normal)
        permitted = REGIONS[touched.region].permitted_speed(1 / max(mobility, 1e-12), clamped)
        if person.rule == "separation":
            permitted = min(permitted, AT_REST)
        speed = float(row.dot(plant.velocity))
        time = round(time, 9)
        return Touch(time, name, self._names[part], touched.region, clamped, speed, permitted)

    def _jacobian(self, body: int, point: Vec3, normal: Vec3) -> Array:
        """(n,): the speed of a body's point along `normal`, per unit of each joint's."""
        plant, client, row = self._plant, self._plant.client, np.zeros(len(self._joints))
        for index, info in enumerate(self._joints[:body]):
            state = client.getLinkState(plant.body, info[0], 0, 1)
            axis = client.rotateVector(state[1], info[13])  # given in the link's inertial frame
            slides = info[2] == client.JOINT_PRISMATIC
            row[index] = dot(normal, axis if slides else cross(axis, subtract(point, state[4])))
        return row

    def _is_clamped(self, time: float, center: Vec3, radius: float, normal: Vec3) -> bool:
        """Whether a ball of the body is near a wall or an obstacle, and is pushed at it."""
        ball, client = self._capsule(center, center, radius), self._plant.client
        return any(
            dot(point[7], normal) > CLAMP_COSINE
            for index in range(self._boundaries)
            for point in client.getClosestPoints(
                self._scenery.body(index, time, center, radius + CLAMP_GAP), -1, CLAMP_GAP, **ball
            )
        )

    def _joints_before(self, link: int) -> int:
        plant = self._plant
        while link >= 0 and link not in plant.joints:
            link = plant.client.getJointInfo(plant.body, link)[16]
        return plant.joints.index(link) + 1 if link >= 0 else 0
