"""STL, OBJ and PLY, which list triangles and have no nodes.

A vertex that no face uses is kept as a point: it may be on a line, or its faces may be lost.
"""

import io
import re
from typing import NamedTuple

import numpy as np
import trimesh
from trimesh.exchange.ply import load_ply

from controllers.models.mesh_formats.pieces import Piece, load, placed, points, utf8

_STL_HEADER, _STL_TRIANGLE = 84, 50  # bytes
_OBJ_UNREAD = {
    **dict.fromkeys(["surf", "curv", "bzp", "bsp", "cdp", "cdc"], "free-form curves or surfaces"),
    "call": "a call to another file",
}


def read_stl(data: bytes) -> list[Piece]:
    count = int.from_bytes(data[80:_STL_HEADER], "little")
    size = _STL_HEADER + _STL_TRIANGLE * count
    if size <= len(data) < size + _STL_TRIANGLE:  # binary, perhaps with some padding
        return placed(load(data[:size], "stl"), count)
    text = utf8(data).lower().replace(b"\r", b"\n")
    count = len(re.findall(rb"outer\s+loop", text))
    text = re.sub(rb"solid[^\n]*", b"solid", text)  # trimesh takes words of a name for keywords
    if b"vertex" in text.rpartition(b"endsolid")[2] or b"endsolid" not in text:
        raise ValueError("it is cut short, or is not an STL file")
    if (vertices := text.count(b"vertex")) != 3 * count:
        raise ValueError(f"it has {vertices} vertices for {count} triangles")
    return placed(load(text, "stl"), count)


def read_obj(data: bytes, materials: bytes) -> list[Piece]:
    """trimesh skips indented lines, and counts negative indices from the end of the whole file."""
    lines, count = ["mtllib materials"], 0
    vertices: list[list[str]] = []
    used: set[int] = set()
    for line in re.sub(r"\\\r?\n", " ", utf8(data).decode()).splitlines():
        keyword, *words = line.partition("#")[0].split() or [""]
        if keyword == "v":
            vertices.append(words := words[:3])
            if len(words) < 3:
                raise ValueError(f"vertex {len(vertices)} has fewer than three coordinates")
        elif keyword == "f" and len(words) >= 3:
            written = (int(word.partition("/")[0]) for word in words)
            indices = [index if index >= 0 else len(vertices) + 1 + index for index in written]
            used.update(indices)
            words, count = list(map(str, indices)), count + len(indices) - 2
        elif keyword in _OBJ_UNREAD:
            raise ValueError(f"it holds {_OBJ_UNREAD[keyword]}, which only a CAD program can mesh")
        elif keyword != "usemtl":
            continue
        lines.append(" ".join([keyword, *words]))
    if not used:
        return []
    if min(used) < 1 or max(used) > len(vertices):
        raise ValueError(f"a face's index is out of bounds, which are 1 and {len(vertices)}")
    colors = re.findall(rb"^[ \t]*((?:newmtl|Kd)\s[^#\r\n]*)", utf8(materials), re.MULTILINE)
    scene = load("\n".join(lines).encode(), "obj", {"materials": b"\n".join(colors)})
    unused = [vertex for index, vertex in enumerate(vertices, 1) if index not in used]
    return [*placed(scene, count), points(unused)]


class _Element(NamedTuple):
    """A table of a PLY file."""

    name: str
    rows: int
    properties: dict[str, list[str]]  # each one's type: ["float"], or ["list", "uchar", "int"]


def read_ply(data: bytes) -> list[Piece]:
    parts = re.split(rb"(?m)^end_header[ \t]*\r?\n", data, maxsplit=1)
    if len(parts) < 2:
        raise ValueError("it is cut short, or is not a PLY file")
    header, body = utf8(parts[0]), parts[1]
    elements = _ply_elements(header.decode())
    if any(element.name == "tristrips" and element.rows for element in elements):
        raise ValueError("it holds triangle strips, where plain faces are needed")
    if re.search(rb"(?im)^format\s+ascii", header):
        body = b"\n".join(_whole_rows(elements, body))
    found = load_ply(io.BytesIO(header + b"end_header\n" + body), None, False, skip_materials=True)
    if found.get("faces") is None:
        return []
    _check_binary_faces(found["metadata"]["_ply_raw"]["face"]["data"])
    faces = trimesh.geometry.triangulate_quads(found["faces"]).reshape(-1, 3)
    colors = {key: found.get(key) for key in ("face_colors", "vertex_colors")}
    if len(faces) != next(element.rows for element in elements if element.name == "face"):
        colors["face_colors"] = None  # they are those of the polygons
    mesh = trimesh.Trimesh(found["vertices"], faces, process=False, **colors)
    pieces = placed(trimesh.Scene(mesh), len(faces))
    return [*pieces, points(np.delete(mesh.vertices, faces.ravel(), axis=0))]


def _ply_elements(header: str) -> list[_Element]:
    elements = []
    for line in filter(str.strip, header.splitlines()):
        keyword, *words = line.split()
        if keyword == "element":
            elements.append(_Element(words[0], int(words[1]), {}))
        elif keyword == "property" and elements:
            # trimesh would skip it, and take its values for those of the next property.
            if len(words) != (4 if "list" in words[:1] else 2):
                raise ValueError(f"{line.strip()!r} is not a type and a name of one word")
            if words[-1] in elements[-1].properties:
                raise ValueError(f"it declares the property {words[-1]!r} twice")
            elements[-1].properties[words[-1]] = words[:-1]
    if len({element.name for element in elements}) < len(elements):
        raise ValueError("it declares an element twice")
    if bare := [each.name for each in elements if each.rows and not each.properties]:
        raise ValueError(f"its element {bare[0]!r} has no property")
    return elements


def _whole_rows(elements: list[_Element], body: bytes) -> list[bytes]:
    """The rows of an ASCII file, which trimesh takes as they come."""
    rows, start = list(filter(bytes.strip, body.splitlines())), 0
    for name, count, properties in elements:
        if (left := len(rows) - start) < count:
            raise ValueError(f"it is cut short: it declares {count} of '{name}', but holds {left}")
        for number, row in enumerate(rows[start : start + count], 1):
            values, needed = row.split(), 0
            for kind, *_ in properties.values():
                is_list = kind == "list" and needed < len(values)
                needed += 1 + (int(values[needed]) if is_list else 0)
            if len(values) < needed:
                raise ValueError(f"{name} {number} is cut short")
            if name == "vertex" and len(values) > needed:  # there is no telling which are x, y, z
                raise ValueError(f"vertex {number} has {len(values)} values, but declares {needed}")
        start += count
    if len(rows) > start:
        raise ValueError(f"it holds {len(rows)} rows, but declares {start}")
    return rows


def _check_binary_faces(faces: np.ndarray | dict) -> None:
    """trimesh takes every list of a binary file to be as long as the first."""
    if isinstance(faces, np.ndarray):
        lists = (faces[name] for name in faces.dtype.names or () if faces.dtype[name].names)
        if any(np.ptp(each["f0"]) for each in lists):
            raise ValueError("its faces differ in their number of corners; triangulate them")
