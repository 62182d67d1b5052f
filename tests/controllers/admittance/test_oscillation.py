import math

import numpy as np
import pytest

from controllers import Admittance, Drive, ForceFilter, ParameterError, stiffest_grip
from tests.controllers.hand_loop import grip, hand_loop


def test_a_loop_that_oscillates_is_reported_with_its_swing_until_it_stops():
    run = hand_loop(grip(lambda time: 8000 if time < 2 else 0), 3)
    assert run["oscillation"][999] == pytest.approx(np.ptp(run["force"][850:1000]), rel=0.05)
    assert run["oscillation"][500:1000].all()
    assert not run["oscillation"][1250:].any()


@pytest.mark.parametrize("aim", [(0.03, 0, 0), (0.03, 0.1, -0.02)])
def test_ringing_that_dies_away_is_not_reported(aim):
    run = hand_loop(lambda time, x, v: 1500 * np.subtract(aim, x), 3)
    assert np.ptp(run["force"][250:400]) > 5
    assert not run["oscillation"].any()


@pytest.mark.parametrize("sigma", [0.3, 3.0, 20.0])
def test_noise_is_not_an_oscillation(sigma):
    random = np.random.default_rng(0)
    assert not hand_loop(lambda *_: random.normal(0, sigma, 3), 8)["oscillation"].any()


def test_a_push_at_the_springs_own_frequency_is_not_an_oscillation():
    run = hand_loop(lambda time, *_: (50 * math.sin(20 * time), 0, 0), 4, Admittance(1, 5, 400))
    assert not run["oscillation"].any()


def test_a_person_who_shakes_the_tool_slowly_is_not_an_oscillation():
    run = hand_loop(lambda time, *_: (50 * math.sin(2 * math.pi * time), 0, 0), 9)
    assert not run["oscillation"].any()


def test_the_stiffest_grip_is_near_damping_over_lag():
    gains, drive = Admittance(3, [25, 50, 100], 0), Drive(period=0.002, delay=0.009)
    assert stiffest_grip(gains, drive) == pytest.approx(25 / 0.01, rel=0.03)
    assert stiffest_grip(gains, drive, grip_damping=10) == pytest.approx(35 / 0.01, rel=0.05)
    assert stiffest_grip(gains, drive, ForceFilter(10)) < 0.5 * stiffest_grip(gains, drive)
    assert stiffest_grip(Admittance(3, [25, 50, 100], 0, "yz"), drive) > 4500
    assert stiffest_grip(Admittance(3, 25, 0, ""), drive) == math.inf
    assert stiffest_grip(Admittance(3, 0, 0), drive) < 1
    with pytest.raises(ParameterError, match="grip_damping"):
        stiffest_grip(gains, grip_damping=-1)
