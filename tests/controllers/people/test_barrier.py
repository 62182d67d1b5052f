import numpy as np
import pytest

from controllers import Admittance, ParameterError, SafeController, WristSensor
from controllers.people import BodyPart
from controllers.shapes import Sphere
from tests.support import ROOT

SCARA, START = ROOT / "examples" / "scara.urdf", [-0.7, 1.5, 0.12]


def scara(**settings):
    people = [BodyPart("a chest", "chest", 0.1)]
    admittance = Admittance(5, 60, 0)
    return SafeController(SCARA, "spindle", START, admittance=admittance, people=people, **settings)


def settled_speed(controller):
    """Of the reference, when it is pushed at a chest that keeps just ahead of it."""
    reference, tool = controller.reference, controller.model.at_rest(START).tool_position
    for _ in range(200):
        for part in controller.people:
            part.update(*[np.add(tool, (0, 0.15, 0))] * 2)
        reference.read_feeds(0)
        setpoint = reference.step((0, 60, 0))
        tool = setpoint.tool
    return setpoint.tool_velocity[1]


def test_a_wrist_sensors_tool_counts_in_the_mass_as_a_carried_part_does():
    loaded, sensed = scara(), scara(sensor=WristSensor(mass=4.0))
    loaded.carry(Sphere((0, 0, 0), 1e-3), mass=4.0)
    speed = settled_speed(sensed)
    assert speed == pytest.approx(settled_speed(loaded), rel=0.03)
    assert speed < 0.8 * settled_speed(scara())


def test_somebody_who_has_gone_slows_it_no_more():
    controller = scara()
    slowed = settled_speed(controller)
    controller.people = []
    assert settled_speed(controller) > 1.1 * slowed


def test_what_is_no_body_part_is_refused():
    with pytest.raises(ParameterError, match="people must be a list of BodyPart"):
        SafeController(SCARA, "spindle", START, people=[Sphere((1, 0, 0), 0.1)])
