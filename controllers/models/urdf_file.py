"""Reading the XML of a URDF, with messages that say what to do."""

import math
import os
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from controllers.errors import ModelError
from controllers.models.geometry import Part
from controllers.vectors import Array, rotation_matrix

_SIZES = {
    "box": {"size": 3},
    "sphere": {"radius": 1},
    "cylinder": {"radius": 1, "length": 1},
    "capsule": {"radius": 1, "length": 1},
}


class UrdfFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self.root = ElementTree.parse(path).getroot()
        except OSError as error:
            raise self.error(f"cannot read this URDF ({error.strerror}). Check the path.") from None
        except (ElementTree.ParseError, ValueError, LookupError) as error:
            if path.suffix != ".xacro":
                raise self.error(f"this is not well-formed XML ({error}).") from None
        if path.suffix == ".xacro" or any(map(_is_xacro, self.root.iter())):
            raise self.error(
                "this is a xacro file. Expand it first, with `xacro robot.xacro > robot.urdf`."
            )
        if self.root.tag != "robot":
            raise self.error(f"a URDF starts with <robot>, but this starts with <{self.root.tag}>.")

    def error(self, problem: str) -> ModelError:
        return ModelError(f"{self.path}: {problem}")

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
        if len(values) != count or any(map(math.isnan, values)):
            tag = "" if element is None else f"<{element.tag}> "
            raise self.error(f"{tag}needs {count} number(s) in '{key}', got {text!r}.")
        return values

    def pose(self, element: Element) -> Array:
        """The (4, 4) transform in the element's <origin>."""
        origin, pose = element.find("origin"), np.eye(4)
        pose[:3, :3] = rotation_matrix(*self.numbers(origin, "rpy", 3, 0.0))
        pose[:3, 3] = self.numbers(origin, "xyz", 3, 0.0)
        return pose

    def part(self, link: str, element: Element) -> Part:
        """A <visual> or <collision> element. Its mesh's name is replaced by the file found."""
        shape = element.find("geometry/*")
        if shape is None or shape.tag not in (*_SIZES, "mesh"):
            raise self.error(
                f"a <{element.tag}> of link '{link}' needs a <geometry> with one of: "
                f"{', '.join(_SIZES)}, mesh."
            )
        file = None
        if shape.tag == "mesh":
            size = self.numbers(shape, "scale", 3, 1.0)
            file = self._find_mesh(link, shape.get("filename", ""))
            shape.set("filename", str(file))
        else:
            size = sum((self.numbers(shape, *entry) for entry in _SIZES[shape.tag].items()), ())
        return Part(link, self.pose(element), shape.tag, size, file, self._color(element))

    def _color(self, element: Element) -> tuple[float, ...] | None:
        material = element.find("material")
        if material is None:
            return None
        same = [m for m in self.root.iter("material") if m.get("name") == material.get("name")]
        colors = [color for m in [material, *same] for color in m.findall("color")]
        return self.numbers(colors[0], "rgba", 4, 1.0) if colors else None

    def _find_mesh(self, link: str, name: str) -> Path:
        folder = self.path.resolve().parent
        if name.startswith("package://"):
            inside = Path(name.removeprefix("package://"))
            roots = [folder, *folder.parents]
            roots += map(Path, filter(None, os.getenv("ROS_PACKAGE_PATH", "").split(os.pathsep)))
            # The package's folder may be a parent of the URDF under another name.
            places = [root / inside for root in roots]
            places += [root.joinpath(*inside.parts[1:]) for root in roots[:3]]
        else:
            places = [folder / name.removeprefix("file://")]
        for place in places:
            if place.is_file():
                return place.parent.resolve() / place.name  # a link's target may lack the suffix
        raise self.error(
            f"cannot find the mesh '{name}' of link '{link}'. Put it at {places[0]}, or add the "
            "folder that holds its package to ROS_PACKAGE_PATH."
        )


def _is_xacro(element: Element) -> bool:
    return "xacro" in element.tag or any("${" in value for value in element.attrib.values())
