"""What the tests of the simulated world share."""

from sim import load_scene
from sim.assembly import Arm
from sim.world import Plant

NO_WRENCH = [0.0] * 6


def make_plant(name, overrides=None):
    scene = load_scene(name, overrides)
    arm = Arm(scene)
    return Plant(scene, arm), arm
