"""Nothing goes wrong, so nothing may be reported."""

import math

import numpy as np
import pytest

from controllers import Noise, Safety
from tests.mujoco.arms import PANDA, UR10, XARM7, on_every_arm
from tests.mujoco.rig import DISTANCE, Loop


@on_every_arm(PANDA)
def test_the_arm_stops_short_of_the_block(robot):
    loop = Loop(robot).moving()
    loop.run(1, loop.down())
    assert loop.calm
    assert min(loop.clearances) < loop.controller.margin + 0.005


@on_every_arm(PANDA)
def test_with_safety_off_the_same_push_reaches_the_block(robot):
    loop = Loop(robot, tell={"safety": Safety(DISTANCE, "auto", enabled=False)}).moving()
    assert min(loop.run(0.6, loop.down()).clearances) < 0


def counting(position, velocity=0.01):
    """Encoders of that resolution, with no noise of their own."""
    return lambda loop: (
        lambda q, v, f, t: (
            (loop.data.qpos / position).round() * position,
            (loop.data.qvel / velocity).round() * velocity,
            f,
            t,
        )
    )


def holding(places, every):
    """The readings at those places are renewed only so often [s]."""

    def reader(loop):
        held = {}

        def read(*reading):
            if held.get("turn") != (turn := int(loop.time / every + 1e-6)):
                held.update(enumerate(reading), turn=turn)
            return [held[i] if i in places else now for i, now in enumerate(reading)]

        return read

    return reader


def counting_force(loop):
    """Its noise is less than a count, so it often repeats itself."""
    return lambda q, v, f, t: (q, v, np.round(f + 0.3), t)


ORDINARY = {
    "force at 100 Hz": ("torque", holding([2], 0.01)),
    "force at 30 Hz": ("position", holding([2], 1 / 30)),
    "force that counts": ("position", counting_force),
    "encoders that count": ("torque", counting(5e-5)),
    "encoders of 12 bits": ("position", counting(math.tau / 4096, 0.024)),
    "encoders at 125 Hz": ("position", holding([0, 1], 0.008)),
    "clock of 64 Hz": ("position", holding([3], 1 / 64)),
}


@pytest.mark.parametrize("name", ORDINARY)
@on_every_arm(XARM7)
def test_ordinary_sensors_raise_no_alarm(robot, name):
    kind, reader = ORDINARY[name]
    noise = {"noise": Noise(5e-4, 0.01, 0.2)} if "12 bits" in name else None
    loop = Loop(robot, kind=kind, tell=noise)
    read = reader(loop)
    loop.run(0.3, read=read).run(1.2, loop.down(), read=read)
    assert loop.calm
    assert loop.clearances[-1] < loop.controller.margin + 0.01


@pytest.mark.parametrize("kind", ["torque", "position"])
@on_every_arm(UR10)
def test_a_noiseless_simulator_raises_no_alarm(robot, kind):
    loop = Loop(robot, kind=kind, noisy=False).run(0.3)
    assert loop.run(1.2, loop.down()).calm
