"""The visual and collision geometry of a URDF's links."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from controllers.errors import ModelError
from controllers.vectors import Array

_SIDES = 20  # of the polygons that stand in for circles


@dataclass(frozen=True, eq=False)
class Part:
    """One <visual> or <collision> element.

    `size` holds a box's edges, a sphere's radius, a cylinder's or capsule's radius and length,
    or a mesh's scale.
    """

    link: str
    pose: Array  # (4, 4), in the link's frame
    kind: str
    size: tuple[float, ...]
    file: Path | None = None
    color: tuple[float, ...] | None = None  # RGBA, 0 to 1

    def mesh(self) -> tuple[Array, np.ndarray]:
        """Vertices (V, 3) in the link's frame and outward-wound triangles (T, 3).

        The mesh of a round primitive contains the primitive.
        """
        if self.file is not None:
            vertices, triangles = _load_mesh(self.file)
            vertices = vertices * self.size
            triangles = triangles if math.prod(self.size) > 0 else triangles[:, ::-1]
        elif self.kind == "box":
            vertices, triangles = _revolve([(0.5, -0.5), (0.5, 0.5)], sides=4)
            vertices = vertices * self.size
        else:
            vertices, triangles = _revolve(self._profile(), _SIDES)
        return vertices @ self.pose[:3, :3].T + self.pose[:3, 3], triangles

    def _profile(self) -> list[tuple[float, float]]:
        """(radius, height) from the bottom up."""
        radius, half = self.size[0], 0.0 if self.kind == "sphere" else self.size[1] / 2
        if self.kind == "cylinder":
            return [(radius, -half), (radius, half)]
        step = 2 * math.pi / _SIDES
        radius /= math.cos(step / 2)
        angles = -math.pi / 2 + step * (np.arange(_SIDES // 2) + 0.5)
        return [
            (radius * math.cos(a), radius * math.sin(a) + math.copysign(half, a)) for a in angles
        ]


def _revolve(profile: list[tuple[float, float]], sides: int) -> tuple[Array, np.ndarray]:
    """A closed solid about z whose flat sides touch the profile's circles."""
    radii, heights = np.array([(0.0, profile[0][1]), *profile, (0.0, profile[-1][1])]).T
    angles = (np.arange(sides) + 0.5) * 2 * np.pi / sides
    ring = radii[:, None] / np.cos(np.pi / sides)
    columns = np.broadcast_arrays(ring * np.cos(angles), ring * np.sin(angles), heights[:, None])
    here = np.arange((len(radii) - 1) * sides)
    beside = here - here % sides + (here + 1) % sides
    lower = np.column_stack([here, beside, beside + sides])[sides:]
    upper = np.column_stack([here, beside + sides, here + sides])[:-sides]
    return np.stack(columns, axis=-1).reshape(-1, 3), np.vstack([lower, upper])


def _load_mesh(file: Path) -> tuple[Array, np.ndarray]:
    import coal  # comes with Pinocchio

    try:
        mesh = coal.MeshLoader().load(str(file))
    except (ValueError, RuntimeError) as error:
        raise ModelError(f"{file}: cannot read this mesh. Export it as STL or OBJ.") from error
    corners = map(mesh.tri_indices, range(mesh.num_tris))
    return np.array(mesh.vertices()), np.array([(c[0], c[1], c[2]) for c in corners])
