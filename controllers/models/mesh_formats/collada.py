"""COLLADA (.dae)."""

import re
from collections import defaultdict
from contextlib import suppress
from functools import cache
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import collada  # noqa: F401 (trimesh would import it anew in each reading process)
import numpy as np

from controllers.models.mesh_formats.pieces import Piece, load, placed, utf8

_APPEARANCE = re.compile(
    r"library_(images|effects|materials|lights|cameras|animations)"
    r"|bind_material|instance_(light|camera)"
)
_FACES = ("triangles", "polylist", "polygons", "tristrips", "trifans")
_LINES = ("lines", "linestrips")
_NUMBERS = ("float_array", "matrix", "translate", "rotate", "scale", "color", "float")


def read_dae(data: bytes) -> list[Piece]:
    try:
        root = ElementTree.fromstring(data.lstrip())
    except ElementTree.ParseError:
        root = ElementTree.fromstring(utf8(data).lstrip())
    _mend_decimal_commas(root)
    meters = _unit(root)
    for mesh in root.iterfind(".//{*}geometry/{*}mesh"):
        _check_positions(mesh)
        _turn_into_faces(mesh)
    declared = _count_scene(root)
    # trimesh names a frame after each geometry, and has one called "world" already.
    for geometry in root.iterfind(".//{*}geometry"):
        geometry.set("id", f"the-{geometry.get('id')}")
    for instance in root.iterfind(".//{*}instance_geometry"):
        instance.set("url", f"#the-{instance.get('url', '')[1:]}")
    for controllers in root.findall("{*}library_controllers"):  # the scene uses none of them
        root.remove(controllers)

    def read(text: bytes, ignore_broken: bool) -> list[Piece]:
        scene = load(text, "dae", ignore_broken=ignore_broken)
        if scene.geometry:
            scene.apply_transform(np.diag([meters, meters, meters, 1.0]))
        return placed(scene, declared)

    whole = ElementTree.tostring(root)
    with suppress(Exception):
        return read(whole, ignore_broken=False)
    # Broken materials are common and harmless, but broken geometry must not be skipped.
    for parent in list(root.iter()):
        parent[:] = [child for child in parent if not _APPEARANCE.fullmatch(_kind(child))]
    bare = read(ElementTree.tostring(root), ignore_broken=False)
    with suppress(Exception):
        return read(whole, ignore_broken=True)
    return bare


