"""The pacer, on a made-up clock."""

import pytest

from sim.live.pacing import Pacer


def simulate(speed, cost, stall=0.0):
    """The pacer after 3 s of steps that each take `cost`, and the time that they simulate."""
    pacer, now, steps = Pacer(0.001), 0.0, 0
    pacer.set_speed(speed, now)
    while now < 3.0:
        now += pacer.wait(now) + cost + (stall if steps == 500 else 0.0)
        pacer.stepped(now)
        steps += 1
    return pacer, steps * 0.001


@pytest.mark.parametrize("speed", [1.0, 0.1])
def test_it_keeps_to_the_speed_and_makes_up_for_a_hiccup(speed):
    pacer, simulated = simulate(speed, cost=3e-4, stall=0.1)
    assert (simulated, pacer.rate) == pytest.approx((3 * speed, speed), rel=0.01)
    assert not pacer.lagging


def test_a_slow_machine_slows_the_simulation_and_says_so():
    pacer, simulated = simulate(1.0, cost=2e-3)
    assert (simulated, pacer.rate) == pytest.approx((1.5, 0.5), rel=0.01)
    assert pacer.lagging


def test_a_long_stall_is_not_raced_through():
    pacer, simulated = simulate(1.0, cost=3e-4, stall=1.0)
    assert simulated < 2.2
    assert not pacer.lagging
