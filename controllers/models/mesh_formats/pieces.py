"""What every format's reader gives, and how that is taken from trimesh."""

import codecs
import io
from typing import Any, NamedTuple

import numpy as np
import trimesh

from controllers.vectors import Array

Color = tuple[float, ...] | None


class Piece(NamedTuple):
    """Triangles of one colour. A point is a triangle whose corners coincide."""

    corners: Array  # (T, 3, 3) in the file's frame, anticlockwise from outside
    color: Color


def load(data: bytes, kind: str, files: dict | None = None, **options: Any) -> trimesh.Scene:
    """trimesh gets no path, so it can open no file but those in `files`."""
    resolver = trimesh.resolvers.ZipResolver(files or {})
    return trimesh.load_scene(io.BytesIO(data), kind, resolver, process=False, **options)


def placed(scene: trimesh.Scene, declared: int) -> list[Piece]:
    """All that the scene's nodes hold, which must be the `declared` triangles and points."""
    pieces = []
    for node in scene.graph.nodes_geometry:
        pose, name = scene.graph[node]
        shape = scene.geometry[name]
        if isinstance(shape, trimesh.Trimesh):
            if shape.faces.size and shape.faces.min() < 0:  # NumPy would count from the end
                raise ValueError("a face has a negative index")
            faces = shape.faces if np.linalg.det(pose[:3, :3]) > 0 else shape.faces[:, ::-1]
            piece = Piece(np.asarray(shape.vertices)[faces], _color(shape.visual))
        else:
            piece = points(shape.vertices)
        corners = piece.corners.reshape(-1, 3) @ pose[:3, :3].T + pose[:3, 3]
        pieces.append(Piece(corners.reshape(-1, 3, 3), piece.color))
    if (found := sum(len(piece.corners) for piece in pieces)) != declared:
        raise ValueError(f"it declares {declared} triangles, but {found} could be read")
    return pieces


def points(positions: Any) -> Piece:
    return Piece(np.asarray(positions, float).reshape(-1, 1, 3).repeat(3, axis=1), None)


def utf8(text: bytes) -> bytes:
    """Only names and comments hold other characters, so any reading of them will do."""
    wide = text.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return text.decode("utf-16" if wide else "utf-8-sig", errors="replace").encode()


def _color(visual: Any) -> Color:
    material = getattr(visual, "material", None)
    if material is None:
        rgba = visual.main_color if visual.kind in ("face", "vertex") else None
    elif isinstance(material, trimesh.visual.material.PBRMaterial):
        rgba = material.baseColorFactor
    else:  # trimesh makes up a grey for an OBJ that names no material
        rgba = material.diffuse if "kd" in material.kwargs else None
    return None if rgba is None else tuple((rgba / 255).tolist())
