"""Each mishap of a lab's own loop is noticed or harmless. MuJoCo moves the arm and judges it."""

import math
import random
import threading
from dataclasses import replace

import numpy as np
import pytest

from controllers import Admittance, Safety, Status
from controllers.drives.stall import StallWatch
from controllers.paths import Hold
from controllers.sensing.clock import Clock, Tick
from controllers.sensing.contact import ContactWatch
from controllers.sensing.encoders import Encoders
from controllers.sensing.force_watch import ForceWatch
from controllers.supervision.supervisor import Supervisor
from tests.mujoco import mishaps
from tests.mujoco.arms import ARMS, PANDA, UR10, XARM7, on_every_arm
from tests.mujoco.rig import DISTANCE, SPEED, Loop

KINDS = "torque", "position", "velocity"
SLIDING_MODE = {"safety": Safety(DISTANCE, 0.008)}  # the default tracker, which has no tube


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def noticed_after(loop, began):
    return next(time for time, command in zip(loop.times, loop.commands) if command.cause) - began


def travel(places):
    return np.ptp(places, axis=0).max()


def touches(loop):
    """Those above 2 N: an arm that has settled on the surface grazes it with less."""
    return np.count_nonzero(np.diff(np.greater(loop.forces, 2).astype(int)) > 0)


@pytest.mark.parametrize("kind", KINDS)
@on_every_arm(XARM7)
def test_a_stop_from_another_thread_holds_against_a_push_until_the_reset(robot, kind):
    loop = Loop(robot, kind=kind).moving()
    thread = threading.Thread(target=loop.controller.stop, args=["The door is open."])
    thread.start()
    thread.join()
    loop.run(0.8, loop.down())
    assert loop.safe
    assert (loop.command.status, loop.command.cause) == (Status.STOPPED, "The door is open.")
    assert travel(loop.places[-200:]) < 1e-3
    loop.controller.reset()
    loop.run(0.2, loop.down())
    assert loop.safe
    assert not loop.command.cause
    assert travel(loop.places[-200:]) > 0.015


