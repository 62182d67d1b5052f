"""Nothing goes wrong, so nothing may be reported."""

from controllers import Safety
from tests.mujoco.rig import DISTANCE, Loop


def test_the_arm_stops_short_of_the_block(robot):
    loop = Loop(robot).moving()
    loop.run(1, loop.down())
    assert loop.calm
    assert min(loop.clearances) < loop.controller.margin + 0.005


def test_with_safety_off_the_same_push_reaches_the_block(robot):
    loop = Loop(robot, tell={"safety": Safety(DISTANCE, "auto", enabled=False)}).moving()
    assert min(loop.run(0.6, loop.down()).clearances) < 0
