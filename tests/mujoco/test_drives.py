"""Drives as real arms have them."""

from controllers.shapes import Sphere
from tests.mujoco.rig import BLOCK, DISTANCE, Loop

BALL = Sphere((0, 0, 0.1), 0.04)


def pushed_to_the_block(loop, **options):
    return loop.run(0.1, **options).run(1.4, loop.down(), **options)


def rests_at_the_margin(loop):
    return loop.calm and abs(loop.clearances[-1] - loop.controller.margin) < 0.004


def test_a_drive_that_gives_no_velocities(robot):
    loop = pushed_to_the_block(Loop(robot), read=lambda q, v, f, t: (q, None, f, t))
    assert rests_at_the_margin(loop)


def test_a_drive_that_adds_gravity(robot):
    loop = Loop(robot, adds_gravity=True, drive={"gravity_compensated": True})
    assert rests_at_the_margin(pushed_to_the_block(loop))


def test_rotor_inertia(robot):
    loop = pushed_to_the_block(Loop(robot, armature=0.15, tell={"armature": 0.15}))
    assert rests_at_the_margin(loop)
    assert loop.ripple < 1


def test_servos_that_sag(robot):
    loop = Loop(robot, kind="position", armature=0.1, stiffness=2e3, drive={"stiffness": 2e3})
    assert rests_at_the_margin(pushed_to_the_block(loop))


def test_a_carried_part(robot):
    loop = Loop(robot).run(0.1)
    loop.controller.carry(BALL, mass=0.5)
    loop.model.body_mass[loop.body] += 0.5
    loop.model.body_ipos[loop.body] = BALL.center
    loop.model.body_sameframe[loop.body] = 0  # or MuJoCo ignores that centre
    pushed_to_the_block(loop)
    gap = loop.data.xipos[loop.body][2] - BALL.radius - loop.block[2] - BLOCK[2] / 2 - DISTANCE
    assert loop.calm
    assert 0 <= gap < 0.02
