"""A mesh file's triangles, colours and convex hull. The controller, plant and view share them."""

import re
from collections.abc import Callable
from functools import cache, cached_property, partial
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from controllers.cache import cached
from controllers.errors import ModelError
from controllers.isolation import LimitError, read_isolated
from controllers.vectors import Array

Result = TypeVar("Result")

FORMATS = (".stl", ".obj", ".dae", ".glb", ".ply")
_VERSION = 4  # of what is cached; raise it when a file would be read differently
_MOST_BYTES, _MOST_MTL_BYTES = 10**9, 10**7
_MANY = 50_000  # The hull of fewer points is quick, however they lie.
_FLAT = 1e-9  # a thickness below this share of the length counts as none


class Surface(NamedTuple):
    """The triangles of one material.

    Attributes:
        vertices: (V, 3) positions [m], with those of any lines and points.
        triangles: (T, 3) indices into `vertices`, anticlockwise from outside.
        color: Red, green, blue and opacity from 0 to 1, or None if the file gives none.
    """

    vertices: Array
    triangles: np.ndarray
    color: tuple[float, ...] | None


class MeshFile:
    """A mesh in its own frame, read on first use. What is derived from it is cached on disk.

    Every property raises ModelError if the file is not a sound mesh.
    """

    def __init__(self, path: Path) -> None:
        self.path = path

    @cached_property
    def surfaces(self) -> list[Surface]:
        data = self._read()
        materials = b"\n".join(self._materials(data).values())
        key = "surfaces", _reader_version(), self.path.suffix, data, materials
        arrays = cached(key, lambda: self._parse(data, materials))
        return [
            Surface(
                arrays[f"vertices{index}"],
                arrays[f"triangles{index}"],
                tuple(arrays[f"color{index}"].tolist()) or None,
            )
            for index in range(len(arrays) // 3)
        ]

    @cached_property
    def hull_vertices(self) -> Array:
        data = self._read()

        def compute() -> dict[str, np.ndarray]:
            points = np.vstack([each.vertices for each in self.surfaces])
            hull = partial(hull_vertices, points)
            return {"hull": hull() if len(points) < _MANY else self._isolated(hull, len(data))}

        return cached(("hull", _reader_version(), self.path.suffix, data), compute)["hull"]

    @property
    def materials(self) -> dict[Path, bytes]:
        """The material files that give an OBJ its colours, with their contents."""
        return self._materials(self._read())

    def _read(self) -> bytes:
        if self.path.suffix.lower() not in FORMATS:
            raise self._error("its name does not end like a mesh's")
        try:
            if self.path.stat().st_size > _MOST_BYTES:
                raise self._error(f"it is over the limit of {_MOST_BYTES / 1e9:g} GB")
            return self.path.read_bytes()
        except OSError as error:
            raise self._error(error.strerror or "it cannot be opened") from None

    def _materials(self, data: bytes) -> dict[Path, bytes]:
        """Only MTL files beside the mesh count, so a mesh cannot draw in any other file."""
        if self.path.suffix.lower() != ".obj":
            return {}
        lines = re.findall(r"mtllib[ \t]+([^\r\n]*\S)", data.decode(errors="replace"))
        names = [re.split(r"[/\\]", name)[-1] for line in lines for name in (line, *line.split())]
        found = {}
        # Exporters leave the old name inside a file that is renamed together with its materials.
        for name in dict.fromkeys([f"{self.path.stem}.mtl", *names]):
            file = self.path.parent / name
            try:
                is_mtl = file.suffix.lower() == ".mtl" and file.is_file()
                text = (
                    file.read_bytes() if is_mtl and file.stat().st_size < _MOST_MTL_BYTES else b""
                )
            except OSError:
                continue
            if re.search(rb"^[ \t]*newmtl\s", text, re.MULTILINE):
                found[file] = text
        return found

    def _parse(self, data: bytes, materials: bytes) -> dict[str, np.ndarray]:
        from controllers.models.mesh_formats import parse_mesh  # trimesh is slow to import

        parse = partial(parse_mesh, data, self.path.suffix.lower(), materials)
        surfaces = self._isolated(parse, len(data))
        arrays = {}
        for index, (vertices, triangles, color) in enumerate(surfaces):
            arrays[f"vertices{index}"], arrays[f"triangles{index}"] = vertices, triangles
            arrays[f"color{index}"] = np.array(color or ())
        return arrays

    def _isolated(self, read: Callable[[], Result], size: int) -> Result:
        try:
            return read_isolated(read, size)
        except LimitError as error:
            raise self._error(str(error)) from None

    def _error(self, problem: str) -> ModelError:
        return ModelError(
            f"{self.path}: cannot read this mesh ({problem}). Export it again as one of: "
            f"{', '.join(FORMATS)}."
        )


@cache
def _reader_version() -> str:
    """What another reader has cached may be a misreading."""
    from importlib.metadata import version

    return f"{_VERSION} {version('trimesh')} {version('pycollada')}"


def hull_vertices(points: Array) -> Array:
    """The corners of the convex hull of (N, 3) points, which may lie in a plane or on a line."""
    from scipy.spatial import ConvexHull

    centred = points - points.mean(axis=0)
    along = centred @ np.linalg.svd(centred, full_matrices=False)[2].T
    extent = np.ptp(along, axis=0)
    spanned = extent > _FLAT * extent.max()
    if spanned.sum() < 2:
        return points[np.unique([along[:, 0].argmin(), along[:, 0].argmax()])]
    return points[ConvexHull(along[:, spanned] / extent[spanned], qhull_options="Q12").vertices]
