"""Parses mesh formats with trimesh, and holds what it gives against what the file declares.

trimesh skips in silence whatever it does not know. So each format's reader either turns such a
part into one that it knows, or raises ValueError.
"""

from collections import defaultdict

import numpy as np

from controllers.models.mesh_formats.collada import read_dae
from controllers.models.mesh_formats.gltf import read_glb
from controllers.models.mesh_formats.pieces import Color
from controllers.models.mesh_formats.plain import read_obj, read_ply, read_stl
from controllers.vectors import Array

_READERS = {".stl": read_stl, ".ply": read_ply, ".dae": read_dae, ".glb": read_glb}
_NO_AREA = 1e-12  # the sine of the angle between two sides of a triangle


def parse_mesh(data: bytes, suffix: str, materials: bytes) -> list[tuple[Array, np.ndarray, Color]]:
    """Vertices [m], triangles and colour for each material. `materials` is an OBJ's MTL text.

    Node transforms and a DAE's unit are applied. A DAE's up axis is ignored, as in ROS, and a GLB
    is not turned either. Lines and points give vertices that no triangle uses.
    """
    if data.startswith(b"version https://git-lfs"):
        raise ValueError("it is a Git LFS pointer; `git lfs pull` fetches the mesh")
    pieces = read_obj(data, materials) if suffix == ".obj" else _READERS[suffix](data)
    if not all(np.isfinite(piece.corners).all() for piece in pieces):
        raise ValueError("a vertex is NaN or infinite")
    surfaces: dict[Color, list[Array]] = defaultdict(list)
    loose: list[Array] = []
    for corners, color in pieces:
        (surfaces[color] if _has_area(corners) else loose).append(corners)
    if not surfaces:
        raise ValueError("it holds no triangles with any area")
    next(iter(surfaces.values())).extend(loose)
    return [(*_merge(np.vstack(corners)), color) for color, corners in surfaces.items()]


def _has_area(corners: Array) -> bool:
    first, second = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    area, *sides = np.linalg.norm([np.cross(first, second), first, second], axis=-1)
    return bool((area > _NO_AREA * sides[0] * sides[1]).any())


def _merge(corners: Array) -> tuple[Array, np.ndarray]:
    """Shared vertices, and the triangles that have three different ones."""
    points = corners.reshape(-1, 3)
    rows = np.ascontiguousarray(points + 0.0).view("V24").ravel()  # adding 0 turns −0 into 0
    _, first, index = np.unique(rows, return_index=True, return_inverse=True)
    triangles = index.reshape(-1, 3)
    return points[first], triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
