import math
import subprocess
import sys

import numpy as np
import pytest

from controllers import Admittance, Compensator, Controller, ForceFilter, ParameterError, Status
from controllers.models import TwoLinkArm
from controllers.trackers import ComputedTorque, FxTISMC, SlidingGains
from tests.support import ROOT, jacobian, paper_dynamics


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


def test_the_two_link_model_matches_the_papers_equations():
    random, arm = np.random.default_rng(0), TwoLinkArm()
    for _ in range(50):
        q = np.array([random.uniform(-3, 3), random.choice([-1, 1]) * random.uniform(0.2, 2.9)])
        rate, joint_acceleration, force = random.uniform(-5, 5, (3, 2))
        mass, bias, _, tool = paper_dynamics(q, rate)
        drift = jacobian(lambda at, rate=rate: paper_dynamics(at, rate)[3] @ rate, q) @ rate
        torque = arm.torque(q, rate, tool @ joint_acceleration + drift, [*force, 0, 0, 0, 0])
        assert torque == pytest.approx(mass @ joint_acceleration + bias - tool.T @ force, abs=1e-6)
        position, velocity = arm.joint_state(*arm.observe(list(q), list(rate), 0.0))
        assert (np.cos(position - q), velocity) == (pytest.approx([1, 1]), pytest.approx(rate))


@pytest.mark.parametrize("bad", [math.nan, math.inf, -1e300])
@pytest.mark.parametrize("where", range(3))
def test_a_bad_measurement_never_reaches_the_motors(bad, where):
    arm, q = TwoLinkArm(), [0.5236, 2.0944]
    reference = Compensator(Admittance(2, 20, 50), [], arm.tool_position(q))
    controller = Controller(arm, reference, force_filter=ForceFilter(30))
    measured = [list(q), [0.0, 0.0], [0.0, 0.0]]
    measured[where][0] = bad
    faulty, after = controller.step(*measured), controller.step(q, [0, 0], [0, 0])
    assert (faulty.status, after.status) == (Status.FAULT, Status.FREE)
    for command in (faulty, after):
        assert command.torque == pytest.approx(paper_dynamics(q, [0, 0])[1], abs=1e-6)


def test_a_wrong_size_is_refused():
    controller = Controller(TwoLinkArm(), Compensator(Admittance(2, 20, 50), [], (0, 0)))
    with pytest.raises(ParameterError, match="2 joints, got 3"):
        controller.step([0, 1, 2], [0, 0, 0], [0, 0])
    with pytest.raises(ParameterError, match="got 4"):
        controller.step([0, 1], [0, 0], [0, 0, 0, 0])


def test_the_force_filter_has_its_cutoff_and_dead_band():
    low_pass, time = ForceFilter(cutoff=10), np.arange(2000) * 1e-3
    out = [low_pass.step([np.sin(20 * np.pi * t), 0, 0, 0, 0, 0], 1e-3)[0] for t in time]
    assert max(out[1000:]) == pytest.approx(1 / np.sqrt(2), rel=0.01)
    band = ForceFilter(dead_band=1.0, torque_dead_band=0.5)
    assert band.step([3, 4, 0, 0, 0, 0.4], 1e-3) == pytest.approx([2.4, 3.2, 0, 0, 0, 0])


def test_the_library_imports_no_simulator_and_nothing_heavy():
    script = (
        "import sys, controllers, controllers.models, controllers.barriers; print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "controllers.stack" in loaded
    assert not {"sim", "pybullet", "pygame", "pinocchio", "cvxpy", "numba"} & set(loaded)
