"""Reading the XML of a URDF or xacro file, with messages that say what to do."""

import codecs
import math
import re
from collections.abc import Iterable
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, TreeBuilder
from xml.parsers import expat

import numpy as np

from controllers.errors import ModelError
from controllers.models.geometry import Part
from controllers.models.mesh_paths import find_mesh
from controllers.models.xacro_file import XacroArgs, expand_xacro
from controllers.vectors import Array, rotation_matrix

_SIZES = {
    "box": {"size": 3},
    "sphere": {"radius": 1},
    "cylinder": {"radius": 1, "length": 1},
    "capsule": {"radius": 1, "length": 1},
}
_MOST_BYTES = 20 * 10**6
_XACRO_DEFINITIONS = ("xacro:property", "xacro:arg", "xacro:macro")
_OTHER_FORMATS = {
    "mujoco": "this is MuJoCo's MJCF, not a URDF. Use the maker's URDF or xacro file, from which "
    "most MJCF models are made, or convert it with a tool such as mjcf2urdf.",
    "sdf": "this is Gazebo's SDF, not a URDF. Use the maker's URDF or xacro file.",
}


class UrdfFile:
    """The XML of a URDF, as leniently as ROS reads it. A file named *.xacro is expanded first.

    A `confined` file may name only meshes in or below its own folder.
    """

    def __init__(
        self, path: Path, xacro_args: XacroArgs | None = None, *, confined: bool = False
    ) -> None:
        self.path, self._confined = path, confined
        self.warnings: list[str] = []
        text = self._read()
        self.is_xacro = path.suffix.lower() == ".xacro"
        if self.is_xacro:
            text, self.warnings = expand_xacro(path, text, xacro_args or {})
            self._check_size(text)
        elif xacro_args:
            self.warn("it is not a xacro file, so robot.xacro_args has no effect.")
        self.root = root = self._parse(text)
        if root.tag != "robot":
            problem = f"a URDF starts with <robot>, but this starts with <{root.tag}>."
            raise self.error(_OTHER_FORMATS.get(root.tag, problem))
        if _needs_xacro(root):  # expanding runs code, which a file named *.urdf should never do
            raise self.error("it holds xacro. To have it expanded, end its name with .xacro.")

    def error(self, problem: str) -> ModelError:
        return ModelError(f"{self.path}: {problem}")

    def warn(self, problem: str) -> None:
        self.warnings.append(f"{self.path}: {problem}")

    def numbers(
        self, element: Element | None, key: str, count: int, default: float | None = None
    ) -> tuple[float, ...]:
        """The attribute `key` as `count` numbers; all `default` if it or the element is absent."""
        text = None if element is None else element.get(key)
        if text is None and default is not None:
            return (default,) * count
        try:
            values = tuple(map(float, (text or "").split()))
        except ValueError:
            values = ()
        may_be_infinite = element is not None and "limit" in element.tag + key
        if len(values) != count or not all(
            math.isfinite(value) or (may_be_infinite and math.isinf(value)) for value in values
        ):
            raise self.error(
                f"{self._name(element)} needs {count} number(s) in '{key}', got {text!r}."
            )
        return values

    def number(self, element: Element | None, key: str, default: float | None = None) -> float:
        return self.numbers(element, key, 1, default)[0]

    def pose(self, element: Element) -> Array:
        """The (4, 4) transform in the element's <origin>."""
        origin, pose = element.find("origin"), np.eye(4)
        if origin is not None and "quat_xyzw" in origin.attrib:  # PyBullet would ignore it
            raise self.error(f"{self._name(origin)} has 'quat_xyzw'. Give it as 'rpy'.")
        pose[:3, :3] = rotation_matrix(*self.numbers(origin, "rpy", 3, 0.0))
        pose[:3, 3] = self.numbers(origin, "xyz", 3, 0.0)
        return pose

    def part(self, link: str, element: Element) -> Part:
        """A <visual> or <collision> element."""
        shapes = element.findall("geometry/*")
        if len(shapes) != 1 or shapes[0].tag not in (*_SIZES, "mesh"):
            raise self.error(
                f"a <{element.tag}> of link '{link}' needs a <geometry> with one of: "
                f"{', '.join(_SIZES)}, mesh."
            )
        shape, file = shapes[0], None
        if shape.tag == "mesh":
            one_scale = len(shape.get("scale", "").split()) == 1
            size = self.numbers(shape, "scale", 1 if one_scale else 3, 1.0) * (
                3 if one_scale else 1
            )
            file = self._find_mesh(link, shape.get("filename", "").strip())
        else:
            size = sum((self.numbers(shape, *entry) for entry in _SIZES[shape.tag].items()), ())
            if min(size) < 0:
                raise self.error(f"{self._name(shape)} has a negative size.")
        return Part(link, self.pose(element), shape.tag, size, file, self._color(element))

    def _read(self) -> str:
        """The text less its declaration and comments, where real files break the rules of XML."""
        try:
            if self.path.exists() and not self.path.is_file():
                raise self.error("cannot read this URDF (it is not a file). Check the path.")
            with self.path.open("rb") as file:
                raw = file.read(_MOST_BYTES + 1)
        except OSError as error:
            raise self.error(f"cannot read this URDF ({error.strerror}). Check the path.") from None
        self._check_size(raw)
        wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        try:
            text = raw.decode("utf-16" if wide else "utf-8-sig")
        except UnicodeDecodeError:
            text = raw.removeprefix(codecs.BOM_UTF8).decode("latin-1")
        skipped = re.compile(r"<\?xml\s.*?(\?>|\Z)|<!--.*?(-->|\Z)", re.DOTALL)
        return skipped.sub(lambda match: "\n" * match[0].count("\n"), text)  # keeps line numbers

    def _check_size(self, content: str | bytes) -> None:
        if len(content) > _MOST_BYTES:
            raise self.error(f"it comes to over {_MOST_BYTES // 10**6} MB. Is this the right file?")

    def _parse(self, text: str) -> Element:
        """Without namespaces, which ROS ignores and files often leave undeclared."""
        builder, parser = TreeBuilder(), expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
        parser.CharacterDataHandler = builder.data
        try:
            parser.Parse(text, True)
        except expat.ExpatError as error:
            raise self.error(f"this is not well-formed XML ({error}).") from None
        return builder.close()

    def _name(self, element: Element | None) -> str:
        """For messages, such as "in link 'hand', <mass>"."""
        if element is None:
            return "an element"
        owners = (f"in {e.tag} '{e.get('name')}', " for e in self.root if element in e.iter())
        return f"{next(owners, '')}<{element.tag}>"

    def _color(self, element: Element) -> tuple[float, ...] | None:
        material = element.find("material")
        if material is None:
            return None
        name = material.get("name")
        same = [other for other in self.root.iter("material") if name and other.get("name") == name]
        colors = [color for each in [material, *same] for color in each.findall("color")]
        try:
            return self.numbers(colors[0], "rgba", 4, 1.0) if colors else None
        except ModelError:  # a part is not lost for its colour
            return None

    def _find_mesh(self, link: str, name: str) -> Path:
        try:
            return find_mesh(name, self.path, confined=self._confined)
        except ModelError as error:
            raise self.error(f"cannot find the mesh '{name}' of link '{link}'. {error}") from None


def add_origin(parent: Element, pose: Array) -> None:
    """Write a (4, 4) transform as an <origin>."""
    yaw = math.atan2(pose[1, 0], pose[0, 0])
    rest = np.transpose(rotation_matrix(0.0, 0.0, yaw)) @ pose[:3, :3]  # exact at any pitch
    roll, pitch = math.atan2(-rest[1, 2], rest[1, 1]), math.atan2(-rest[2, 0], rest[0, 0])
    SubElement(parent, "origin", xyz=as_text(pose[:3, 3]), rpy=as_text([roll, pitch, yaw]))


def as_text(values: Iterable[float]) -> str:
    return " ".join(repr(float(value)) for value in values)


def _needs_xacro(root: Element) -> bool:
    """Whether expanding it could change the arm. A definition that nothing uses cannot."""
    used = [e for tag in ("link", "joint") for top in root.findall(tag) for e in top.iter()]
    tags = {element.tag for element in (*root, *used) if element.tag.startswith("xacro:")}
    marks = ("${", "$(arg ", "$(eval ") if tags else ("${",)
    return bool(tags.difference(_XACRO_DEFINITIONS)) or any(
        mark in value for element in used for value in element.attrib.values() for mark in marks
    )
