"""Triangle meshes with normals for shading, from a robot's surfaces or from a shape."""

from typing import NamedTuple

import numpy as np
from typing_extensions import Self

from controllers.models.geometry import Part
from controllers.shapes.solids import Slab
from controllers.vectors import Array

_CREASE = 0.8  # faces whose normals have a smaller cosine meet in a sharp edge
_SIDES = 40  # of a ball's equator


class Mesh(NamedTuple):
    """Its arrays always have the same types, so that the rasteriser is compiled once."""

    vertices: Array  # (V, 3) m
    triangles: np.ndarray  # (T, 3), anticlockwise from outside
    normals: Array  # (T, 3, 3), at each corner
    closed: bool  # whether it encloses a volume, so that the back of no triangle can be seen

    @classmethod
    def of(cls, vertices: Array, triangles: np.ndarray, normals: Array | None = None) -> Self:
        """Without `normals`, the surface is smooth except at its creases."""
        normals = _corner_normals(vertices, triangles) if normals is None else normals
        return cls(
            np.ascontiguousarray(vertices, np.float32),
            np.ascontiguousarray(triangles, np.uint32),
            np.ascontiguousarray(normals, np.float32),
            _is_closed(vertices, triangles),
        )


def solid(slab: Slab) -> Mesh:
    """A box, a ball or a capsule, in the slab's own axes."""
    lower, upper = np.array(slab.lower), np.array(slab.upper)
    if (upper > lower).all():
        vertices, triangles = Part("", np.eye(4), "box", tuple(upper - lower)).mesh()
        return Mesh.of(vertices + (lower + upper) / 2, triangles)
    north = np.linspace(1e-9, np.pi / 2, _SIDES // 4 + 1)  # the equator comes twice, to stretch
    latitude, longitude = np.meshgrid(
        np.append(-north[::-1], north), np.arange(_SIDES) * 2 * np.pi / _SIDES, indexing="ij"
    )
    level = np.cos(latitude)
    outward = np.stack([level * np.cos(longitude), level * np.sin(longitude), np.sin(latitude)])
    outward = outward.reshape(3, -1).T
    here = np.arange(len(outward) - _SIDES)
    east = here - here % _SIDES + (here + 1) % _SIDES
    corners = np.hstack([[here, east, east + _SIDES], [here, east + _SIDES, here + _SIDES]])
    vertices = np.where(outward > 0, upper, lower) + slab.radius * outward
    return Mesh.of(vertices, corners.T, outward[corners.T])


def _is_closed(vertices: Array, triangles: np.ndarray) -> bool:
    """Whether every edge is passed as often one way as the other, and the faces look outwards."""
    starts, ends = triangles.astype(np.int64), np.roll(triangles, 1, axis=1).astype(np.int64)
    forwards, backwards = (
        np.sort(a << 32 | b, axis=None) for a, b in ((starts, ends), (ends, starts))
    )
    a, b, c = vertices[triangles.T]
    return bool((forwards == backwards).all() and (a * np.cross(b, c)).sum() > 0)


def _face_normals(vertices: Array, triangles: np.ndarray) -> tuple[Array, Array]:
    """Unit normals, and twice the areas."""
    a, b, c = vertices[triangles.T]
    normals = np.cross(b - a, c - a)
    areas = np.linalg.norm(normals, axis=1)
    return normals / np.maximum(areas, 1e-30)[:, None], areas


def _corner_normals(vertices: Array, triangles: np.ndarray) -> Array:
    """(T, 3, 3): at each corner, the mean normal of the faces around it, up to any crease."""
    from scipy.sparse import csr_array  # slow to import, and the window should open at once

    normals, areas = _face_normals(vertices, triangles)
    corners, faces = triangles.ravel(), np.arange(len(triangles)).repeat(3)
    shape = len(vertices), len(triangles)
    around = csr_array((areas[faces], (corners, faces)), shape)[corners]
    own = np.repeat(faces, np.diff(around.indptr))
    around.data *= np.einsum("ij,ij->i", normals[own], normals[around.indices]) > _CREASE
    mean = around @ normals
    mean /= np.maximum(np.linalg.norm(mean, axis=1, keepdims=True), 1e-30)
    return mean.reshape(-1, 3, 3)
