"""Binary glTF (.glb)."""

import json
import re
import struct
from collections.abc import Iterator
from typing import Any

import numpy as np
import trimesh

from controllers.models.mesh_formats.pieces import Piece, load, placed, utf8

Json = dict[str, Any]

_START = struct.Struct("<4sIII4s")  # magic, version, length; then the JSON's length and kind
_POINTS, _TRIANGLES, _STRIP = 0, 4, 5  # modes; those between the first two are lines
_HARMLESS = re.compile(r"[A-Z]+_(materials|texture|lights|techniques?)_.*|KHR_mesh_quantization")
_BOUNDS_SLACK = 0.01  # of the size; exporters round the bounds that they declare


def read_glb(data: bytes) -> list[Piece]:
    if len(data) < _START.size or not data.startswith(b"glTF"):
        raise ValueError("it is cut short, or is not a GLB file")
    magic, version, length, size, kind = _START.unpack_from(data)
    if version != 2:
        raise ValueError(f"it is glTF {version}, where 2 is needed")
    if len(data) < length:
        raise ValueError(f"it is cut short: it declares {length} bytes, but holds {len(data)}")
    header = json.loads(utf8(data[_START.size : _START.size + size]))
    for extension in header.get("extensionsRequired", []):
        if not _HARMLESS.fullmatch(extension):
            raise ValueError(f"it needs {extension}; switch that off in the exporter")
    roots = header.get("scenes", [{}])[header.get("scene", 0)].get("nodes", [])
    primitives = [each for root in roots for each in _primitives(header, root)]
    declared = sum(_count(header, primitive) for primitive in primitives)

    _simplify(header)
    text, rest = json.dumps(header).encode(), data[_START.size + size :]
    start = _START.pack(magic, version, _START.size + len(text) + len(rest), len(text), kind)
    scene = load(start + text + rest, "glb")
    pieces = placed(scene, declared)
    used = {primitive["attributes"]["POSITION"] for primitive in primitives}
    _check_bounds([header["accessors"][index] for index in used], scene)
    return pieces


def _primitives(header: Json, index: int, above: tuple[int, ...] = ()) -> Iterator[Json]:
    """Those of a node and of all below it."""
    if index in above:
        raise ValueError(f"node {index} lies below itself")
    node = header["nodes"][index]
    if "mesh" in node:
        mesh = header["meshes"][node["mesh"]]
        if "skin" in node or any(node.get("weights", mesh.get("weights", []))):
            raise ValueError(f"node {index} is skinned or morphed; apply its modifiers")
        if "EXT_mesh_gpu_instancing" in node.get("extensions", {}):
            raise ValueError("it uses EXT_mesh_gpu_instancing; switch that off in the exporter")
        yield from mesh["primitives"]
    for child in node.get("children", []):
        yield from _primitives(header, child, (*above, index))


def _count(header: Json, primitive: Json) -> int:
    """Its triangles, or its vertices if it is made of points or lines."""
    positions = header["accessors"][primitive["attributes"]["POSITION"]]
    indices = header["accessors"][primitive["indices"]] if "indices" in primitive else positions
    for accessor in (positions, indices):
        if "sparse" in accessor or accessor.get("normalized") or "bufferView" not in accessor:
            raise ValueError(
                "its vertices are compressed, quantised or sparse; switch that off in the exporter"
            )
    mode = primitive.get("mode", _TRIANGLES)
    if _POINTS <= mode < _TRIANGLES:
        return positions["count"]
    if mode not in (_TRIANGLES, _STRIP):
        raise ValueError(f"it holds triangle fans (mode {mode}), where plain triangles are needed")
    return indices["count"] // 3 if mode == _TRIANGLES else max(indices["count"] - 2, 0)


def _simplify(header: Json) -> None:
    """trimesh skips most kinds of line and a camera's node, and finds nodes by their names."""
    for node in header.get("nodes", []):
        node.pop("camera", None)
        node.pop("name", None)
    for mesh in header.get("meshes", []):
        for primitive in mesh["primitives"]:
            if primitive.get("mode", _TRIANGLES) < _TRIANGLES:
                primitive["mode"] = _POINTS


def _check_bounds(accessors: list[Json], scene: trimesh.Scene) -> None:
    """A part that was read as flat or as a point must be declared so."""
    vertices = (np.asarray(shape.vertices) for shape in scene.geometry.values())
    found = np.array([[each.min(axis=0), each.max(axis=0)] for each in vertices if len(each)])
    for accessor in accessors:
        if "min" in accessor and "max" in accessor:
            bounds = np.array([accessor["min"], accessor["max"]])
            slack = _BOUNDS_SLACK * np.ptp(bounds, axis=0).max() + 1e-6
            if not (np.abs(found - bounds) <= slack).all(axis=(1, 2)).any():
                raise ValueError(f"a part does not span {bounds.tolist()}, as it declares")
