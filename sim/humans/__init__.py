"""Sources of force on the tool."""

from collections.abc import Callable

from sim.humans.base import Human, Nobody
from sim.humans.grip import GripHuman, RandomGrip, ScriptedGrip
from sim.humans.hand import Grip, Hand
from sim.humans.logged import LoggedHuman
from sim.humans.paper import PaperHuman
from sim.humans.rough import Adversary, Resonance, Shoves, Steps, Turning
from sim.humans.weak_spot import WeakSpot
from sim.scene import Scene
from sim.scene.tables import ROUGH_HUMANS

__all__ = ["Grip", "GripHuman", "Hand", "Human", "LoggedHuman", "WeakSpot", "make_human"]

HUMANS: dict[str, Callable[[Scene], Human]] = {
    "none": lambda scene: Nobody(),
    "paper": PaperHuman,
    "shoves": Shoves,
    "steps": Steps,
    "resonance": Resonance,
    "adversary": Adversary,
    "turning": Turning,
    "weak_spot": WeakSpot,
    "grip": ScriptedGrip,
    "random_grip": RandomGrip,
}
RANDOM_HUMANS = (*ROUGH_HUMANS, "random_grip")


def make_human(scene: Scene) -> Human:
    return LoggedHuman(scene.force) if scene.force else HUMANS[scene.human.kind](scene)
