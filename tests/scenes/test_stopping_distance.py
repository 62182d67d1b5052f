"""An arm that is pushed slowly at a ball stops where it should: not later, and not much sooner."""

import numpy as np
import pytest

from sim import Simulation, change_scene, load_scene
from sim.assembly import Arm
from tests.support import Push, column, speeds


def push_at_a_ball(scene, enabled=True):
    """The samples of a push along y at 0.1 m/s, at a ball 0.2 m from the tool."""
    ball = {"center": np.add(Arm(scene).start_tool, [0, 0.4, 0]).tolist(), "radius": 0.2}
    keys = {
        "obstacles": [ball],
        "admittance": {"mass": 5, "stiffness": 0, "damping": 100, "axes": ["y"]},
        "admittance.rotation.axes": [],
        "safety.enabled": enabled,
        "duration": 2.5,
    }
    scene = change_scene(scene, keys)
    with Simulation(scene, Push(0, 10)) as simulation:
        return [simulation.step() for _ in range(scene.steps)]


@pytest.mark.parametrize("name", ["panda", "iiwa"])
def test_it_stops_within_5_mm_of_the_safe_distance_plus_the_margin(name):
    scene = load_scene(name)
    samples = push_at_a_ball(scene)
    assert speeds(samples)[-1] < 0.005
    assert samples[-1].clearance == pytest.approx(scene.safety.margin, abs=0.005)
    assert column(samples, "clearance").min() > 0
    assert column(push_at_a_ball(scene, enabled=False), "clearance").min() < -0.02
