"""Writes the URDF that PyBullet is given, so that it simulates the arm that was described."""

import tempfile
from collections.abc import Sequence
from copy import deepcopy
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from controllers import ModelError
from controllers.models.description import Description
from controllers.models.geometry import Part
from controllers.vectors import ZERO, Array, Floats
from sim.scene.tables import SensorTable
from sim.world.bullet import Client, suppress_output

TIP = "pushsafe_tip"  # a link at the tool point, whose position PyBullet reports in full precision
_MOST_LINKS = 127  # PyBullet reports the state of no more, once the tip is added
_NO_INERTIA = dict.fromkeys(("ixx", "ixy", "ixz", "iyy", "iyz", "izz"), "0")


def load_arm(
    client: Client,
    description: Description,
    mass_error: float = 0.0,
    payload: float = 0.0,
    sensor: SensorTable | None = None,
) -> int:
    """Put the arm into PyBullet's world, and return its body's id.

    Args:
        client: The world. It is closed if the arm cannot be loaded.
        description: The arm. Each collision mesh becomes the convex hull of its vertices.
        mass_error: The share by which every mass and inertia exceeds the description's.
        payload: A point mass [kg] at the tool point.
        sensor: The wrist sensor, whose tool is a point mass at its centre.
    """
    root = description.xml(without=("visual",))
    _scale_masses(root, 1 + mass_error)
    _add_mass(root, TIP, description.tool, payload)
    if sensor and sensor.mass:
        _add_mass(root, "pushsafe_tool", description.tool, sensor.mass, sensor.center)
    try:
        _check(description)
        return _load(client, root, description.collisions)
    except ModelError:
        client.close()
        raise
    except client.error:
        client.close()
        raise ModelError(
            f"{description.path}: PyBullet cannot load it. Check it with ROS's `check_urdf`."
        ) from None


def load_element(client: Client, description: Description, element: int) -> int:
    """A body that pushes nothing, with the shape of one <collision> element in its link's frame."""
    root = Element("robot", name="element")
    link = SubElement(root, "link", name="element")
    _add_inertial(link, 0.0, ZERO)
    link.append(deepcopy(description.root.findall("link/collision")[element]))
    body = _load(client, root, [description.collisions[element]])
    client.setCollisionFilterGroupMask(body, -1, 0, 0)
    return body


def _load(client: Client, root: Element, collisions: Sequence[Part]) -> int:
    ElementTree.indent(root)  # PyBullet breaks long lines, even within a word
    client.setPhysicsEngineParameter(enableFileCaching=0)  # it would keep meshes by their names
    flags = client.URDF_USE_INERTIA_FROM_FILE | client.URDF_USE_IMPLICIT_CYLINDER
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "plant.urdf"
        _replace_meshes(root, collisions, file.parent)
        ElementTree.ElementTree(root).write(file, encoding="utf-8")
        with suppress_output():
            return client.loadURDF(str(file), useFixedBase=True, flags=flags)


def _check(description: Description) -> None:
    """PyBullet would load these arms, and fail only later or not at all."""
    if not description.has_inertias:
        raise ModelError(
            f"{description.path}: an arm cannot be simulated without its masses. Give each moving "
            "link an <inertial> with a <mass> and an <inertia>."
        )
    if (count := len(description.root.findall("link"))) > _MOST_LINKS:
        raise ModelError(
            f"{description.path}: it has {count} links, and PyBullet takes {_MOST_LINKS}. Remove "
            "those that the arm does not need."
        )


def _scale_masses(root: Element, scale: float) -> None:
    for element in (*root.findall("link/inertial/mass"), *root.findall("link/inertial/inertia")):
        element.attrib = {name: repr(scale * float(value)) for name, value in element.items()}


def _add_mass(root: Element, name: str, tool: str, mass: float, center: Floats = ZERO) -> None:
    _add_inertial(SubElement(root, "link", name=name), mass, center)
    joint = SubElement(root, "joint", name=name, type="fixed")
    SubElement(joint, "parent", link=tool)
    SubElement(joint, "child", link=name)


def _add_inertial(link: Element, mass: float, center: Floats) -> None:
    inertial = SubElement(link, "inertial")
    SubElement(inertial, "origin", xyz=" ".join(map(repr, center)))
    SubElement(inertial, "mass", value=repr(mass))
    SubElement(inertial, "inertia", _NO_INERTIA)


def _replace_meshes(root: Element, collisions: Sequence[Part], folder: Path) -> None:
    """PyBullet's own readers drop some files and misread others, so it gets only hulls."""
    elements = root.findall("link/collision")
    for index, (element, part) in enumerate(zip(elements, collisions, strict=True)):
        if part.file is not None:
            name = f"hull{index}.obj"
            (folder / name).write_text(_obj(part.hull_vertices()), encoding="ascii")
            element.clear()  # the vertices are in the link's frame already
            SubElement(SubElement(element, "geometry"), "mesh", filename=name)


def _obj(vertices: Array) -> str:
    """PyBullet takes the hull of the vertices that faces use, whichever faces those are."""
    faces = np.resize(np.arange(len(vertices)) + 1, (len(vertices) // 3 + 1, 3))
    lines = [f"v {x:.9f} {y:.9f} {z:.9f}\n" for x, y, z in vertices.tolist()]
    return "".join(lines + [f"f {a} {b} {c}\n" for a, b, c in faces.tolist()])
