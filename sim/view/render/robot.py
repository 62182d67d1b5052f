"""The robot's shape, and where its bodies are."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from controllers import ModelError
from controllers.models.geometry import Part
from controllers.vectors import Array, Floats
from sim.assembly import Arm
from sim.errors import InputError
from sim.scene import Scene
from sim.view.render import palette
from sim.view.render.camera import facing
from sim.view.render.wavefront import read_coloured


class BodyMesh(NamedTuple):
    """A mesh in the frame of the body that carries it; body 0 is the base."""

    body: int
    vertices: Array  # (V, 3) m
    triangles: np.ndarray  # (T, 3)
    colours: np.ndarray  # (T, 3), RGB from 0 to 255


@dataclass(frozen=True, eq=False)
class Pose:
    """The arm in one configuration."""

    frames: Array  # (n + 1, 4, 4), of the bodies in the world

    def place(self, body: int, points: Array) -> Array:
        return points @ self.frames[body, :3, :3].T + self.frames[body, :3, 3]

    def localise(self, body: int, points: Array) -> Array:
        """The inverse of `place`."""
        return (points - self.frames[body, :3, 3]) @ self.frames[body, :3, :3]

    @property
    def joints(self) -> Array:
        return self.frames[1:, :3, 3]


class Robot:
    """The URDF's visual geometry; failing that its collision geometry, or else a stick figure."""

    def __init__(self, scene: Scene) -> None:
        try:
            self._arm = arm = Arm(scene)
            self.start = self.pose(arm.start)
        except ModelError as error:
            raise InputError(str(error)) from None
        self.start_tool = arm.model.at_rest(arm.start).tool_position
        skeleton = np.vstack([self.start.joints, self.start_tool])
        self.reach = max(float(np.linalg.norm(np.diff(skeleton, axis=0), axis=1).sum()), 0.05)
        self.meshes = self._read(arm.description.visuals) or self._read(arm.description.collisions)
        self.meshes = self.meshes or self._sticks(skeleton)

    def pose(self, position: Floats) -> Pose:
        return Pose(self._arm.model.at_rest(position).frames.reshape(4, -1, 4).transpose(1, 0, 2))

    def cover(self, pose: Pose) -> tuple[Array, Array]:
        """The centres (P, 3) and radii of the covering spheres. Raises ModelError."""
        cover = self._arm.cover
        return (np.hstack(list(pose.frames))[:3] @ cover.placing).T, cover.radii

    def _read(self, parts: tuple[Part, ...]) -> list[BodyMesh]:
        meshes = []
        for part in parts:
            try:
                vertices, triangles, colours = _coloured_mesh(part)
            except ModelError:  # it is only for show
                continue
            body, pose = self._arm.model.link_placement(part.link)
            meshes.append(
                BodyMesh(body, vertices @ pose[:3, :3].T + pose[:3, 3], triangles, colours)
            )
        return [mesh for mesh in meshes if len(mesh.triangles)]

    def _sticks(self, skeleton: Array) -> list[BodyMesh]:
        meshes = []
        for body, (start, end) in enumerate(pairwise(skeleton), start=1):
            length, pose = float(np.linalg.norm(end - start)), np.eye(4)
            pose[:3, :3] = facing(end - start).T if length else np.eye(3)
            pose[:3, 3] = (start + end) / 2
            local = np.linalg.solve(self.start.frames[body], pose).astype(float)
            stick = Part("", local, "capsule", (0.02 * self.reach, length))
            meshes.append(BodyMesh(body, *_coloured_mesh(stick)))
        return meshes


def _coloured_mesh(part: Part) -> tuple[Array, np.ndarray, np.ndarray]:
    """A URDF that leaves a part white, or says nothing, lets the mesh's own colours show."""
    plain = part.color is None or min(part.color[:3]) == 1.0
    if plain and (coloured := read_coloured(part)):
        return coloured
    vertices, triangles = part.mesh()
    colour = np.multiply(part.color[:3], 255) if part.color else np.array(palette.LINK)
    return vertices, triangles, np.tile(colour.clip(0, 255).astype(int), (len(triangles), 1))
