"""Parses mesh formats with trimesh, and guards the places where it would misread in silence."""

import io
import re
from collections import defaultdict
from typing import Any
from xml.etree import ElementTree

import numpy as np
import trimesh

from controllers.vectors import Array

Color = tuple[float, ...] | None
_STL_HEADER, _STL_TRIANGLE = 84, 50  # bytes
_DAE_APPEARANCE = re.compile(
    r"(.*\})?(library_(images|effects|materials|lights|cameras|animations)"
    r"|bind_material|instance_(light|camera))"
)


def parse_mesh(data: bytes, suffix: str, materials: bytes) -> list[tuple[Array, np.ndarray, Color]]:
    """Vertices [m], triangles and colour for each material. `materials` is an OBJ's MTL text.

    Node transforms and a DAE's unit are applied. A DAE's up axis is ignored, as in ROS, and a GLB
    is not turned either.
    """
    if data.startswith(b"version https://git-lfs"):
        raise ValueError("it is a Git LFS pointer; `git lfs pull` fetches the mesh")
    if suffix == ".dae":
        scene = _load_dae(data)
    elif suffix == ".obj":
        scene = _load_obj(data, materials)
    else:
        scene = _load(_whole_stl(data) if suffix == ".stl" else data, suffix[1:])
    corners: dict[Color, list[Array]] = defaultdict(list)
    for node in scene.graph.nodes_geometry:
        pose, name = scene.graph[node]
        mesh = scene.geometry[name]
        if isinstance(mesh, trimesh.Trimesh) and len(mesh.faces):
            faces = mesh.faces if np.linalg.det(pose[:3, :3]) > 0 else mesh.faces[:, ::-1]
            points = np.asarray(mesh.vertices)[faces].reshape(-1, 3)
            if not np.isfinite(points).all() or not np.isfinite(pose).all():
                raise ValueError("a vertex is NaN or infinite")
            corners[_color(mesh.visual)].append(points @ pose[:3, :3].T + pose[:3, 3])
    if not corners:
        raise ValueError("it holds no triangles")
    return [(*_merge(np.vstack(points)), color) for color, points in corners.items()]


def _load(data: bytes, kind: str, files: dict | None = None, **options: Any) -> trimesh.Scene:
    """trimesh gets no path, so it can open no file but those in `files`."""
    resolver = trimesh.resolvers.ZipResolver(files or {})
    return trimesh.load_scene(io.BytesIO(data), kind, resolver, process=False, **options)


def _merge(corners: Array) -> tuple[Array, np.ndarray]:
    """Shared vertices and triangles, from the three corners of each triangle in turn."""
    rows = np.ascontiguousarray(corners + 0.0).view("V24").ravel()  # adding 0 turns −0 into 0
    _, first, index = np.unique(rows, return_index=True, return_inverse=True)
    return corners[first], index.reshape(-1, 3)


def _color(visual: Any) -> Color:
    material = getattr(visual, "material", None)
    if material is None:
        rgba = visual.main_color if visual.kind in ("face", "vertex") else None
    elif isinstance(material, trimesh.visual.material.PBRMaterial):
        rgba = material.baseColorFactor
    else:  # trimesh makes up a grey for an OBJ that names no material
        rgba = material.diffuse if "kd" in material.kwargs else None
    return None if rgba is None else tuple((rgba / 255).tolist())


def _utf8(text: bytes) -> bytes:
    """Only names and comments hold other characters, so any reading of them will do."""
    return text.decode("utf-8-sig", errors="replace").encode()


def _whole_stl(data: bytes) -> bytes:
    """A binary STL less its padding, or an ASCII one that is not cut short."""
    size = _STL_HEADER + _STL_TRIANGLE * int.from_bytes(data[80:_STL_HEADER], "little")
    if size <= len(data) < size + _STL_TRIANGLE:
        return data[:size]
    text = _utf8(data).lower().replace(b"\r", b"\n")
    text = re.sub(rb"solid[^\n]*", b"solid", text)  # trimesh takes words of a name for keywords
    if b"vertex" in text.rpartition(b"endsolid")[2] or b"endsolid" not in text:
        raise ValueError("it is cut short, or is not an STL file")
    return text


def _load_obj(data: bytes, materials: bytes) -> trimesh.Scene:
    """trimesh skips indented lines, and counts negative indices from the end of the whole file."""
    lines, count = ["mtllib materials"], 0
    for line in re.sub(r"\\\r?\n", " ", _utf8(data).decode()).splitlines():
        keyword, *words = line.partition("#")[0].split() or [""]
        if keyword == "v":
            count += 1
            if len(words) < 3:
                raise ValueError(f"vertex {count} has fewer than three coordinates")
            words = words[:3]
        elif keyword == "f":
            indices = (int(word.partition("/")[0]) for word in words)
            words = [str(index if index >= 0 else count + 1 + index) for index in indices]
        if keyword in ("v", "f", "usemtl"):
            lines.append(" ".join([keyword, *words]))
    colors = re.findall(rb"^[ \t]*((?:newmtl|Kd)\s[^#\r\n]*)", _utf8(materials), re.MULTILINE)
    return _load("\n".join(lines).encode(), "obj", {"materials": b"\n".join(colors)})


def _load_dae(data: bytes) -> trimesh.Scene:
    try:
        root = ElementTree.fromstring(data.lstrip())
    except ElementTree.ParseError:
        root = ElementTree.fromstring(data := _utf8(data).lstrip())
    for source in root.iterfind(".//{*}vertices/{*}input[@semantic='POSITION']"):
        name = source.get("source", "")[1:]
        numbers = root.findtext(f".//{{*}}source[@id='{name}']/{{*}}float_array", "")
        if "nan" in numbers.lower():  # pycollada would read it as 0
            raise ValueError("a vertex is NaN")
    try:
        scene = _load(data.lstrip(), "dae", ignore_broken=False)
    except Exception:
        # Broken materials are common and harmless, but broken geometry must not be skipped.
        for parent in list(root.iter()):
            parent[:] = [child for child in parent if not _DAE_APPEARANCE.fullmatch(child.tag)]
        bare = _load(ElementTree.tostring(root), "dae", ignore_broken=False)
        scene = _load(data.lstrip(), "dae", ignore_broken=True)
        if len(scene.geometry) != len(bare.geometry):
            scene = bare
    unit = root.find("{*}asset/{*}unit")
    meters = 1.0 if unit is None else float(unit.get("meter", "1").replace(",", "."))
    if not meters > 0:
        raise ValueError(f"its unit is {meters} m")
    return scene.apply_transform(np.diag([meters, meters, meters, 1.0]))
