import re

import pytest

from controllers import ModelError
from controllers.models import UrdfArm
from tests.support import DATA

GANTRY = (DATA / "gantry.urdf").read_text()
BOX = '<box size="0.1 0.1 0.08"/>'
TETRAHEDRON = "v 0 0 0\nv 0.1 0 0\nv 0 0.1 0\nv 0 0 0.1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"


def write(folder, old="", new="", name="arm.urdf"):
    assert re.search(old, GANTRY)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(re.sub(old, new, GANTRY, count=1))
    return folder / name


def test_the_chain_has_the_joints_up_to_the_tool_and_no_side_joint():
    model = UrdfArm(DATA / "gantry.urdf", "tip")
    assert model.joint_names == ("slide", "swivel", "tilt")
    assert model.upper.tolist() == [0.3, float("inf"), 1.4]
    assert model.at_rest([0, 0, 0]).mass_matrix[0, 0] == pytest.approx(3 + 1.5 + 1 + 0.1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('<inertial><mass value="3"/>.*</inertial>', "", "'carriage' moves but has no <inertial>"),
        ('<limit lower="-0.2".*?/>', "", "'tilt' lacks usable limits"),
        ('effort="60"', 'effort="0"', "'tilt' lacks usable limits"),
        (BOX, '<mesh filename="package://kit/a.stl"/>', "mesh 'package://kit/a.stl'.*ROS_PACKAGE"),
        ('value="3"', 'value="${mass}"', "xacro file. Expand it"),
        ('value="3"', 'value="3,5"', "<mass> needs 1 number.*'3,5'"),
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
    with pytest.raises(ModelError, match="xacro"):
        UrdfArm(write(tmp_path, name="arm.urdf.xacro"))


@pytest.mark.parametrize(
    ("urdf_folder", "name"),
    [
        ("kit/urdf", "package://kit/meshes/a.obj"),
        ("kit/urdf", "package://renamed/meshes/a.obj"),
        ("kit/urdf", "../meshes/a.obj"),
        ("elsewhere/a/b", "package://kit/meshes/a.obj"),
    ],
)
def test_meshes_are_found(tmp_path, urdf_folder, name):
    mesh = tmp_path / "kit/meshes/a.obj"
    mesh.parent.mkdir(parents=True)
    mesh.write_text(TETRAHEDRON)
    model = UrdfArm(
        write(tmp_path / urdf_folder, BOX, f'<mesh filename="{name}" scale="2 2 2"/>'), "tip"
    )
    part = next(part for part in model.description.collisions if part.link == "carriage")
    assert part.file == mesh
    assert part.mesh()[0].max() == pytest.approx(0.2)
