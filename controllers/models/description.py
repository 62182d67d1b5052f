"""A URDF, checked and reduced to one serial chain, for the controller and the plant alike."""

import math
from copy import deepcopy
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from controllers.errors import ModelError
from controllers.models.geometry import Part
from controllers.models.urdf_file import UrdfFile

_MOVING = ("revolute", "continuous", "prismatic")
_MOMENTS = ("ixx", "ixy", "ixz", "ixy", "iyy", "iyz", "ixz", "iyz", "izz")
_ENDLESS = "1e9"  # rad; the travel of a continuous joint once it is written as a revolute one


class Joint(NamedTuple):
    """A joint of the chain, in SI units. A limit that does not apply is infinite."""

    name: str
    lower: float
    upper: float
    speed: float
    torque: float
    damping: float


@dataclass(frozen=True, eq=False)
class Description:
    """The chain from the base to `tool`. Every other joint is fixed where it stands."""

    path: Path
    tool: str
    joints: tuple[Joint, ...]
    collisions: tuple[Part, ...]
    visuals: tuple[Part, ...]
    impossible_inertias: tuple[str, ...]  # links that no real body could have
    warnings: tuple[str, ...]
    root: Element

    def xml(self, *, without: tuple[str, ...]) -> Element:
        """A copy of the reduced URDF whose links lack the given elements."""
        root = deepcopy(self.root)
        for link in root.findall("link"):
            link[:] = [child for child in link if child.tag not in without]
        return root


def read_urdf(path: Path, tool: str | None = None) -> Description:
    """Read and check a fixed-base URDF. `tool` may be left out if the arm has only one end."""
    file = UrdfFile(path)
    links = {link.get("name", ""): link for link in file.root.findall("link")}
    above = _joints_by_child(file, links)
    tool = _tool(file, links, above, tool)
    chain: list[Element] = []
    link = tool
    while link in above:
        chain.insert(0, above[link])
        link = _end(above[link], "parent")
        if len(chain) > len(above):
            raise file.error("its joints form a loop. Only serial chains are supported.")
    chain = [joint for joint in chain if joint.get("type") != "fixed"]
    if not chain:
        raise file.error(f"no joint moves the tool link '{tool}'. Name a link further out.")
    joints = tuple(_chain_joint(file, joint) for joint in chain)
    for joint in above.values():
        if joint not in chain and joint.get("type") != "fixed":
            _hold(joint)

    warnings, visuals = [], []
    for name, element in links.items():
        for visual in element.findall("visual"):
            try:
                visuals.append(file.part(name, visual))
            except ModelError as error:
                warnings.append(f"{error} It is only for show, so the run goes on without it.")
    collisions = [file.part(n, c) for n, link in links.items() for c in link.findall("collision")]
    impossible = tuple(
        name
        for name, element in links.items()
        if not _check_inertia(file, element, _moves(name, above))
    )
    if impossible:
        warnings.append(
            f"{path}: the inertias of {', '.join(impossible)} are impossible (one principal "
            "moment exceeds the sum of the others). PyBullet sets them to zero, so the plant "
            "differs from the controller's model. Correct them in the URDF."
        )
    file.root[:] = [*links.values(), *above.values()]
    file.root.set("name", file.root.get("name") or "robot")
    parts = tuple(collisions), tuple(visuals)
    return Description(path, tool, joints, *parts, impossible, tuple(warnings), file.root)


def _end(joint: Element, which: str) -> str:
    return next((end.get("link", "") for end in joint.findall(which)), "")


def _moves(link: str, above: dict[str, Element]) -> bool:
    joint = above.get(link)
    return joint is not None and (
        joint.get("type") != "fixed" or _moves(_end(joint, "parent"), above)
    )


def _joints_by_child(file: UrdfFile, links: dict[str, Element]) -> dict[str, Element]:
    above: dict[str, Element] = {}
    for joint in file.root.findall("joint"):
        for which in ("parent", "child"):
            if _end(joint, which) not in links:
                raise file.error(
                    f"joint '{joint.get('name')}' names the {which} link '{_end(joint, which)}', "
                    "which is not defined."
                )
        if above.setdefault(_end(joint, "child"), joint) is not joint:
            raise file.error(f"link '{_end(joint, 'child')}' has two parents. Cut the loop.")
    bases = [name for name in links if name not in above]
    if len(bases) != 1:
        raise file.error(f"it needs exactly one link with no parent, but has {bases}.")
    return above


