from pathlib import Path

import numpy as np
import pybullet
import pybullet_data
import pytest
from pybullet_utils.bullet_client import BulletClient

from controllers.models import UrdfArm
from controllers.streams import Frames

PANDA = Path(pybullet_data.getDataPath()) / "franka_panda/panda.urdf"


def test_poses_and_wrenches_are_those_that_pybullet_gives():
    random, client = np.random.default_rng(0), BulletClient(pybullet.DIRECT)
    position, body = random.uniform(-1, 1, 7).tolist(), client.loadURDF(str(PANDA))
    frames, poses = Frames(UrdfArm(PANDA, "panda_link7"), position), {}
    for joint, angle in enumerate(position):
        client.resetJointState(body, joint, angle)
    for link in range(9):  # to the hand
        name = client.getJointInfo(body, link)[12].decode()
        origin, turn = client.getLinkState(body, link, computeForwardKinematics=True)[4:]
        poses[name] = np.array(origin), np.reshape(client.getMatrixFromQuaternion(turn), (3, 3))
        assert frames.pose(name)[:3, 3] == pytest.approx(poses[name][0], abs=1e-6)
        assert frames.pose(name)[:3, :3] == pytest.approx(poses[name][1], abs=1e-6)
    client.disconnect()

    force, torque = wrench = random.uniform(-10, 10, (2, 3))
    origin, turn = poses["panda_hand"]
    moment = turn @ torque + np.cross(origin - poses["panda_link7"][0], turn @ force)
    on_tool = frames.wrench_on_tool("/panda_hand", wrench.ravel())
    assert on_tool == pytest.approx([*turn @ force, *moment], abs=1e-4)
    assert frames.wrench_on_tool("panda_link0", wrench.ravel()) == pytest.approx(wrench.ravel())
