import numpy as np
import pytest

from controllers import AdaptiveAdmittance, Admittance, ParameterError
from controllers.admittance.gains import LiveAdmittance
from controllers.paths import PathPoint
from tests.controllers.hand_loop import PERIOD, grip, hand_loop


def test_it_calms_a_stiff_grip_and_returns_to_the_light_gains():
    hand = grip(lambda time: 10_000 if time < 6 else 300)
    fixed, run = hand_loop(hand, 3), hand_loop(hand, 17, adaptive=AdaptiveAdmittance())
    assert np.ptp(fixed["force"][1000:]) > 100
    assert np.ptp(run["force"][1000:3000]) < 5
    assert run["mass"].max() > 4
    assert (run["mass"][-1], run["damping"][-1]) == (3, 25)


@pytest.mark.parametrize("push", [0.0, 60.0])
def test_its_changes_add_no_energy(push):
    """In each step the kinetic energy grows by no more than it would with the light gains, even
    when the mass grows at speed."""
    force = lambda time, *_: (push + 40 * np.sin(50 * time), 0, 0)  # noqa: E731
    run = hand_loop(force, 2, adaptive=AdaptiveAdmittance())
    mass, velocity = run["mass"], run["velocity"]
    mean = (velocity[1:] + velocity[:-1]) / 2
    supplied = PERIOD * (run["force"][:-1] - 25 * velocity[:-1]) * mean
    created = np.diff(mass * velocity**2 / 2) - supplied
    assert np.ptp(mass) > 5
    assert np.cumsum(created).max() <= 1e-12
    assert (np.diff(mass) <= PERIOD * (run["damping"][:-1] - 25) + 1e-12).all()


def test_it_keeps_to_its_most_damping_and_lets_go_when_switched_off():
    adaptive = AdaptiveAdmittance(max_damping=40)

    def force(time, *state):
        adaptive.enabled = time < 1.5
        return grip(10_000)(time, *state)

    damping = hand_loop(force, 2.5, adaptive=adaptive)["damping"]
    assert 60 < damping.max() <= 65
    assert damping[-1] == 25


def test_what_it_adds_survives_an_edit_and_is_not_blended_in():
    live = LiveAdmittance(Admittance(3, 25, 0), PERIOD)
    live.add(2.0, 100.0)
    live.change(Admittance(5, 50, 0), 10 * PERIOD)
    for _ in range(12):
        live.acceleration(PathPoint((0, 0, 0)), (0, 0, 0), (0, 0, 0), (0, 0, 0))
    assert (live.gains.mass[0], live.gains.damping[0]) == (7, 150)
    live.add(0.0, 0.0)
    assert live.gains is live.target


def test_bad_settings_are_refused():
    with pytest.raises(ParameterError, match="relax_time"):
        AdaptiveAdmittance(relax_time=0)
