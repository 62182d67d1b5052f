import re
from contextlib import closing

import numpy as np
import pinocchio
import pytest
import trimesh

from controllers import ModelError
from controllers.models import UrdfArm
from controllers.models.description import read_urdf
from sim.world.bullet import Client
from sim.world.plant_urdf import load_arm
from tests.controllers.models.urdfs import BOX, GANTRY, put, write

BOOM_INERTIA = '<inertia ixx="0.004".*?/>'
SKEWED = '<inertia ixx="0.008" ixy="0.002" ixz="-0.001" iyy="0.012" iyz="0.003" izz="0.013"/>'
POSITION, VELOCITY, ACCELERATION = np.array([[0.1, 0.7, 0.4], [0.3, -1, 2], [1, 2, -3.0]])


def joint_info(client, body):
    return [client.getJointInfo(body, index) for index in range(client.getNumJoints(body))]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (BOOM_INERTIA, SKEWED),
        (BOOM_INERTIA, '<inertia ixx="0.001" iyy="0.001" izz="0.1"/>'),
        (BOOM_INERTIA, '<inertia ixx="0.01" iyy="0.02" izz="0.03"/>'),
        (BOOM_INERTIA, '<inertia ixx="0.01" ixy="0.05" iyy="0.01" izz="0.01"/>'),
        (BOOM_INERTIA, '<inertia ixx="0" iyy="0" izz="0"/>'),
        ('value="1.5"', 'value="1e-9"'),
        ('value="1.5"', 'value="0"'),
        ('<inertial><mass value="0.1"/>.*</inertial>', ""),
        ('<link name="boom">', r'\g<0><contact><inertia_scaling value="3"/></contact>'),
        ('<axis xyz="0 0 1"/>', '<axis xyz="1 2 3"/><dynamics/>'),
        ('<axis xyz="0 0 1"/>', ""),
        ('lower="0" upper="0.03"', 'lower="0.01" upper="0.03"'),
    ],
)
def test_the_plant_accelerates_as_the_model_says(tmp_path, old, new):
    model = UrdfArm(write(tmp_path, old, new), "tip")
    with closing(Client()) as client:
        body = load_arm(client, model.description)
        joints = [info[0] for info in joint_info(client, body) if info[3] >= 0]
        client.setTimeStep(1e-3)
        client.setGravity(0, 0, -9.81)
        client.changeDynamics(body, -1, linearDamping=0, angularDamping=0)
        client.setJointMotorControlArray(body, joints, client.VELOCITY_CONTROL, forces=[0.0] * 3)
        for state in zip(joints, POSITION, VELOCITY):
            client.resetJointState(body, *state)
        torque = model.torque(POSITION, VELOCITY, ACCELERATION, np.zeros(6))
        client.setJointMotorControlArray(body, joints, client.TORQUE_CONTROL, forces=torque)
        client.stepSimulation()
        velocity = [state[1] for state in client.getJointStates(body, joints)]
    assert (velocity - VELOCITY) / 1e-3 == pytest.approx(ACCELERATION, abs=1e-8)


def test_turning_an_inertia_to_its_principal_axes_leaves_the_arm_as_it_was(tmp_path):
    urdf = write(tmp_path, BOOM_INERTIA, SKEWED)
    text = urdf.read_text().replace('"grip" type="prismatic"', '"grip" type="fixed"')
    raw = pinocchio.buildModelFromXML(re.sub("(?s)<collision>.*?</collision>", "", text))
    slide, swivel, tilt = POSITION
    position = np.array([slide, np.cos(swivel), np.sin(swivel), tilt])
    expected = pinocchio.rnea(raw, raw.createData(), position, np.zeros(3), ACCELERATION)
    torque = UrdfArm(urdf, "tip").torque(POSITION, np.zeros(3), ACCELERATION, np.zeros(6))
    assert torque == pytest.approx(expected, abs=1e-12)


def hull_depths(urdf, directions):
    """How far the carriage reaches from its origin in PyBullet, measured with a far sphere."""
    with closing(Client()) as client:
        body = load_arm(client, read_urdf(urdf, "tip"))
        (link,) = (info[0] for info in joint_info(client, body) if info[12] == b"carriage")
        origin, turn = client.getLinkState(body, link, 0, 1)[4:6]
        rotation = np.reshape(client.getMatrixFromQuaternion(turn), (3, 3))
        ball = client.createCollisionShape(client.GEOM_SPHERE, radius=1.0)
        return [
            1.0
            - client.getClosestPoints(
                body,
                -1,
                5.0,
                linkIndexA=link,
                collisionShapeB=ball,
                collisionShapePositionB=origin + 2 * rotation @ direction,
            )[0][8]
            for direction in directions
        ]


@pytest.mark.parametrize("kind", ["stl", "stl_ascii", "obj", "dae", "glb"])
def test_each_collision_mesh_is_one_hull_wherever_its_file_lies(tmp_path, kind):
    folder = tmp_path.joinpath(*["é" + "x" * 200] * 7)
    mesh = folder / f"a.{kind[:3]}"
    element = rf'<origin xyz="0 0 0.03"/><geometry><mesh filename="{mesh}" scale="2 1 1"/>'
    urdf = put(
        folder / "a.urdf", GANTRY.replace(f"<geometry>{BOX}", element).replace("\n", " " * 999)
    )
    for edge in (0.1, 0.2):  # the same name, with another content
        left, right = (
            trimesh.creation.box([edge] * 3).apply_translation([x, 0, 0]) for x in (-0.2, 0.2)
        )
        (left + right).export(mesh, kind)
        expected = np.array([0.4 + edge, edge / 2, edge / 2 + 0.03]) + 0.001  # PyBullet's padding
        assert hull_depths(urdf, np.eye(3)) == pytest.approx(expected, abs=2e-4)


def test_a_flat_collision_mesh_is_kept(tmp_path):
    put(tmp_path / "a.obj", "v 0.3 0 0\nv -0.1 0.1 0\nv -0.1 -0.1 0\nf 1 2 3\n")
    depths = hull_depths(write(tmp_path, BOX, '<mesh filename="a.obj"/>'), np.eye(3)[::2])
    assert depths == pytest.approx([0.301, 0.001], abs=2e-4)


def test_a_collision_mesh_that_cannot_be_read_is_an_error(tmp_path):
    put(tmp_path / "a.stl", "solid empty\nendsolid empty\n")
    description = read_urdf(write(tmp_path, BOX, '<mesh filename="a.stl"/>'), "tip")
    with pytest.raises(ModelError, match=r"a\.stl: cannot read this mesh .*no triangles"):
        load_arm(Client(), description)


def test_an_arm_with_no_inertias_is_not_simulated(tmp_path):
    urdf = put(tmp_path / "a.urdf", re.sub("(?s)<inertial>.*?</inertial>", "", GANTRY))
    with pytest.raises(ModelError, match="without its masses"):
        load_arm(Client(), read_urdf(urdf, "tip", dynamics=False))


def test_an_arm_may_have_as_many_links_as_pybullet_reports_on(tmp_path):
    def arm(links):
        frame = (
            '<link name="{0}"/>'
            '<joint name="{0}" type="fixed"><parent link="tip"/><child link="{0}"/></joint>'
        )
        frames = "".join(map(frame.format, range(links - GANTRY.count("<link "))))
        return read_urdf(write(tmp_path, "</robot>", frames + "</robot>"), "tip")

    with closing(Client()) as client:
        body = load_arm(client, arm(127))
        assert client.getLinkState(body, client.getNumJoints(body) - 1) is not None
        with pytest.raises(ModelError, match="128 links"):
            load_arm(client, arm(128))
