"""A URDF, checked and reduced to one serial chain, for the controller and the plant alike."""

import math
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from controllers.errors import ModelError
from controllers.models.geometry import Part
from controllers.models.link_tree import LinkTree, end
from controllers.models.urdf_file import UrdfFile, add_origin
from controllers.models.urdf_joints import Joint, held_joint, moving_joint, read_joint
from controllers.models.xacro_file import XacroArgs
from controllers.vectors import Array

_MOMENTS = ("ixx", "ixy", "ixz", "ixy", "iyy", "iyz", "ixz", "iyz", "izz")
_ROUNDING = 1e-3  # the share by which a rod's or plate's written moments may seem impossible


@dataclass(frozen=True, eq=False)
class Description:
    """The chain from the base to the tool. Every other joint is fixed where it stands.

    Attributes:
        path: The URDF or xacro file.
        tool: The name of the link that is pushed.
        joints: The chain's moving joints, from the base outwards.
        collisions: Every <collision> element, in the order in which `xml` has them.
        visuals: The <visual> elements, less those whose mesh is missing.
        idle: The links that only joints off the chain could move, such as a second arm's.
        has_inertias: Whether the file gives the masses that a dynamics model needs.
        warnings: What is wrong with the file, but does not stop its use.
        missing_limits: A warning for each kind of limit that the file leaves out, under the key
            of the scene's `limits` table that would give it: "torque" or "joint_speed".
        root: The reduced URDF. Use `xml` for a copy.
        xacro_args: With which the file was read.
    """

    path: Path
    tool: str
    joints: tuple[Joint, ...]
    collisions: tuple[Part, ...]
    visuals: tuple[Part, ...]
    idle: tuple[str, ...]
    has_inertias: bool
    warnings: tuple[str, ...]
    missing_limits: Mapping[str, str]
    root: Element
    xacro_args: XacroArgs | None = None

    def __deepcopy__(self, memo: dict[int, object]) -> "Description":
        return self  # it never changes, and its meshes can be large

    @property
    def links(self) -> list[str]:
        return [link.get("name", "") for link in self.root.findall("link")]

    def is_frame(self, name: str) -> bool:
        """Whether the link only marks a place: it has no geometry, and weighs under a gram."""
        link = self.root.findall("link")[self.links.index(name)]
        mass = float(link.findall("inertial/mass")[0].get("value", 0))
        return mass < 1e-3 and all(child.tag == "inertial" for child in link)

    def xml(self, *, without: tuple[str, ...]) -> Element:
        """A copy of the reduced URDF whose links lack the given elements."""
        root = deepcopy(self.root)
        for link in root.findall("link"):
            link[:] = [child for child in link if child.tag not in without]
        return root


def read_urdf(
    path: str | Path,
    tool: str | None = None,
    *,
    xacro_args: XacroArgs | None = None,
    dynamics: bool = True,
    confined: bool = False,
) -> Description:
    """Read and check a fixed-base arm. Raises ModelError. Meshes are found, but read on first use.

    Args:
        path: A URDF, or a file named *.xacro. That is a program, so it must be a trusted one.
        tool: The link that is pushed. It may be left out if the arm has only one end.
        xacro_args: The values of the xacro file's arguments.
        dynamics: If False, the arm may lack inertias, as a position-controlled one needs none.
        confined: If True, only meshes in or below the file's folder are used.
    """
    file = UrdfFile(Path(path), xacro_args, confined=confined)
    tree = LinkTree(file)
    tool = tree.check_tool(tool)
    chain = tree.chain(tool)
    if not chain:
        raise file.error(f"no joint moves the tool link '{tool}'. Name a link further out.")
    joints = tuple(read_joint(file, joint) for joint in chain)
    no_dynamics = _why_no_dynamics(file, tree, chain)
    if dynamics and no_dynamics:
        raise file.error(no_dynamics)
    _warn_of_followers(file, tree, chain)
    visuals = _visuals(file, tree)
    collisions = tuple(
        file.part(name, element)
        for name, link in tree.links.items()
        for element in link.findall("collision")
    )
    root = Element("robot", name=file.root.get("name") or "robot")
    root.extend(_plain_links(file, tree, chain))
    for joint in tree.joints.values():
        root.append(moving_joint(file, joint) if joint in chain else held_joint(file, joint))
    return Description(
        path=file.path,
        tool=tool,
        joints=joints,
        collisions=collisions,
        visuals=visuals,
        idle=tuple(name for name in tree.links if tree.chain(name)[:1] not in ([], chain[:1])),
        has_inertias=no_dynamics is None,
        warnings=tuple(file.warnings),
        missing_limits=_missing_limits(file, chain, joints),
        root=root,
        xacro_args=xacro_args,
    )


def guess_tool(path: str | Path, *, xacro_args: XacroArgs | None = None) -> str:
    """The link that a person would push: `tool0`, a TCP or a flange, else the main chain's end.

    Fingers and cameras are passed over. The arguments are those of `read_urdf`.
    """
    return LinkTree(UrdfFile(Path(path), xacro_args)).likely_tool()


def _visuals(file: UrdfFile, tree: LinkTree) -> tuple[Part, ...]:
    visuals, problems = [], []
    for name, link in tree.links.items():
        for element in link.findall("visual"):
            try:
                visuals.append(file.part(name, element))
            except ModelError as error:
                problems.append(error)
    if problems:
        more = f" The same goes for {len(problems) - 1} more." if problems[1:] else ""
        file.warnings.append(
            f"{problems[0]} It is only for show, so the run goes on without it.{more}"
        )
    return tuple(visuals)