def _kind(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _mend_decimal_commas(root: Element) -> None:
    """Some exporters write numbers as the computer's language does."""
    for element in root.iter():
        if _kind(element) in _NUMBERS and element.text and "." not in element.text:
            element.text = re.sub(r"(?<=\d),(?=\d)", ".", element.text)


def _unit(root: Element) -> float:
    """[m]"""

    def meters(owner: Element, default: float) -> float:
        unit = owner.find("{*}asset/{*}unit")
        return default if unit is None else float(unit.get("meter", "1").replace(",", "."))

    if not (unit := meters(root, 1.0)) > 0:
        raise ValueError(f"its unit is {unit} m")
    for part in root.iter():
        placing = re.fullmatch(
            r"(library_)?(geometry|geometries|nodes?|visual_scenes?)", _kind(part)
        )
        if placing and meters(part, unit) != unit:
            raise ValueError(f"a <{_kind(part)}> has a unit of its own")
    return unit


def _check_positions(mesh: Element) -> None:
    """pycollada takes the numbers three at a time whatever their accessor says, and NaN for 0."""
    names = {e.get("source") for e in mesh.iterfind("{*}vertices/{*}input[@semantic='POSITION']")}
    for source in mesh.iterfind("{*}source"):
        accessor = source.find("{*}technique_common/{*}accessor")
        if f"#{source.get('id')}" not in names or accessor is None:
            continue
        numbers = source.findtext("{*}float_array", "")
        if "nan" in numbers.lower():
            raise ValueError("a vertex is NaN")
        if (int(accessor.get("stride", 3)), int(accessor.get("offset", 0))) != (3, 0):
            raise ValueError(f"the positions in '{source.get('id')}' lie among other numbers")
        if (found := len(numbers.split()) // 3) < (count := int(accessor.get("count", 0))):
            raise ValueError(f"'{source.get('id')}' declares {count} vertices, but holds {found}")


def _corners(primitive: Element) -> list[np.ndarray]:
    """For each <p>, a row of indices for each corner."""
    width = 1 + max((int(e.get("offset", 0)) for e in primitive.iterfind("{*}input")), default=0)
    lists = (np.fromstring((p.text or "").strip(), int, sep=" ") for p in primitive.findall("{*}p"))
    return [indices.reshape(-1, width) for indices in lists]


def _sizes(primitive: Element) -> np.ndarray:
    """The number of corners of each of its triangles, polygons, strips or fans."""
    lengths = [len(corners) for corners in _corners(primitive)]
    if _kind(primitive) == "triangles":
        return np.full(sum(lengths) // 3, 3)
    if _kind(primitive) != "polylist":
        return np.array(lengths, int)
    sizes = np.fromstring(primitive.findtext("{*}vcount", "").strip(), int, sep=" ")
    if sizes.sum() != sum(lengths):
        raise ValueError(f"a <polylist> declares {sizes.sum()} corners, but holds {sum(lengths)}")
    return sizes


def _turn_into_faces(mesh: Element) -> None:
    """Fill the holes of polygons, and make a triangle of each corner of a line."""
    for primitive in [child for child in mesh if _kind(child) in _FACES + _LINES]:
        kind = _kind(primitive)
        namespace = primitive.tag.removesuffix(kind)
        primitive.extend(primitive.findall("{*}ph/{*}p"))
        sizes = _sizes(primitive)
        if kind in _LINES:
            mesh.remove(primitive)
        elif len(sizes) < (count := int(primitive.get("count", 0))):
            raise ValueError(f"a <{kind}> declares {count} faces, but holds {len(sizes)}")
        on_line = (sizes < 3) | (kind in _LINES)
        if sizes[on_line].any():
            loose = np.vstack(_corners(primitive))[np.repeat(on_line, sizes)]
            triangles = SubElement(mesh, f"{namespace}triangles")
            triangles.extend(primitive.findall("{*}input"))
            text = " ".join(map(str, loose.repeat(3, axis=0).flat))
            SubElement(triangles, f"{namespace}p").text = text


def _count_scene(root: Element) -> int:
    """The triangles of every instance in the scene."""
    named = defaultdict(list)
    for element in root.iterfind(".//*[@id]"):
        named[_kind(element), f"#{element.get('id')}"].append(element)

    def target(instance: Element) -> Element:
        kind, url = _kind(instance).removeprefix("instance_"), instance.get("url", "")
        if not (found := named[kind, url]):
            raise ValueError(f"it uses the {kind} '{url}', which is not in the file")
        if found[1:] and len({ElementTree.tostring(each).strip() for each in found}) > 1:
            raise ValueError(f"it has several of the {kind} '{url}'")
        return found[0]

    @cache
    def count(element: Element) -> int:
        kind = _kind(element)
        if kind == "instance_controller":
            raise ValueError("<instance_controller> skins or morphs a part; apply its modifiers")
        if kind in ("instance_visual_scene", "instance_node", "instance_geometry"):
            return count(target(element))
        if kind in _FACES:
            return int(np.maximum(_sizes(element) - 2, 0).sum())
        if kind in ("convex_mesh", "spline", "brep", "skew"):
            raise ValueError(f"it holds a <{kind}>, which is not supported")
        return 0 if kind == "extra" else sum(map(count, element))

    if (scene := root.find("{*}scene/{*}instance_visual_scene")) is None:
        raise ValueError("it has no <scene>")
    return count(scene)
