import numpy as np
import pytest

from controllers import Admittance, Compensator, Controller, ParameterError, Status
from controllers.barriers import ShapeBarrier
from controllers.models import TwoLinkArm
from controllers.paths import Measured
from controllers.sensing.clock import Clock
from controllers.shapes import Sphere
from tests.support import paper_dynamics

EPOCH = 1.8e9  # s


def test_jitter_and_drift_lose_no_time_and_rarely_slip():
    random, clock = np.random.default_rng(0), Clock(1e-3)
    times = EPOCH + np.arange(5000) * 1.001e-3 + random.uniform(-2e-4, 2e-4, 5000)
    cycles = np.array([clock.tick(time).cycles for time in times])
    assert cycles.sum() - 1 == pytest.approx((times[-1] - times[0]) / 1e-3, abs=1)
    assert np.count_nonzero(cycles != 1) <= 6


def test_missed_repeated_and_reset_stamps():
    clock = Clock(1e-3)
    ticks = [clock.tick(time) for time in (5.0, 5.001, 5.001, 5.0005, 5.004, None, 5.006, 6.0, 1.0)]
    assert [tick.cycles for tick in ticks] == [1, 1, 0, 0, 3, 1, 1, 994, 1]
    assert [tick.long_gap for tick in ticks] == [False] * 7 + [True] * 2
    with pytest.raises(ParameterError, match="timestamp must be finite"):
        clock.tick(float("nan"))


def drive(calls, force=(8.0, 0.0), barriers=(), before=None):
    """The paper's arm in steps of 0.1 ms, with the controller called at the given ones."""
    arm, q, rate = TwoLinkArm(), np.array([0.5236, 2.0944]), np.zeros(2)
    controller = Controller(arm, Compensator(Admittance(2, 40, 0), barriers, arm.tool_position(q)))
    commands, tools = [], []
    for step in range(max(calls) + 1):
        for _ in range(calls.count(step)):
            if before:
                before(step * 1e-4)
            commands.append(controller.step(q, rate, force, step * 1e-4))
            tools.append(arm.tool_position(q))
        mass, bias, _, tool = paper_dynamics(q, rate)
        rate = rate + 1e-4 * np.linalg.solve(mass, commands[-1].torque + tool.T @ force - bias)
        q = q + 1e-4 * rate
    return commands, np.array(tools)


def test_late_missed_and_repeated_cycles_give_no_jolt():
    random = np.random.default_rng(1)
    calls = [10 * k + random.integers(0, 4) * (k > 0) for k in range(400) if k < 200 or k % 17]
    commands, _ = drive(calls + calls[250:260])
    assert (
        np.abs(np.diff([command.torque for command in commands[200:]], axis=0)).max() < 0.2
    )  # N·m, of about 8
    assert {command.status for command in commands} == {Status.FREE}


def test_after_a_long_gap_it_brakes_says_so_and_goes_on():
    commands, tools = drive([*range(0, 2000, 10), *range(2500, 7000, 10)])
    assert [commands[k].status for k in (199, 200, 480, -1)] == [
        Status.FREE,
        *[Status.LATE] * 2,
        Status.FREE,
    ]
    assert np.linalg.norm(tools[480] - tools[479]) < 0.05 * np.linalg.norm(tools[199] - tools[198])
    assert np.abs([command.torque for command in commands]).max() < 15


@pytest.mark.parametrize(("told_velocity", "kept"), [(1.0, True), (0.0, False)])
def test_a_measured_obstacle_is_kept_away_from_with_the_same_barrier(told_velocity, kept):
    motion, calls = Measured((-0.1, 0)), [step for step in range(0, 4000, 10) if step % 170 != 160]

    def see(time):
        if round(time * 1e4) % 100 == 0:  # a camera at 100 Hz, which is 5 ms behind
            motion.update((-0.1 + 0.3 * (time - 0.005), 0.001), (0.3 * told_velocity, 0), age=0.005)

    _, tools = drive(calls, (0.0, 0.0), [ShapeBarrier(Sphere((0, 0)), 0.0405, motion=motion)], see)
    ball = np.column_stack([-0.1 + 0.3e-4 * np.array(calls), np.full(len(calls), 0.001)])
    assert (np.linalg.norm(tools - ball, axis=1).min() >= 0.04) == kept
