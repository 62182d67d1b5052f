import re

import pytest

from controllers import ModelError
from controllers.models import UrdfArm
from controllers.models.description import read_urdf
from tests.controllers.models.urdfs import BOX, GANTRY, put, write
from tests.support import DATA


def test_the_chain_has_the_joints_up_to_the_tool_and_no_side_joint():
    model = UrdfArm(DATA / "gantry.urdf", "tip")
    assert model.joint_names == ("slide", "swivel", "tilt")
    assert model.upper.tolist() == [0.3, float("inf"), 1.4]
    assert model.at_rest([0, 0, 0]).mass_matrix[0, 0] == pytest.approx(3 + 1.5 + 1 + 0.1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('<inertial><mass value="3"/>.*</inertial>', "", "'carriage' moves but has no <inertial>"),
        ('<limit lower="-0.2".*?/>', "", "'tilt' has no travel"),
        ('name="finger"', 'name="hand"', "two links are named 'hand'"),
        ('name="grip"', 'name="tilt"', "two joints are named 'tilt'"),
        ('<parent link="rail"/>', '<parent link="hand"/>', "form a loop"),
        ('xyz="0.3 0 0"', 'xyz="inf 0 0"', "in joint 'tilt', <origin> needs 3 number"),
        ('rpy="0 0 0.3"', 'quat_xyzw="0 0 0 1"', "'bolt'.*Give it as 'rpy'"),
        ('damping="0.1"', 'damping="-1"', "'tilt' has a negative damping"),
        ('radius="0.015"', 'radius="-1"', "'finger', <sphere> has a negative size"),
        ('<inertia ixx="0.01".*?/>', "", "'carriage' has a mass but no <inertia>"),
        ("(?s)<robot.*", "<mujoco><worldbody/></mujoco>", "MJCF, not a URDF. Use"),
        (BOX, '<mesh filename="package://kit/a.stl"/>', "mesh 'package://kit/a.stl'.*ROS_PACKAGE"),
        ('value="3"', 'value="${mass}"', "holds xacro.*end its name with .xacro"),
        ('value="3"', 'value="3,5"', "in link 'carriage', <mass> needs 1 number.*'3,5'"),
        ('value="3"', 'value="-3"', "'carriage' has a negative mass"),
        ('type="continuous"', 'type="floating"', "'swivel' is floating"),
        ('<axis xyz="0 0 1"/>', '<axis xyz="0 0 0"/>', "'swivel' has an <axis> of zero"),
        ('<child link="boom"/>', '<child link="bom"/>', "'bom', which is not defined"),
        ("</robot>", "", "not well-formed XML.*line"),
    ],
)
def test_a_flawed_urdf_gets_a_message_that_says_what_to_do(tmp_path, old, new, message):
    with pytest.raises(ModelError, match=f"arm.urdf: .*{message}"):
        UrdfArm(write(tmp_path, old, new), "tip")


def test_the_tool_and_the_file_must_exist(tmp_path):
    with pytest.raises(ModelError, match=r"no link 'tipp'. Did you mean 'tip'"):
        UrdfArm(DATA / "gantry.urdf", "tipp")
    with pytest.raises(ModelError, match=r"several ends.*robot\.tool.*finger, tip"):
        UrdfArm(DATA / "gantry.urdf")
    with pytest.raises(ModelError, match="no joint moves the tool"):
        UrdfArm(DATA / "gantry.urdf", "rail")
    with pytest.raises(ModelError, match="cannot read"):
        UrdfArm(tmp_path / "absent.urdf")
    with pytest.raises(ModelError, match="not a file"):
        UrdfArm(tmp_path)


def test_an_arm_with_no_inertias_serves_only_without_dynamics(tmp_path):
    bare = put(tmp_path / "arm.urdf", re.sub("(?s)<inertial>.*?</inertial>", "", GANTRY))
    with pytest.raises(ModelError, match=r"no moving link has a mass.*Give each an <inertial>"):
        read_urdf(bare, "tip")
    description, whole = (read_urdf(f, "tip", dynamics=False) for f in (bare, DATA / "gantry.urdf"))
    assert (description.has_inertias, whole.has_inertias) == (False, True)
    assert description.joints == whole.joints


def test_a_side_link_with_no_inertial_is_massless(tmp_path):
    model = UrdfArm(write(tmp_path, '<inertial><mass value="0.1"/>.*</inertial>'), "tip")
    assert model.at_rest([0, 0, 0]).mass_matrix[0, 0] == pytest.approx(3 + 1.5 + 1)


@pytest.mark.parametrize(
    ("limits", "keys"),
    [
        ('velocity="4" effort="60"', []),
        ('velocity="4" effort="0"', ["torque"]),
        ('velocity="0" effort="60"', ["joint_speed"]),
        ('effort="-1"', ["torque", "joint_speed"]),
    ],
)
def test_a_limit_that_is_not_given_is_done_without_and_its_key_is_named(tmp_path, limits, keys):
    description = UrdfArm(write(tmp_path, 'velocity="4" effort="60"', limits), "tip").description
    assert description.joints[2].torque == (float("inf") if "torque" in keys else 60)
    assert description.joints[2].speed == (float("inf") if "joint_speed" in keys else 4)
    assert list(description.missing_limits) == keys
    for key in keys:
        assert re.search(f"for tilt, .*limits.{key}", description.missing_limits[key])


@pytest.mark.parametrize(
    ("moment", "warned"), [("0.02", False), ("0.020001", False), ("0.03", True)]
)
def test_only_an_inertia_that_rounding_cannot_explain_gets_a_warning(tmp_path, moment, warned):
    description = read_urdf(write(tmp_path, 'izz="0.01"', f'izz="{moment}"'), "tip")
    assert ("carriage are impossible" in "".join(description.warnings)) == warned


def test_missing_visual_meshes_get_one_warning(tmp_path):
    visual = '<visual><geometry><mesh filename="gone.stl"/></geometry></visual>'
    description = read_urdf(write(tmp_path, "</link>", 3 * visual + "</link>"), "tip")
    (warning,) = description.warnings
    assert re.search(r"'gone.stl' of link 'rail'.*2 more", warning)
    assert description.visuals == ()
