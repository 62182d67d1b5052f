"""The visual and collision geometry of a URDF's links."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from controllers.collision.hulls import simplify
from controllers.models.mesh_file import MeshFile, Surface
from controllers.vectors import Array

__all__ = ["Part", "Surface"]

_SIDES = 20  # of the polygons that stand in for circles
_CYLINDER_SIDES = 48  # for distances: they overhang by 0.2 % of the radius
_SKIN = 0.001  # m; PyBullet pads every convex mesh by this much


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
        vertices, triangles, _ = zip(*self.surfaces())
        starts = np.cumsum([0, *map(len, vertices)])
        return np.vstack(vertices), np.vstack([t + start for t, start in zip(triangles, starts)])

    def surfaces(self) -> list[Surface]:
        """The mesh in the link's frame, split by the colours that its file gives it.

        The URDF's own colour is `color`. Raises ModelError if the file is not a sound mesh.
        """
        if self.source is not None:
            surfaces = self.source.surfaces
        elif self.kind == "box":
            surfaces = [Surface(*_revolve([(0.5, -0.5), (0.5, 0.5)], sides=4), None)]
        else:
            surfaces = [Surface(*_revolve(self._profile(), _SIDES), None)]
        winding = -1 if math.prod(self.size) < 0 else 1  # a negative scale mirrors
        return [Surface(self._place(v), t[:, ::winding], color) for v, t, color in surfaces]

    def hull_vertices(self) -> Array:
        """The corners (V, 3) of the convex hull of `mesh`, in the link's frame."""
        if self.source is not None:
            return self._place(self.source.hull_vertices)
        ((vertices, *_),) = self.surfaces()
        sides = 4 if self.kind == "box" else _SIDES
        return vertices[sides:-sides]  # without the centres of the two ends

    def rounded_hull(self) -> tuple[Array, float]:
        """Few vertices (V, 3) in the link's frame, and a radius [m] around their convex hull
        that takes in the whole part."""
        if self.kind == "mesh":
            vertices, radius = simplify(self.hull_vertices())
            return vertices, radius + _SKIN
        if self.kind == "box":
            return self.hull_vertices(), 0.0
        if self.kind == "cylinder":
            vertices, _ = _revolve(self._profile(), _CYLINDER_SIDES)
            return self._place(vertices[_CYLINDER_SIDES:-_CYLINDER_SIDES]), 0.0
        heights = [0.0] if self.kind == "sphere" else [-self.size[1] / 2, self.size[1] / 2]
        return self._place(np.outer(heights, (0.0, 0.0, 1.0))), self.size[0]

    @cached_property
    def source(self) -> MeshFile | None:
        """The file of a mesh part."""
        return None if self.file is None else MeshFile(self.file)

    def _place(self, vertices: Array) -> Array:
        scaled = vertices * self.size if self.kind in ("box", "mesh") else vertices
        return scaled @ self.pose[:3, :3].T + self.pose[:3, 3]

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
