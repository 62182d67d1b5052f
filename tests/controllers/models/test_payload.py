from copy import copy

import numpy as np
import pytest

from controllers import Obstacle, ParameterError, SafeController, Safety, WristSensor
from controllers.models import TwoLinkArm, UrdfArm
from controllers.models.payload import Payload
from controllers.shapes import Box, HalfSpace, Sphere
from tests.controllers.models.urdfs import put
from tests.support import ROOT

SCARA, START = ROOT / "examples/scara.urdf", [-0.7, 1.5, 0.12]
BRICK = Box((0.02, 0, -0.1), (0.1, 0.2, 0.06), (0.3, 0, 0.5))
BRICK_XML = """<link name="brick"><inertial><mass value="1.2"/>
<inertia ixx="0.00436" ixy="0" ixz="0" iyy="0.00136" iyz="0" izz="0.005"/></inertial>
<collision><geometry><box size="0.1 0.2 0.06"/></geometry></collision></link>
<joint name="grip" type="fixed"><parent link="spindle"/><child link="brick"/>
<origin xyz="0.02 0 -0.1" rpy="0.3 0 0.5"/></joint></robot>"""
FLOOR = HalfSpace((0, 0, 0.05), (0, 0, 1))  # 0.235 m below the tool


@pytest.fixture
def with_brick(tmp_path):
    text = SCARA.read_text().replace("</robot>", BRICK_XML)
    return UrdfArm(put(tmp_path / "arm.urdf", text), "spindle")


def follow(controller, force, steps):
    """The last command, for an arm that is always on its reference."""
    position, velocity = START, np.zeros(3)
    for _ in range(steps):
        command = controller.step(position, velocity, force)
        velocity = np.add(command.setpoint.velocity, 1e-3 * np.array(command.setpoint.acceleration))
        position = command.setpoint.position + 1e-3 * velocity
    return command


def test_a_part_weighs_as_it_would_in_the_urdf(with_brick):
    bare = UrdfArm(SCARA)
    model, state = copy(bare), (START, [1, -2, 0.3], [3, 2, 1], (0, 0, 0))
    weights = model.weights
    model.carry(Payload.of(BRICK, 1.2))
    assert model.torque(*state) == pytest.approx(with_brick.torque(*state))
    assert weights == pytest.approx(with_brick.weights)
    assert bare.torque(*state) != pytest.approx(with_brick.torque(*state))
    model.carry(None)
    assert (model.torque(*state), model.hulls.links) == (bare.torque(*state), bare.hulls.links)


@pytest.mark.parametrize("way", ["carry", "tool only", "model", "exempt"])
def test_a_part_is_kept_from_the_floor_unless_exempt(way, with_brick):
    floor = Obstacle(FLOOR, exempt=["the carried part"] * (way == "exempt"))
    safety = Safety(protect="tool" if way == "tool only" else "arm")
    controller = SafeController(SCARA, None, START, [floor], safety=safety)
    if way == "model":
        controller.model = with_brick
    else:
        controller.carry(BRICK, 1.2)
    setpoint = follow(controller, (0, 0, -30), 700).setpoint
    lowest = setpoint.tool[2] - 0.1 - 0.1 * np.sin(0.3) - 0.03 * np.cos(0.3) - 0.05
    assert lowest < 0 if way == "exempt" else lowest == pytest.approx(0.035, abs=0.001)


def test_a_part_is_kept_from_the_arms_own_column():
    controller = SafeController(SCARA, None, START)
    controller.carry(Sphere((0, 0, -0.15), 0.2))
    setpoint = follow(controller, (-60, 0, 0), 1000).setpoint
    assert np.hypot(*setpoint.tool[:2]) == pytest.approx(0.2 + 0.06 + 0.01, abs=0.002)


def test_a_sensor_feels_the_part_so_its_weight_counts_once():
    sensor = WristSensor(mass=0.3, center=(0, 0, -0.02))
    controller = SafeController(SCARA, None, START, sensor=sensor)
    controller.carry(BRICK, 1.2)
    command = controller.step(START, [0, 0, 0], (0, 0, -1.5 * 9.81, 0, 1.2 * 9.81 * 0.02, 0))
    assert command.setpoint.acceleration == pytest.approx([0, 0, 0], abs=1e-9)
    assert command.output[2] == pytest.approx(-(0.8 + 1.5) * 9.81)
    with pytest.raises(ParameterError, match="admittance's mass"):
        controller.carry(BRICK, 5)
    controller.carry(None)
    assert (controller.sensor.mass, *controller.sensor.center) == pytest.approx((0.3, 0, 0, -0.02))


def test_what_cannot_be_carried_is_refused():
    controller = SafeController(SCARA, None, START)
    for part, problem in (((FLOOR,), "an end"), ((None, 1), "a shape"), ((BRICK, -1), "mass")):
        with pytest.raises(ParameterError, match=problem):
            controller.carry(*part)
    with pytest.raises(ParameterError, match="cannot carry"):
        SafeController(TwoLinkArm(), None, [0.5, 2], safety=Safety(protect="tool")).carry(BRICK)
