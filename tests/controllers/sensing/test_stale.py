import numpy as np
import pytest

from controllers import Noise
from controllers.sensing.stale import StaleWatch

PERIOD, COUNT = 0.004, 1e-5  # s and rad


def verdicts(positions, noise):
    watch = StaleWatch(positions.shape[1], PERIOD, Noise(position=noise))
    return [watch.step(position, [], PERIOD) for position in positions.tolist()]


@pytest.mark.parametrize("counts", [0, 0.3, 1, 2, 5, 20])
def test_encoders_that_count_may_repeat_themselves_whatever_their_noise(counts):
    time = PERIOD * np.arange(1500)[:, None]
    motion = 0.2 * np.maximum(np.sin(3 * time + np.arange(7)), 0) ** 3  # with rests between
    noisy = np.random.default_rng(0).normal(motion, counts * COUNT)
    assert not any(verdicts((noisy / COUNT).round() * COUNT, max(counts, 1) * COUNT))


@pytest.mark.parametrize("swing", [0, 0.03])
@pytest.mark.parametrize("seed", range(5))
def test_one_encoder_that_loses_its_noise_is_found_without_any_speed(swing, seed):
    motion = swing * np.sin(8 * PERIOD * np.arange(50)[:, None] + np.arange(3))
    positions = np.random.default_rng(seed).normal(motion, 1e-5)
    positions[40:, 1] = positions[39, 1]
    found = verdicts(positions, 1e-5)
    assert not any(found[:40])
    assert found[-1] == [False, True, False]
