import numpy as np
import pytest

from sim import Simulation, load_scene
from tests.support import Push, column, simulate, speeds


def test_two_simulations_share_a_process():
    alone = simulate("realistic", {"duration": 0.3})
    with Simulation(load_scene("realistic")) as one, Simulation(load_scene("playground")) as other:
        together = [(one.step(), other.step())[0] for _ in range(300)]
    assert together == alone


def guided(changes):
    """A hand-guided Panda that is edited while it is being moved and turned."""
    keys = {"obstacles": [], "admittance.stiffness": 0, "admittance.damping": 100}
    with Simulation(load_scene("panda", keys), Push(0, 10, 0, 0, 0, 3)) as simulation:
        before = [simulation.step() for _ in range(1000)]
        simulation.edit(changes)
        return [before[-1], *(simulation.step() for _ in range(1200))]


@pytest.mark.parametrize(
    "changes",
    [
        {"admittance.axes": ["x", "z"]},
        {"admittance.rotation.axes": ["x"]},
        {"admittance.rotation.stiffness": 60.0, "admittance.rotation.mass": 0.1},
    ],
)
def test_every_edit_of_the_admittance_blends(changes):
    samples = guided(changes)
    assert np.abs(np.diff(column(samples, "torque"), axis=0)).max() < 0.1
    assert speeds(samples).max() < 0.11


def test_a_newly_locked_axis_holds_where_it_is():
    samples = guided({"admittance.axes": ["x", "z"], "admittance.rotation.axes": ["x"]})
    assert samples[0].tool[1] > 0.09
    assert samples[-1].tool == pytest.approx(samples[0].tool, abs=5e-4)
    assert samples[-1].position == pytest.approx(samples[0].position, abs=0.02)