def _tool(
    file: UrdfFile, links: dict[str, Element], above: dict[str, Element], tool: str | None
) -> str:
    parents = {_end(joint, "parent") for joint in above.values()}
    ends = [name for name in links if name not in parents]
    if tool is None and len(ends) == 1:
        return ends[0]
    if tool in links:
        return tool
    nearest = get_close_matches(tool or "", links, n=1)
    raise file.error(
        (f"it has no link '{tool}'. " if tool else "it has several ends. ")
        + (f"Did you mean '{nearest[0]}'? " if nearest else "")
        + f"Set the tool (robot.tool) to one of: {', '.join(links)}."
    )


def _chain_joint(file: UrdfFile, joint: Element) -> Joint:
    name, kind, limit = joint.get("name", ""), joint.get("type"), joint.find("limit")
    if kind not in _MOVING or joint.find("mimic") is not None:
        raise file.error(
            f"joint '{name}' is {kind if kind not in _MOVING else 'a mimic joint'}. Between the "
            f"base and the tool, use only independent {', '.join(_MOVING)} or fixed joints."
        )
    lower, upper = -math.inf, math.inf
    (speed,), (torque,) = (file.numbers(limit, key, 1, 0.0) for key in ("velocity", "effort"))
    if kind != "continuous":
        (lower,), (upper,) = (file.numbers(limit, key, 1, 0.0) for key in ("lower", "upper"))
        if not (lower < upper and speed > 0 and torque > 0):
            raise file.error(
                f"joint '{name}' lacks usable limits. Give it <limit lower=… upper=… velocity=… "
                "effort=…/> with lower below upper and the others above 0, or make it continuous."
            )
    else:  # as a revolute joint it has one coordinate in Pinocchio, not a cosine and a sine
        joint.set("type", "revolute")
        joint[:] = [child for child in joint if child is not limit]
        ElementTree.SubElement(
            joint, "limit", lower=f"-{_ENDLESS}", upper=_ENDLESS, effort="1", velocity="1"
        )
    if joint.find("axis") is None:  # PyBullet would assume z
        ElementTree.SubElement(joint, "axis", xyz="1 0 0")
    axis = joint.findall("axis")[0]
    direction = file.numbers(axis, "xyz", 3)
    if not (length := math.hypot(*direction)):
        raise file.error(f"joint '{name}' has an <axis> of zero. Give it a direction.")
    axis.set("xyz", " ".join(repr(value / length) for value in direction))
    (damping,) = file.numbers(joint.find("dynamics"), "damping", 1, 0.0)
    return Joint(name, lower, upper, speed or math.inf, torque or math.inf, damping)


def _hold(joint: Element) -> None:
    """Fix a side joint at its zero, as the URDF draws it."""
    joint.set("type", "fixed")
    joint[:] = [child for child in joint if child.tag in ("origin", "parent", "child")]


def _check_inertia(file: UrdfFile, link: Element, moves: bool) -> bool:
    """Make a massless link explicit, as PyBullet would give it 1 kg. False if impossible."""
    inertial = link.find("inertial")
    solid = link.find("collision") is not None or link.find("visual") is not None
    if inertial is None and moves and solid:
        raise file.error(
            f"link '{link.get('name')}' moves but has no <inertial>. Give it a <mass> and an "
            '<inertia>; <mass value="0"/> says that it weighs nothing.'
        )
    if inertial is None or file.numbers(inertial.find("mass"), "value", 1) == (0.0,):
        link[:] = [child for child in link if child is not inertial]
        inertial = ElementTree.SubElement(link, "inertial")
        ElementTree.SubElement(inertial, "mass", value="0")
        ElementTree.SubElement(inertial, "inertia", dict.fromkeys(_MOMENTS, "0"))
    if file.numbers(inertial.find("mass"), "value", 1) < (0.0,):
        raise file.error(f"link '{link.get('name')}' has a negative mass. Correct its <inertial>.")
    tensor = [file.numbers(inertial.find("inertia"), key, 1) for key in _MOMENTS]
    least, middle, most = np.linalg.eigvalsh(np.reshape(tensor, (3, 3)))
    return not moves or bool(least >= 0 and most <= least + middle)
