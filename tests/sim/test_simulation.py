from sim import Simulation, load_scene
from tests.support import simulate


def test_two_simulations_share_a_process():
    alone = simulate("realistic", {"duration": 0.3})
    with Simulation(load_scene("realistic")) as one, Simulation(load_scene("playground")) as other:
        together = [(one.step(), other.step())[0] for _ in range(300)]
    assert together == alone
