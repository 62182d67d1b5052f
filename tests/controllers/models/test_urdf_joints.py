import numpy as np
import pytest

from controllers import ModelError
from controllers.models import UrdfArm
from controllers.models.description import read_urdf
from tests.controllers.models.urdfs import put, write
from tests.support import ROOT

GRIP = '(?s)<joint name="grip".*?</joint>'


@pytest.mark.parametrize(
    ("soft", "travel", "warnings"),
    [
        ('soft_lower_limit="-0.1" soft_upper_limit="1.2"', (-0.1, 1.2), 0),
        ('soft_lower_limit="-9" soft_upper_limit="0"', (-0.2, 0), 0),
        ('soft_upper_limit="1"', (-0.2, 1), 0),
        ('soft_lower_limit="0" soft_upper_limit="0"', (-0.2, 1.4), 0),
        ('k_velocity="10"', (-0.2, 1.4), 0),
        ('soft_lower_limit="2" soft_upper_limit="3"', (-0.2, 1.4), 1),
    ],
)
def test_soft_limits_narrow_the_travel_but_leave_the_hard_stops(tmp_path, soft, travel, warnings):
    urdf = write(tmp_path, "<dynamics", f"<safety_controller {soft}/><dynamics")
    description = UrdfArm(urdf, "tip").description
    assert (description.joints[2][1:3], len(description.warnings)) == (travel, warnings)
    stops = description.root.find("joint[@name='tilt']/limit")
    assert (stops.get("lower"), stops.get("upper")) == ("-0.2", "1.4")


def grip(kind, inside):
    return (
        f'<joint name="grip" type="{kind}"><parent link="hand"/><child link="finger"/>'
        f'<origin xyz="0.2 0 0" rpy="0 0 {np.pi / 2}"/><axis xyz="0 0 2"/>{inside}</joint>'
        '<link name="motor"/><joint name="drive" type="revolute"><parent link="hand"/>'
        '<child link="motor"/><limit lower="0.1" upper="1"/></joint>'
    )


@pytest.mark.parametrize(
    ("kind", "inside", "rise", "turn"),
    [
        ("prismatic", '<limit lower="-0.01" upper="0.04"/>', 0, 0),
        ("prismatic", '<limit lower="0.015" upper="0.04"/>', 0.015, 0),
        ("revolute", '<limit lower="-1" upper="-0.3"/>', 0, -0.3),
        ("continuous", '<mimic joint="drive" multiplier="-2" offset="0.5"/>', 0, 0.3),
        ("continuous", '<mimic joint="absent"/>', 0, 0),
    ],
)
def test_a_side_joint_is_held_within_its_travel(tmp_path, kind, inside, rise, turn):
    _, pose = UrdfArm(write(tmp_path, GRIP, grip(kind, inside)), "tip").link_placement("finger")
    assert pose[:3, 3] == pytest.approx([0.2, 0, rise])
    assert pose[:3, 0] == pytest.approx([-np.sin(turn), np.cos(turn), 0])


def test_a_side_joint_that_mimics_the_arm_gets_a_warning(tmp_path):
    urdf = write(tmp_path, GRIP, grip("continuous", '<mimic joint="tilt"/>'))
    (warning,) = read_urdf(urdf, "tip").warnings
    assert "grip mimic joints of the arm" in warning


FRANKA = '<dynamics motor_inertia="2e-5" gear_ratio="100"/></joint>'
DRAKE = """</joint><transmission><joint name="{}"/><actuator name="motor">
<drake:gear_ratio value="100"/><drake:rotor_inertia value="2e-5"/></actuator></transmission>"""


@pytest.mark.parametrize("rotor", [FRANKA, DRAKE], ids=["franka", "drake"])
def test_rotor_inertia_is_read_as_the_joint_feels_it(tmp_path, rotor):
    text = (ROOT / "examples/scara.urdf").read_text()
    file = put(tmp_path / "arm.urdf", text.replace("</joint>", rotor.format("shoulder"), 1))
    assert [joint.armature for joint in read_urdf(file).joints] == pytest.approx([0.2, 0, 0])
    put(file, file.read_text().replace("2e-5", "-1"))
    with pytest.raises(ModelError, match="'shoulder' has a negative rotor inertia"):
        read_urdf(file)
