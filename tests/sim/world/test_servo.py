import numpy as np
import pytest

from tests.sim.world.support import NO_WRENCH, make_plant


def respond(keys, change, steps=150):
    """The first joint's position and speed after a step in its command."""
    plant, arm = make_plant("iiwa_servo", {"drive.period": 0.001, **keys})
    command = (arm.start if keys.get("drive.kind") != "velocity" else np.zeros(7)).tolist()
    command[0] += change
    states = []
    for _ in range(steps):
        plant.step(command, NO_WRENCH)
        states.append((plant.position[0], plant.velocity[0]))
    return np.array(states).T


@pytest.mark.parametrize(("kind", "row"), [("position", 0), ("velocity", 1)])
def test_a_servo_is_a_first_order_lag_behind_a_dead_time(kind, row):
    found = respond({"drive.kind": kind, "plant.lag_error": 0.2}, 1e-3)[row]
    exact = 1e-3 * (1 - np.exp(-np.maximum(np.arange(1, 151) * 1e-3 - 0.01, 0) / 0.03))
    np.testing.assert_allclose(found, exact, atol=1e-5)


def test_a_servos_torque_is_limited():
    weak, strong = (respond({"limits.torque": [t] + [300] * 6}, 0.5, 15)[1, -1] for t in (10, 20))
    assert strong == pytest.approx(2 * weak, rel=0.2)
