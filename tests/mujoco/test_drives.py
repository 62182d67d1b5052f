"""Drives as real arms have them."""

import numpy as np
import pytest

from controllers import Admittance, Safety, Status
from controllers.paths import Hold
from controllers.shapes import Sphere
from tests.mujoco import rig
from tests.mujoco.arms import PANDA
from tests.mujoco.rig import BLOCK, DISTANCE, SPEED, Loop

BALL = Sphere((0, 0, 0.1), 0.04)
SLIDING = {"safety": Safety(DISTANCE)}  # a margin in metres goes with the sliding-mode tracker
SPRINGS = {"kind": "position", "armature": 0.1, "stiffness": 2e3}


def no_velocities(position, velocity, wrench, time):
    return position, None, wrench, time


def pushed(loop, seconds=1.3, **options):
    return loop.run(0.1, **options).run(seconds, loop.down(), **options)


def rests_at_the_margin(loop):
    return loop.calm and abs(loop.clearances[-1] - loop.controller.margin) < 0.004


def last_ripple(loop):
    """The RMS change of the torque in a cycle of the last 0.3 s, as a share of the limits."""
    outputs = [command.output for command in loop.commands[-round(0.3 / loop.robot.period) :]]
    return np.sqrt(np.mean((np.diff(outputs, axis=0) / loop.limit) ** 2))


def test_no_velocities(robot):
    assert rests_at_the_margin(pushed(Loop(robot), read=no_velocities))


@pytest.mark.parametrize("options", [{"noisy": False}, {"kind": "position"}])
def test_no_velocities_and_no_estimator(options):
    assert rests_at_the_margin(pushed(Loop(PANDA, **options), read=no_velocities))


def test_a_drive_that_adds_gravity(robot):
    loop = pushed(Loop(robot, adds_gravity=True, drive={"gravity_compensated": True}))
    assert rests_at_the_margin(loop)
    assert np.abs(np.diff([0 * loop.limit, *loop.outputs], axis=0)).max() <= 1000 * robot.period


def test_the_command_without_gravity_keeps_to_the_torque_limits_too():
    loop = Loop(PANDA, drive={"gravity_compensated": True}, limits={"torque_rate": None})
    command = loop.controller.step(PANDA.start, [0] * 7, (0, 0, 900))
    assert np.abs(command.output / loop.limit).max() == pytest.approx(1)


def test_untold_it_throws_the_arm_off_course():
    assert not Loop(PANDA, adds_gravity=True).run(0.1).calm


def test_rotor_inertia(robot):
    loop = pushed(Loop(robot, armature=0.15, tell={"armature": 0.15}))
    assert rests_at_the_margin(loop)
    assert last_ripple(loop) < 0.004
    assert max(command.tube for command in loop.commands) < 0.3


@pytest.mark.parametrize("tell", [{}, SLIDING], ids=["tube", "sliding"])
def test_rotor_inertia_and_a_cycle_of_delay_untold(robot, tell):
    loop = pushed(Loop(robot, armature=0.15, delay=1, tell=tell), 1.6)
    assert loop.safe
    assert last_ripple(loop) < 0.008
    assert 0.07 < loop.controller.model.armature[-2] < 0.16
    # The light arm leaves its tube once, since its wrist hardly moves until then.
    assert loop.calm or (robot.name == "xarm7" and max(loop.statuses) is Status.OFF_TRACK)


def test_told_that_there_are_no_rotors_the_wrist_rings():
    assert not pushed(Loop(PANDA, armature=0.15, delay=1, tell={"armature": 0})).calm


@pytest.mark.parametrize("told", [False, True])
def test_rotors_that_the_urdf_overstates_shake_the_arm_only_if_told(told, tmp_path, monkeypatch):
    file, model = rig.load(PANDA)
    rotor = '<dynamics motor_inertia="3e-5" gear_ratio="100"/></joint>'
    (urdf := tmp_path / "arm.urdf").write_text(file.read_text().replace("</joint>", rotor))
    monkeypatch.setattr(rig, "load", lambda *_: (urdf, model))
    loop = pushed(Loop(PANDA, armature=0.03, delay=1, tell={"armature": 0.3} if told else {}), 0.7)
    assert (last_ripple(loop) > 0.008) == told, (loop, last_ripple(loop))
    assert told or (loop.safe and loop.command.status <= Status.CONSTRAINED)


def test_a_cycle_of_delay_untold_makes_no_chatter(robot):
    loop = pushed(Loop(robot, delay=1, noisy=False, tell=SLIDING))
    assert rests_at_the_margin(loop)
    assert last_ripple(loop) < 0.0005


def test_friction_and_noise_are_not_taken_for_rotors(robot):
    loop = Loop(robot, tell=SLIDING)
    loop.model.dof_frictionloss[:] = 0.1
    assert pushed(loop, 0.8).calm
    assert loop.controller.model.armature.max() < 0.03


def test_servos_that_sag(robot):
    loop = pushed(Loop(robot, **SPRINGS, drive={"stiffness": 2e3}))
    assert rests_at_the_margin(loop)
    # The margin covers a tenth of the sag, and these springs let the heavy UR10 sag far more.
    assert loop.clearances[-1] < (0.027 if robot.name == "ur10" else 0.025)


def test_the_command_for_a_sag_keeps_to_the_drives_limits():
    limits = {"joint_acceleration": 10, "joint_jerk": 5000}
    loop = pushed(Loop(PANDA, **SPRINGS, drive={"stiffness": 2e3}, limits=limits))
    assert rests_at_the_margin(loop)
    assert np.abs(np.diff(loop.outputs, 2, axis=0)).max() <= 10e-6
    assert np.abs(np.diff(loop.outputs, 3, axis=0)).max() <= 5000e-9


def test_an_untold_sag_is_reported():
    loop = pushed(Loop(PANDA, **SPRINGS))
    assert "softer" in loop.command.cause


def take_ball(loop, mass):
    loop.model.body_mass[loop.body] += mass
    loop.model.body_ipos[loop.body] = BALL.center
    loop.model.body_sameframe[loop.body] = 0  # or MuJoCo ignores that centre


def ball_clearance(loop):
    return loop.data.xipos[loop.body][2] - BALL.radius - loop.block[2] - BLOCK[2] / 2 - DISTANCE


def test_a_part_is_taken_and_put_down(robot):
    loop = Loop(robot).run(0.1)
    loop.controller.carry(BALL, mass=0.5)
    take_ball(loop, 0.5)
    pushed(loop, 0.8)
    assert 0 <= ball_clearance(loop) < 0.02
    loop.controller.carry(None)
    take_ball(loop, -0.5)
    assert rests_at_the_margin(loop.run(0.9, loop.down()))
    assert ball_clearance(loop) < -0.1


def test_the_goal_changes_while_it_runs():
    loop = Loop(PANDA, tell={"admittance": Admittance.from_damping_ratio(5, 1, 400)}).run(0.05)
    goal = loop.tool + np.array([0.1, 0.25, 0.05])
    loop.controller.reference.path = Hold(goal)
    assert loop.run(1.3).calm
    assert max(loop.speeds) > 0.9 * SPEED
    assert loop.tool == pytest.approx(goal, abs=0.002)
