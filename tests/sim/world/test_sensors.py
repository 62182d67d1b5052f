import numpy as np
import pytest

from sim import load_scene
from sim.world import Sensors
from tests.sim.world.support import NO_WRENCH


def test_sensor_noise_and_bias_are_seeded_and_of_the_stated_size():
    def readings(seed):
        flaws = {"plant.force_bias": 0.5, "plant.position_bias": 1e-3, "seed": seed}
        sensors = Sensors(load_scene("realistic", flaws), 2)
        return np.array(
            [np.concatenate(sensors.read([0, 0], [0, 0], NO_WRENCH)) for _ in range(3000)]
        )

    values = readings(1)
    assert values.std(axis=0)[:7] == pytest.approx([1e-5, 1e-5, 2e-3, 2e-3, 0.2, 0.2, 0], rel=0.06)
    assert abs(values.mean(axis=0))[[0, 4]] == pytest.approx([1e-3, 0.5], rel=0.05)
    assert (values == readings(1)).all()
    assert (values != readings(2)).any()
