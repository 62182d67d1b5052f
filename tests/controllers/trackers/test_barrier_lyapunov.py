import numpy as np
import pytest
from hypothesis import given, settings

from controllers.trackers import BarrierLyapunov
from tests.controllers.strategies import randoms

TUBE = 0.002


def worst_error(disturbances):
    tracker, e, rate, worst = BarrierLyapunov([TUBE]), 0.0, 0.0, 0.0
    for disturbance in disturbances:
        rate += 1e-3 * (tracker.step([e], [rate])[0] + disturbance)
        e += 1e-3 * rate
        worst = max(worst, abs(e))
    return worst, tracker


def stated_bound():
    """Half of gain · δ: the estimate is an average of the disturbance, so it errs by twice it."""
    tracker = BarrierLyapunov([TUBE])
    return tracker.largest_gain * tracker.slope * TUBE / 2


@settings(max_examples=30)
@given(random=randoms)
def test_any_disturbance_within_the_stated_bound_stays_in_the_tube(random):
    signs = np.repeat(random.choice([-1, 1], 40), random.integers(1, 60, 40))
    assert worst_error(stated_bound() * signs)[0] < TUBE


def test_a_much_larger_one_does_not():
    assert worst_error([12 * stated_bound()] * 300)[0] > TUBE


def test_a_steady_disturbance_is_learnt():
    assert worst_error([5.0] * 500)[1].disturbance == [pytest.approx(5.0)]