def _missing_limits(
    file: UrdfFile, chain: list[Element], joints: tuple[Joint, ...]
) -> dict[str, str]:
    # A continuous joint with no <limit> at all is meant to be free.
    limited = [joint for joint, element in zip(joints, chain) if element.find("limit") is not None]
    lacking = {
        ("torque", "effort"): [joint.name for joint in limited if joint.torque == math.inf],
        ("joint_speed", "velocity"): [joint.name for joint in limited if joint.speed == math.inf],
    }
    return {
        key: f"{file.path}: it gives no {attribute} limit for {', '.join(names)}, so none is "
        f"kept. Set limits.{key} to keep one."
        for (key, attribute), names in lacking.items()
        if names
    }


def _warn_of_followers(file: UrdfFile, tree: LinkTree, chain: list[Element]) -> None:
    """Such as the rods of a parallelogram, or a balancing cylinder."""
    leaders = {joint.get("name") for joint in chain}
    followers = [
        joint.get("name", "")
        for joint in tree.joints.values()
        if joint.get("type") != "fixed"
        and any(mimic.get("joint") in leaders for mimic in joint.findall("mimic"))
    ]
    if followers:
        file.warn(
            f"the side joints {', '.join(followers)} mimic joints of the arm, but are held fixed. "
            "Their links are not protected where they would really be."
        )


def _why_no_dynamics(file: UrdfFile, tree: LinkTree, chain: list[Element]) -> str | None:
    """A link with no <inertial> is massless, unless that leaves a whole solid body unweighed."""
    bodies: dict[Element, list[Element]] = {joint: [] for joint in chain}
    for name, link in tree.links.items():
        if movers := [joint for joint in tree.chain(name) if joint in bodies]:
            bodies[movers[-1]].append(link)
    if not any(_mass(file, link) for links in bodies.values() for link in links):
        return (
            "no moving link has a mass, so the arm's dynamics are unknown. Give each an "
            "<inertial> with a <mass> and an <inertia>, from the maker's data or a CAD model."
        )
    for joint, links in bodies.items():
        tags = {child.tag for link in links for child in link}
        if "inertial" not in tags and tags & {"visual", "collision"}:
            return (
                f"link '{end(joint, 'child')}' moves but has no <inertial>. Give it a <mass> and "
                'an <inertia>; <mass value="0"/> says that it weighs nothing.'
            )
    return None


def _mass(file: UrdfFile, link: Element) -> float:
    inertial = link.find("inertial")
    if inertial is None or not len(inertial):
        return 0.0
    if inertial.find("mass") is None or (mass := file.number(inertial.find("mass"), "value")) < 0:
        problem = "no <mass>" if inertial.find("mass") is None else "a negative mass"
        raise file.error(f"link '{link.get('name')}' has {problem}. Correct its <inertial>.")
    return mass


def _plain_links(file: UrdfFile, tree: LinkTree, chain: list[Element]) -> list[Element]:
    """Links with explicit, possible inertias about their principal axes, and nothing exotic.

    PyBullet would give 1 kg to a link with no <inertial>, zero an impossible inertia, find the
    principal axes only roughly, and scale the inertia by a <contact> element.
    """
    links, impossible = [], []
    for name, link in tree.links.items():
        mass = _mass(file, link)
        frame, written = _principal_inertia(file, link) if mass else (np.eye(4), np.zeros(3))
        moments = _possible(written)
        moves = chain[0] in tree.chain(name)
        if moves and np.abs(moments - written).max() > _ROUNDING * moments.max():
            impossible.append(name)
        links.append(plain := Element("link", name=name))
        add_origin(inertial := SubElement(plain, "inertial"), frame)
        SubElement(inertial, "mass", value=repr(mass))
        SubElement(
            inertial, "inertia", dict(zip(_MOMENTS, map(repr, np.diag(moments).ravel().tolist())))
        )
        plain.extend(child for child in link if child.tag in ("visual", "collision"))
    if impossible:
        file.warn(
            f"the inertias of {', '.join(impossible)} are impossible (one principal moment "
            "exceeds the sum of the others), so the smaller moments were raised until they are "
            "possible. Correct them in the URDF."
        )
    return links


def _principal_inertia(file: UrdfFile, link: Element) -> tuple[Array, Array]:
    """The (4, 4) pose of the principal axes in the link, and the moments (3,) about them."""
    inertial, inertia = link.findall("inertial")[0], link.find("inertial/inertia")
    if inertia is None:
        raise file.error(f"link '{link.get('name')}' has a mass but no <inertia>. Give it one.")
    entries = [file.number(inertia, key, None if key[1] == key[2] else 0.0) for key in _MOMENTS]
    tensor, frame = np.reshape(entries, (3, 3)), file.pose(inertial)
    if not np.triu(tensor, 1).any():
        return frame, np.diag(tensor)
    moments, axes = np.linalg.eigh(tensor)
    frame[:3, :3] = frame[:3, :3] @ axes * np.sign(np.linalg.det(axes))
    return frame, moments


def _possible(moments: Array) -> Array:
    """No moment of a real body is negative, or exceeds the sum of the other two."""
    moments = np.maximum(moments, 0.0)
    excess = (2 + 1e-12) * moments.max() - moments.sum()  # with room for PyBullet's rounding
    return moments + max(excess, 0.0) / 2 * (np.arange(3) != moments.argmax())
