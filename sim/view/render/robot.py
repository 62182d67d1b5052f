"""The robot's shape, and where its bodies are."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from controllers import ModelError
from controllers.models.geometry import Part, Surface
from controllers.vectors import Array, Floats, vec3
from sim.assembly import Arm
from sim.assembly.places import Place
from sim.errors import InputError
from sim.sample import Sample
from sim.scene import Scene
from sim.view.render import palette
from sim.view.render.camera import facing
from sim.view.render.palette import Colour

_DIRECTIONS = 300  # in which a part's farthest points are kept


@dataclass(frozen=True, eq=False)
class BodyPart:
    """A part of a link, in the frame of the rigid body that carries it; body 0 is the base."""

    link: str
    body: int
    surfaces: list[tuple[Array, np.ndarray, Colour]]  # vertices (V, 3) m and triangles (T, 3)

    @cached_property
    def vertices(self) -> Array:
        return np.vstack([vertices for vertices, _, _ in self.surfaces])

    @cached_property
    def extremes(self) -> Array:
        """A few vertices with nearly the part's convex hull, for shadows and framing."""
        directions = np.random.default_rng(0).normal(size=(_DIRECTIONS, 3))
        return self.vertices[np.unique([(self.vertices @ each).argmax() for each in directions])]


@dataclass(frozen=True, eq=False)
class Pose:
    """The arm in one configuration."""

    frames: Array  # (n + 1, 4, 4), of the bodies in the world

    def place(self, body: int, points: Array) -> Array:
        return _transform(self.frames[body], points)

    def localise(self, body: int, points: Array) -> Array:
        """The inverse of `place`."""
        return (points - self.frames[body, :3, 3]) @ self.frames[body, :3, :3]

    @property
    def joints(self) -> Array:
        return self.frames[1:, :3, 3]


class Robot:
    """The scene's arm, as it is drawn. Raises InputError.

    Attributes:
        visuals: the URDF's visual geometry. Collision geometry takes the place of any that is
            missing, and an arm with neither is a stick figure.
        problems: a message for each mesh that could not be read.
        reach: the length of the chain from the first joint to the tool [m].
        start, start_tool: the first pose, and the tool's position in it [m].
    """

    def __init__(self, scene: Scene) -> None:
        try:
            self._arm = arm = Arm(scene, dynamics=False)
            self.start = self.pose(arm.start)
        except ModelError as error:
            raise InputError(str(error)) from None
        self.start_tool = arm.model.at_rest(arm.start).tool_position
        skeleton = np.vstack([self.start.joints, self.start_tool])
        self.reach = max(float(np.linalg.norm(np.diff(skeleton, axis=0), axis=1).sum()), 0.05)
        self.problems: list[str] = []
        links = {part.link for part in arm.description.collisions}
        self._bodies = {link: arm.model.link_placement(link)[0] for link in links}
        visuals = self._read(arm.description.visuals)
        self.visuals = visuals + self._substitutes(visuals) or self._sticks(skeleton)

    def pose(self, position: Floats) -> Pose:
        return Pose(self._arm.model.at_rest(position).frames.reshape(4, -1, 4).transpose(1, 0, 2))

    @cached_property
    def collision_hulls(self) -> list[tuple[int, Array]]:
        """For each collision part, its body and the (V, 3) corners of its convex hull there."""
        hulls = []
        for part in self._arm.description.collisions:
            body, pose = self._arm.model.link_placement(part.link)
            with suppress(ModelError):  # a scene that does not measure the links never read it
                hulls.append((body, _transform(pose, part.hull_vertices())))
        return hulls

    def place_on(self, part: BodyPart, pose: Pose, point: Array) -> Place:
        """Of a world `point` [m] on a part that a joint moves. A stick takes its body's link."""
        placement = self._arm.model.link_placement
        links = (link for link in self._arm.places.links if placement(link)[0] == part.body)
        link = part.link or next(links)
        frame = placement(link)[1]
        local = (pose.localise(part.body, point) - frame[:3, 3]).dot(frame[:3, :3])
        return Place(link, vec3(local))

    def is_beyond_wrist(self, link: str) -> bool:
        return link in self._arm.places.beyond_wrist

    def held_parts(self, sample: Sample) -> set[BodyPart]:
        """The parts of the links that a barrier holds back; for a link with none, of its body."""
        held: set[BodyPart] = set()
        for link in self._bodies.keys() & sample.held_links:  # the tool point is no link
            body = self._bodies[link]
            own = [part for part in self.visuals if part.link == link]
            held.update(own or (part for part in self.visuals if part.body == body))
        return held

    def _read(self, parts: Iterable[Part]) -> list[BodyPart]:
        """Those of `parts` that can be read."""
        found = []
        for part in parts:
            body, pose = self._arm.model.link_placement(part.link)
            try:
                found.append(_body_part(part, body, pose))
            except ModelError as error:
                self.problems.append(str(error))
        return found

    def _substitutes(self, visuals: list[BodyPart]) -> list[BodyPart]:
        """The collision parts of links that lost a visual, and of bodies that have none at all.

        Many URDFs keep coarse collision shapes in extra links, which would hide the real ones.
        """
        description = self._arm.description
        links = description.xml(without=()).findall("link")
        lost = Counter({link.get("name", ""): len(link.findall("visual")) for link in links})
        lost.subtract(part.link for part in visuals)
        seen = {part.body for part in visuals}
        return self._read(
            part
            for part in description.collisions
            if lost[part.link] > 0 or self._bodies[part.link] not in seen
        )

    def _sticks(self, skeleton: Array) -> list[BodyPart]:
        sticks = []
        for body, (start, end) in enumerate(pairwise(skeleton), start=1):
            length, pose = float(np.linalg.norm(end - start)), np.eye(4)
            pose[:3, :3] = facing(end - start).T if length else np.eye(3)
            pose[:3, 3] = (start + end) / 2
            stick = Part("", pose, "capsule", (0.02 * self.reach, length))
            sticks.append(_body_part(stick, body, np.linalg.inv(self.start.frames[body])))
        return sticks


def _body_part(part: Part, body: int, pose: Array) -> BodyPart:
    """`pose` (4, 4) is that of the part's link in the body. Raises ModelError."""
    surfaces = part.surfaces()
    urdf_wins = _is_unpainted(surfaces) and part.color and min(part.color[:3]) < 1  # not white
    coloured = []
    for vertices, triangles, own in surfaces:
        color = part.color if urdf_wins else own or part.color
        coloured.append(
            (_transform(pose, vertices), triangles, _rgb(color) if color else palette.LINK)
        )
    return BodyPart(part.link, body, coloured)


def _is_unpainted(surfaces: list[Surface]) -> bool:
    """Whether a mesh is all one light grey, as exporters leave it when nobody chose a colour."""
    color = surfaces[0].color if len(surfaces) == 1 else None
    return color is not None and min(color[:3]) > 0.35 and max(color[:3]) - min(color[:3]) < 0.02


def _rgb(color: tuple[float, ...]) -> Colour:
    red, green, blue = (round(255 * min(max(share, 0.0), 1.0)) for share in color[:3])
    return red, green, blue


def _transform(pose: Array, points: Array) -> Array:
    return points @ pose[:3, :3].T + pose[:3, 3]
