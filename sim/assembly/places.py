"""Where on the arm a hand takes hold."""

from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from controllers.models.description import Description
from controllers.models.link_tree import end
from controllers.vectors import ZERO, Array, Vec3, vec3
from sim.errors import InputError, shorten


class Place(NamedTuple):
    link: str
    point: Vec3  # m, in the link's frame


class LinkPush(NamedTuple):
    """A push elsewhere than on the tool point, in the world frame."""

    link: str
    point: Vec3  # m
    force: Vec3  # N
    torque: Vec3 = ZERO  # N·m


class Places:
    """The links of an arm that can be pushed.

    Attributes:
        links: those that a joint moves, from the base outwards.
        beyond_wrist: the tool link and all that it carries, which a wrist sensor feels.
    """

    def __init__(self, description: Description) -> None:
        self._description = description
        joints = description.root.findall("joint")
        self._parents = {end(joint, "child"): end(joint, "parent") for joint in joints}
        first = next(joint for joint in joints if joint.get("name") == description.joints[0].name)
        self.links = self._carried_by(end(first, "child"))
        self.beyond_wrist = self._carried_by(description.tool)

    def check(self, link: str, where: str) -> None:
        """Raise InputError, which starts with `where`, unless the link can be pushed."""
        if link not in self.links:
            known = link in self._description.links
            close = [] if known else get_close_matches(link, self.links, n=1)
            raise InputError(
                f"{where}: {'no joint moves the' if known else 'the arm has no'} link "
                f"'{shorten(link)}'. "
                + "".join(f"Did you mean '{name}'? " for name in close)
                + f"Choose from: {', '.join(self.links)}."
            )

    def middle(self, link: str) -> Vec3:
        """Of its collision geometry, in its frame [m]. The tool's is its origin."""
        corners = self.corners(link)
        if link == self._description.tool or not len(corners):
            return ZERO
        return vec3((corners.min(axis=0) + corners.max(axis=0)) / 2)

    def corners(self, link: str) -> Array:
        """(V, 3) of the hulls of its collision geometry, in its frame [m]."""
        parts = (part for part in self._description.collisions if part.link == link)
        return np.vstack([np.zeros((0, 3)), *(part.hull_vertices() for part in parts)])

    def _carried_by(self, link: str) -> list[str]:
        found = [link]
        for each in found:  # which grows
            found += [child for child, parent in self._parents.items() if parent == each]
        return found
