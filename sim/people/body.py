"""A body is twelve capsules between eighteen points. A pose is those points, as (18, 3) [m]."""

from typing import NamedTuple

import numpy as np

from controllers.people import REGIONS
from sim.scene import Scene
from sim.scene.people import Person

SIDES = ("left", "right")
_PAIRED = ("shoulder", "elbow", "wrist", "fingers", "hip", "knee", "ankle")
POINTS = ("pelvis", "chest", "chin", "crown", *(f"{s}_{p}" for s in SIDES for p in _PAIRED))


class Part(NamedTuple):
    name: str
    region: str
    radius: float  # m
    start: int  # the ends of its axis, in `POINTS`
    end: int


def _part(name: str, region: str, radius: float, start: str, end: str) -> Part:
    return Part(name, region, radius, POINTS.index(start), POINTS.index(end))


# The head and the trunk each count as the most tender of their regions.
PARTS = (
    _part("head", "face", 0.09, "chin", "crown"),
    _part("trunk", "chest", 0.145, "pelvis", "chest"),
    *(
        _part(f"{side} {region.replace('_', ' ')}", region, radius, f"{side}_{a}", f"{side}_{b}")
        for side in SIDES
        for region, radius, a, b in (
            ("upper_arm", 0.05, "shoulder", "elbow"),
            ("lower_arm", 0.04, "elbow", "wrist"),
            ("hand", 0.045, "wrist", "fingers"),
            ("thigh", 0.075, "hip", "knee"),
            ("lower_leg", 0.055, "knee", "ankle"),
        )
    ),
)
ENDS = np.array([(part.start, part.end) for part in PARTS])


def part_names(scene: Scene) -> list[str]:
    """Of everybody's parts in turn. Samples and logs refer to a part by its place in this."""
    people = (person.called(index) for index, person in enumerate(scene.people))
    return [f"{person}'s {part.name}" for person in people for part in PARTS]


def holds_arm(person: Person, part: Part) -> bool:
    return person.motion == "guide" and part.name == "right hand"


def assumed_speed(person: Person, part: Part) -> float:
    """The most that the controller expects of it [m/s]."""
    return person.speed or REGIONS[part.region].speed
