"""Reads an OBJ mesh with the colours of its materials, which the controller's reader drops."""

import math
from itertools import pairwise
from pathlib import Path

import numpy as np

from controllers.models.geometry import Part
from controllers.vectors import Array

_WHITE = (1.0, 1.0, 1.0)


def read_coloured(part: Part) -> tuple[Array, np.ndarray, np.ndarray] | None:
    """`Part.mesh` and an RGB colour for each triangle, or None if the file does not give them."""
    if part.file is None or part.file.suffix.lower() != ".obj":
        return None
    try:
        vertices, triangles, colours = _read(part.file)
        vertices[triangles]  # every corner must exist
    except (OSError, ValueError, IndexError):
        return None
    triangles = triangles if math.prod(part.size) > 0 else triangles[:, ::-1]
    return vertices * part.size @ part.pose[:3, :3].T + part.pose[:3, 3], triangles, colours


def _read(file: Path) -> tuple[Array, np.ndarray, np.ndarray]:
    materials = _diffuse_colours(file.with_suffix(".mtl"))
    vertices: list[list[str]] = []
    triangles, colours, colour = [], [], _WHITE
    for line in _lines(file):
        if line.startswith("v "):
            vertices.append(line.split()[1:4])
        elif line.startswith("f "):
            counted = (int(corner.partition("/")[0]) for corner in line.split()[1:])
            first, *rest = (n - 1 if n > 0 else n + len(vertices) for n in counted)
            for second, third in pairwise(rest):
                triangles.append((first, second, third))
                colours.append(colour)
        elif line.startswith("usemtl "):
            colour = materials.get(line[7:].strip(), _WHITE)
    rgb = (255 * np.clip(colours, 0, 1)).astype(int)
    return np.array(vertices, dtype=float), np.array(triangles), rgb


def _diffuse_colours(file: Path) -> dict[str, tuple[float, float, float]]:
    colours, name = {}, ""
    for line in _lines(file):
        if line.startswith("newmtl "):
            name = line[7:].strip()
        elif line.startswith("Kd "):
            red, green, blue = map(float, line.split()[1:4])
            colours[name] = (red, green, blue)
    return colours


def _lines(file: Path) -> list[str]:
    return [line.lstrip() for line in file.read_text(encoding="latin-1").splitlines()]