@pytest.mark.parametrize(
    ("mishap", "cause", "within"),
    [
        (mishaps.clock_stalls, "timestamp stands still", 0.03),
        (mishaps.encoders_freeze, "every joint has frozen. Close the brakes", 0.03),
        (mishaps.one_encoder_freezes, "reading of {joint} has frozen", 0.03),
        (mishaps.driver_freezes, "readings and their timestamp stand still", 0.11),
        (mishaps.force_freezes, "force sensor's reading has frozen", 0.07),
        (mishaps.tracker_dies, "follows a head has fallen silent", 0.21),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
@on_every_arm(UR10)
def test_a_sensor_that_fails_is_named_in_time(robot, mishap, cause, within):
    loop = Loop(robot).moving()
    began, place = loop.time, loop.tool
    mishap(loop, loop.down(), 0.2)
    assert loop.safe
    assert cause.format(joint=loop.controller.joint_names[1]) in loop.command.cause
    assert noticed_after(loop, began) <= within
    assert math.dist(loop.tool, place) < 0.1 + SPEED * within
    assert "brakes" in loop.command.cause or loop.speeds[-1] < 0.02


@pytest.mark.parametrize("velocities", [False, True], ids=["moving, no speeds", "at rest"])
@on_every_arm(XARM7)
def test_one_frozen_encoder_is_named_although_no_speed_shows_it(robot, velocities):
    held = []

    def read(q, v, f, t):
        if t >= (0.1 if velocities else 0.4):
            held[:] = held or (q[1], v[1], t)
            q[1], v[1], _ = held
        return q, v if velocities else None, f, t

    loop = (
        Loop(robot)
        .run(0.1, read=read)
        .run(0.5, (0, 0, -robot.push), read=read, brakes_on_stop=True)
    )
    assert loop.safe
    assert f"{loop.controller.joint_names[1]} has frozen" in loop.command.cause
    assert noticed_after(loop, held[2]) <= 0.05


@pytest.mark.parametrize("tell", [None, SLIDING_MODE], ids=["tube", "sliding mode"])
@on_every_arm(XARM7)
def test_closed_brakes_wind_nothing_up(robot, tell):
    loop = Loop(robot, tell=tell).run(1.5, (0, 0, -0.3 * robot.push), braked=True)
    held = np.abs(loop.command.output - loop.gravity()) / loop.limit
    loop.run(0.4)
    assert held.max() < 0.25
    assert max(loop.speeds) < 0.1
    assert any(
        f"{name} keeps straying" in loop.command.cause for name in loop.controller.joint_names
    )


@on_every_arm(XARM7)
def test_a_loop_that_starts_before_the_brakes_open_goes_on_when_they_do(robot):
    loop = Loop(robot).run(1, braked=True).run(0.1)
    assert max(loop.speeds) < 0.05
    assert travel(loop.run(0.3, loop.down()).places) > 0.03
    assert loop.safe


@pytest.mark.parametrize("angle", [0.012, slow(0.4), 4.0])
@pytest.mark.parametrize("timed", [True, False])
@on_every_arm(UR10)
def test_an_arm_that_is_jogged_in_a_pause_stays_where_it_is(robot, angle, timed):
    if not timed and angle < 0.1:
        angle = 0.1  # without a timestamp, less is taken for motion
    read = None if timed else lambda q, v, f, t: (q, v, f)
    start = (-2.0, *robot.start[1:])
    loop = Loop(replace(robot, start=start), kind="position").run(0.1, read=read)
    loop.data.qpos[0] += angle
    loop.run(0.1, paused=True).run(0.4, read=read)
    assert travel(loop.places[100:]) < 1e-3
    assert not loop.stopped


@on_every_arm(UR10)
def test_an_arm_that_is_jogged_in_a_stop_stays_where_it_is(robot):
    loop = Loop(robot, kind="position").run(0.1)
    loop.controller.stop()
    for _ in range(50):
        loop.data.qpos[0] += 0.002
        loop.run(0.004, braked=True)
    loop.controller.reset()
    assert travel(loop.run(0.3).places[100:]) < 1e-3
    assert not loop.stopped


@pytest.mark.parametrize("kind", KINDS)
@on_every_arm(PANDA)
def test_the_first_reading_counts_and_not_the_start(robot, kind):
    spring = {"admittance": Admittance(5, 60, 200)}
    loop = Loop(robot, kind=kind, start=(0.4, *robot.start[1:]), tell=spring).run(0.3)
    assert loop.calm
    assert travel(loop.places) < 1e-3


def test_a_spring_does_not_draw_the_arm_to_a_far_path_unasked():
    goal = Loop(PANDA).tool
    tell = {"admittance": Admittance(5, 60, 200), "path": Hold(goal)}
    moved = replace(PANDA, start=(0.4, *PANDA.start[1:]))
    loop = Loop(moved, start=PANDA.start, tell=tell).run(0.2)
    assert "0.17 m from its path" in loop.command.cause
    assert travel(loop.places) < 1e-3
    loop.controller.reset()
    assert math.dist(loop.run(1).tool, goal) < 0.02
    assert loop.safe


@on_every_arm(PANDA)
def test_a_joint_is_turned_past_the_wrap(robot):
    def wrapped(q, v, f, t):
        return [*q[:-1], math.remainder(q[-1], math.tau)], v, f, t

    robot = replace(robot, start=(*robot.start[:-1], 3.0))
    loop = Loop(robot, endless=True, tell={"rotation": Admittance(0.02, 0.2, 0)})
    loop.run(0.8, (0, 0, 0, *0.1 * loop.jacobian[3:, -1]), read=wrapped)
    assert loop.calm
    assert loop.data.qpos[-1] > 3.25


@pytest.mark.parametrize("kind", ["position", "velocity"])
@on_every_arm(UR10)
def test_slow_servos_end_in_a_stop(robot, kind):
    loop = Loop(robot, kind=kind).run(0.1)
    mishaps.speed_slider(loop, loop.down(), 0.5)
    assert loop.safe
    assert "slower or softer than stated" in loop.command.cause


@pytest.mark.parametrize("kind", KINDS)
@on_every_arm(XARM7)
def test_a_hard_surface_is_not_hammered_on(robot, kind):
    loop = Loop(robot, kind=kind)
    loop.surface = loop.tool[2] - 0.05
    loop.run(1.6, loop.down())
    assert loop.safe
    assert loop.stopped
    assert max(loop.forces[-300:]) < 2 * robot.push
    assert touches(loop) <= (1 if kind == "position" else 3)
    assert kind == "torque" or "struck something hard" in loop.command.cause


@pytest.mark.parametrize("depth", [0.047, 0.038, 0.035])
def test_a_blow_that_takes_a_light_arm_out_of_its_tube_leaves_it_pressing_on_nothing(depth):
    loop = Loop(XARM7)
    loop.surface = loop.tool[2] - depth
    loop.run(1.0, loop.down())
    assert Status.OFF_TRACK in loop.statuses
    assert "struck something hard" in loop.command.cause
    assert touches(loop) == 1
    assert loop.forces[-1] < 2 * XARM7.push


@on_every_arm(PANDA)
def test_one_long_gap_goes_on_and_three_end_in_a_stop(robot):
    loop = Loop(robot).moving()
    mishaps.late_cycle(loop, loop.down(), 1.0)
    assert max(loop.statuses) == Status.LATE
    assert loop.command.status <= Status.CONSTRAINED
    for _ in range(2):
        loop.run(0.03, loop.down(), late=True).run(0.15, loop.down())
    assert loop.safe
    assert loop.command.cause == "The control loop keeps pausing."


def befall(mishap, seed):
    """Any arm and drive, pushed roughly at the block until a random time."""
    draw = random.Random(f"{mishap.__name__} {seed}")
    kind = draw.choice(KINDS[1:] if mishap is mishaps.speed_slider else ("torque", *KINDS))
    tell = draw.choice([None, SLIDING_MODE]) if kind == "torque" else None
    loop = Loop(draw.choice(ARMS), kind=kind, seed=seed, tell=tell).run(0.07)
    push = np.array([draw.uniform(-0.5, 0.5), draw.uniform(-0.5, 0.5), -1]) * loop.robot.push
    mishap(loop.run(draw.uniform(0, 0.7), push), push, draw.random())
    return loop


@pytest.mark.parametrize("mishap", mishaps.MISHAPS, ids=lambda mishap: mishap.__name__)
@pytest.mark.parametrize("seed", [0, slow(1), slow(2), slow(3)])
def test_any_mishap_at_any_time_keeps_the_speed_and_the_distance(mishap, seed):
    assert befall(mishap, seed).safe


def unwatched(*arguments):
    return ""


@pytest.mark.parametrize(
    ("mishap", "kind", "owner", "method", "stub"),
    [
        (mishaps.encoders_freeze, "torque", Encoders, "check", unwatched),
        slow(mishaps.angle_wraps, "torque", Encoders, "check", unwatched),
        (mishaps.clock_stalls, "torque", Clock, "_stall", lambda clock: Tick(0)),
        slow(mishaps.driver_freezes, "torque", Clock, "_repeat", lambda clock: Tick(0)),
        slow(mishaps.force_drops_out, "torque", ForceWatch, "bridge", unwatched),
        slow(mishaps.unknown_surface, "position", ContactWatch, "step", unwatched),
        slow(mishaps.brakes_close, "position", Supervisor, "off_course", unwatched),
        slow(mishaps.brakes_close, "torque", StallWatch, "step", unwatched),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_without_its_check_the_same_mishap_is_not_safe(
    mishap, kind, owner, method, stub, monkeypatch
):
    def is_safe():
        loop = Loop(UR10, kind=kind).moving()
        mishap(loop, loop.down(), 0.8)
        return loop.safe and touches(loop) <= 1

    assert is_safe()
    monkeypatch.setattr(owner, method, stub)
    assert not is_safe()
