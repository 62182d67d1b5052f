import numpy as np
import pytest

from tests.sim.world.support import NO_WRENCH, make_plant
from tests.support import DATA, Push, column, simulate

FLAWS = [
    {"plant.friction": 0.5},
    {"plant.viscous_friction": 3},
    {"plant.friction": 0.5, "plant.viscous_friction": 3},
]


@pytest.mark.parametrize("flaw", FLAWS)
def test_friction_only_takes_energy_out(flaw):
    plant, arm = make_plant("iiwa", flaw)
    plant.client.setGravity(0, 0, 0)
    plant.place(arm.start, [0.1, -0.1, 0.2, 0.1, 1, -1, 3])
    energies = []
    for _ in range(400):
        rate = np.array(plant.velocity)
        energies.append(rate @ arm.model.at_rest(plant.position).mass_matrix @ rate / 2)
        plant.step([0.0] * 7, NO_WRENCH)
    assert np.diff(energies).max() < 1e-9
    assert energies[-1] < 0.5 * energies[0]


@pytest.mark.parametrize("flaw", FLAWS)
def test_the_iiwas_light_last_joint_does_not_shake(flaw):
    samples = simulate("iiwa", flaw | {"duration": 0.8}, Push(0, 10, 0, 0, 0, 2))
    assert samples[-1].position[6] - samples[0].position[6] < -0.02
    assert np.diff(column(samples, "velocity")[100:, 6], 2).std() < 0.005


def test_a_heavy_arm_takes_viscous_friction():
    keys = {"plant.viscous_friction": 3, "duration": 0.1}
    assert simulate(DATA / "arms/chatter_at_rest", keys, Push(0, 10, 0))[-1].tool[1] > 0
