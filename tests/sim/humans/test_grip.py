import numpy as np
import pytest

from sim import InputError, Simulation, load_scene
from sim.humans import make_human
from sim.studies.stress import rough_scene
from tests.support import column, simulate

UP = {"kind": "grip", "stiffness": [300, 900], "times": [0, 1], "points": [[0, 0], [0, 0.4]]}


def test_it_is_a_spring_and_a_damper_that_change_in_time():
    human = make_human(load_scene("playground", {"human": UP | {"damping": [10, 30]}}))
    forces = [human.wrench(step / 1000, (0.1, 0.1, 0.0), None) for step in range(1001)]
    assert forces[0][:3] == (0, 0, 0)
    assert forces[500][1] == pytest.approx(600 * 0.2 + 20 * 1.875 * 0.4)  # a minimum-jerk move
    assert forces[1000][1] == pytest.approx(900 * 0.4)
    assert human.wrench(5.0, (0.0, 0.2, 0.0), None)[:3] == pytest.approx((0, 0, 0))  # a new hold


def test_the_ghost_feels_its_own_spring():
    last = simulate("hand_guiding", {"human": UP, "duration": 2})[-1]
    assert last.tool[1] < 0.25 and last.wrench[1] > 100
    assert last.ghost[1] - simulate("hand_guiding", {"duration": 0.001})[0].tool[1] == (
        pytest.approx(0.4, abs=2e-3)
    )


def test_a_grip_that_the_timestep_cannot_carry_is_refused_and_never_softened():
    stiff = {"human": UP | {"stiffness": 10_000}}
    with pytest.raises(InputError, match=r"human.stiffness.*timestep of at most"):
        Simulation(load_scene("hand_guiding", stiff | {"timestep": 0.004, "human.damping": 200}))
    with Simulation(load_scene("hand_guiding", stiff)) as simulation:
        with pytest.raises(InputError, match=r"on 0\.03 kg"):
            simulation.edit({"admittance.mass": 0.03})
        assert simulation.step().grip_stiffness == 10_000


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"stiffness": [1, 2, 3]}, "one for each of 'times'"),
        ({"times": [1, 0]}, "must increase"),
        ({"points": [[0, 0, 0], [0, 0, 1]]}, "human.points.*needs 2 numbers"),
    ],
)
def test_a_bad_grip_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        load_scene("playground", {"human": UP | keys})


def test_stress_grips_at_random_only_where_the_human_grips():
    assert rough_scene(load_scene("iiwa_servo"), 0, 1).human.kind == "steps"
    rough = rough_scene(load_scene("stiff_grip"), 0, 1).human
    assert (rough.kind, rough.peak, rough.times) == ("random_grip", 80, None)
    keys = {"human": {"kind": "random_grip", "peak": 40}, "duration": 4}
    free, kept = (simulate("hand_guiding", keys | {"safety.enabled": on}) for on in (False, True))
    assert column(free, "clearance").min() < 0 <= column(kept, "clearance").min()
    assert np.linalg.norm(column(kept, "wrench"), axis=1).max() == pytest.approx(40)
    assert np.ptp(column(kept, "grip_stiffness")) > 1000
