"""The people of a scene: their bodies, how they move, and the tracker that sees them."""

from sim.people.body import PARTS, POINTS, part_names
from sim.people.crowd import Crowd, standing_place
from sim.people.touch import Touch
from sim.people.tracker import Tracker, body_parts

__all__ = [
    "PARTS",
    "POINTS",
    "Crowd",
    "Touch",
    "Tracker",
    "body_parts",
    "part_names",
    "standing_place",
]
