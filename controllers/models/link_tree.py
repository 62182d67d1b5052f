"""How a URDF's links hang together, and which of them is likely to be the tool."""

import re
from collections import Counter
from difflib import get_close_matches
from xml.etree.ElementTree import Element

from controllers.models.urdf_file import UrdfFile

_FINGER = re.compile(r"finger(?!s)|knuckle|thumb|claw|(?<!fixed.)jaw")  # "fingers" is their mount
_GRIPPER_JOINT = re.compile(r"^(?!.*(roll|rot|pitch|yaw|wrist)).*grip")
_SENSOR = re.compile(r"camera|optical|realsense|lidar|(^|_)(cam|imu|depth|color|d4\d\di?)(_|$)")
_TOOL = re.compile(r"(^|_)(tool0|tcp)(_|$)")
_LIKE_A_TOOL = re.compile(r"flange|tool|end_?effector|grasp|gripper_frame|(^|_)(ee|eef|tip)(_|$)")
_LONGEST_FINGER = 4  # joints


class LinkTree:
    """The links and joints of a URDF, checked to form one tree.

    Attributes:
        links: Each <link>, by its name.
        joints: Each <joint>, by the name of its child link.
    """

    def __init__(self, file: UrdfFile) -> None:
        self._file = file
        self.links = self._by_name("link")
        if not self.links:
            raise file.error(
                "it defines no link. If it holds only macros, name the file that calls them."
            )
        self.joints: dict[str, Element] = {}
        for name, joint in self._by_name("joint").items():
            for which in ("parent", "child"):
                if end(joint, which) not in self.links:
                    raise file.error(
                        f"joint '{name}' names the {which} link '{end(joint, which)}', which is "
                        "not defined."
                    )
            if self.joints.setdefault(end(joint, "child"), joint) is not joint:
                raise file.error(f"link '{end(joint, 'child')}' has two parents. Cut the loop.")
        bases = [name for name in self.links if name not in self.joints]
        if len(bases) != 1:
            raise file.error(f"it needs exactly one link with no parent, but has {bases}.")
        self._paths = {link: self._path(link) for link in self.links}

    def chain(self, link: str) -> list[Element]:
        """The joints that move `link`, from the base outwards."""
        return [joint for joint in self._paths[link] if joint.get("type") != "fixed"]

    def check_tool(self, tool: str | None) -> str:
        """`tool` if it is a link. It may be None if the tree has only one end."""
        parents = {end(joint, "parent") for joint in self.joints.values()}
        ends = [name for name in self.links if name not in parents]
        if tool is None and len(ends) == 1:
            return ends[0]
        if tool in self.links:
            return tool
        nearest = get_close_matches(tool, self.links, n=1) if tool else [self.likely_tool()]
        raise self._file.error(
            (f"it has no link '{tool}'. " if tool else "it has several ends. ")
            + (f"Did you mean '{nearest[0]}'? " if nearest else "")
            + f"Set the tool (robot.tool) to one of: {', '.join(self.links)}."
        )

    def likely_tool(self) -> str:
        """`tool0`, a TCP or a flange, else the end of the longest chain; no finger or camera."""
        moved = [link for link in self.links if self.chain(link)]
        fingers = self._finger_joints()
        on_arm = [link for link in moved if fingers.isdisjoint(self.chain(link))] or moved
        plain = [link for link in on_arm if not self._is_attachment(link)] or on_arm
        return max(plain or self.links, key=self._merit)

    def _merit(self, link: str) -> tuple[int, ...]:
        name = link.lower()
        named = bool(_TOOL.search(name))
        return (
            named,
            len(self.chain(link)),
            named and "tool0" in name,
            "flange" in name,
            bool(_LIKE_A_TOOL.search(name)),
            len(self._paths[link]),
        )

    def _is_attachment(self, link: str) -> bool:
        """Whether it is, or hangs from, a camera or a finger that is fixed to its body."""
        for joint in reversed(self._paths[link]):
            name = end(joint, "child").lower()
            if _SENSOR.search(name) or _FINGER.search(name):
                return True
            if joint.get("type") != "fixed":
                break
        return False

    def _finger_joints(self) -> set[Element]:
        """Known by their names, by a mimic, or as equally short branches from one hand."""
        chains = [self.chain(link) for link in self.links]
        lengths = {  # of the longest chain through each joint, which is the last to be entered
            joint: len(chain) for chain in sorted(chains, key=len) for joint in chain
        }
        leaders = {mimic.get("joint") for joint in lengths for mimic in joint.findall("mimic")}
        fingers, forks = set(), {}
        for joint, length in lengths.items():
            name, child = joint.get("name", ""), end(joint, "child")
            *before, _ = self.chain(child)
            if (
                _FINGER.search(name.lower())
                or _FINGER.search(child.lower())
                or _GRIPPER_JOINT.search(name.lower())
                or joint.find("mimic") is not None
                or (name in leaders and length == len(before) + 1)
            ):
                fingers.add(joint)
            if length - len(before) <= min(len(before), _LONGEST_FINGER):
                forks[joint] = before[-1], length
        twins = Counter(forks.values())
        return fingers | {joint for joint, fork in forks.items() if twins[fork] > 1}

    def _by_name(self, tag: str) -> dict[str, Element]:
        found: dict[str, Element] = {}
        for element in self._file.root.findall(tag):
            if not (name := element.get("name")):
                raise self._file.error(f"a <{tag}> has no name. Give it one.")
            if found.setdefault(name, element) is not element:
                raise self._file.error(f"two {tag}s are named '{name}'. Rename or remove one.")
        return found

    def _path(self, link: str) -> list[Element]:
        path: list[Element] = []
        while link in self.joints:
            path.append(self.joints[link])
            link = end(path[-1], "parent")
            if len(path) > len(self.joints):
                raise self._file.error(f"its joints form a loop through '{link}'. Cut the loop.")
        return path[::-1]


def end(joint: Element, which: str) -> str:
    """The name of the joint's "parent" or "child" link."""
    return next((element.get("link", "") for element in joint.findall(which)), "")
