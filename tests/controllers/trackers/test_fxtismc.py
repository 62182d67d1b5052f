import numpy as np
import pytest

from controllers.trackers import ComputedTorque, FxTISMC, SlidingGains


def errors(tracker, start, disturbance=0.0, gain=1.0, timestep=1e-3):
    """Of a double integrator that answers a command with `gain` times it."""
    error, rate, history = start, 0.0, []
    for _ in range(3000):
        rate += timestep * (gain * tracker.step([error], [rate])[0] + disturbance)
        error += timestep * rate
        history.append(abs(error))
    return np.array(history)


def settling_time(start, timestep):
    tracker = FxTISMC(SlidingGains(response=0.8 * timestep), timestep)
    history = errors(tracker, start, disturbance=5.0, timestep=timestep)
    return timestep * (np.flatnonzero(history > 1e-5)[-1] + 1)


def test_settling_time_stays_bounded_as_the_error_grows_a_hundredfold():
    # The bound for ż = −λ2 [z]^α − λ3 [z]^β, twice over: to reach the surface, and along it.
    bound = 2 * (1 / (20 * (1 - 5 / 7)) + 1 / (50 * (5 / 3 - 1)))
    small, large = settling_time(0.01, 1e-3), settling_time(1.0, 1e-3)
    assert small < large < min(bound, 2 * small)


def test_each_tenfold_error_adds_less_time_unlike_under_a_linear_law():
    small, middle, large = (settling_time(start, 1e-4) for start in (0.5, 5.0, 50.0))
    assert 0 < large - middle < 0.5 * (middle - small)


def test_only_the_sliding_part_rejects_a_steady_disturbance():
    assert errors(FxTISMC(), 0.0, 20.0)[-1] < 1e-7
    assert errors(FxTISMC(SlidingGains(bound=0)), 0.0, 20.0)[-1] > 1e-3
    assert errors(FxTISMC(SlidingGains(bound=10)), 0.0, 20.0)[-1] > 1e-5  # ρ must exceed it
    assert errors(ComputedTorque(100), 0.0, 20.0)[-1] == pytest.approx(20 / 100**2)


@pytest.mark.parametrize("gain", [0.6, 1.25, 1.4])
def test_the_tracker_does_not_ring_on_a_heavier_or_lighter_arm(gain):
    assert errors(FxTISMC(), 0.0, 20.0, gain)[1000:].max() < 1e-6
