import numpy as np
import pytest

from controllers import (
    AdaptiveAdmittance,
    ParameterError,
    SafeController,
    Safety,
    Status,
    WristSensor,
)
from controllers.models import TwoLinkArm, UrdfArm
from tests.support import ROOT

START, STILL = [0.5, 2.0], [0.0, 0.0]


def controller(arm=None, **options):
    arm = arm or UrdfArm(ROOT / "assets" / "two_link.urdf", "tool", planar=True)
    return SafeController(arm, None, START, safety=Safety(protect="tool"), **options)


def test_the_motors_keep_holding_the_tool_when_the_sensor_fails():
    sensor = WristSensor(mass=1.0)
    sound, failed = controller(sensor=sensor), controller(sensor=sensor)
    reading = [-9.81 * np.sin(sum(START)), -9.81 * np.cos(sum(START)), 0, 0, 0, 0]
    command = failed.step(START, STILL, [np.nan] * 6)
    assert command.status is Status.FAULT
    assert command.torque == pytest.approx(sound.step(START, STILL, reading).torque, abs=1e-6)


def test_a_tared_sensor_can_take_over_between_steps():
    arm, reading = controller(sensor=WristSensor()), [5.0, 0, 0, 0, 0, 0]
    arm.sensor = arm.sensor.tared(np.eye(3), reading)
    assert arm.step(START, STILL, reading).setpoint.acceleration == pytest.approx(STILL, abs=1e-9)


def test_what_cannot_work_is_refused():
    with pytest.raises(ParameterError, match="without a sensor"):
        controller(adaptive=AdaptiveAdmittance()).sensor = WristSensor()
    with pytest.raises(ParameterError, match="TwoLinkArm takes no sensor"):
        controller(TwoLinkArm(), sensor=WristSensor())
    with pytest.raises(ParameterError, match="mass must exceed"):
        controller(sensor=WristSensor(mass=6.0))
    with pytest.raises(ParameterError, match="adaptive needs"):
        controller(adaptive=True)
