"""Arms from example-robot-data, each with its own timing, and their MuJoCo models."""

import sys
import tempfile
import xml.etree.ElementTree as ET
from copy import copy
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import mujoco
import pytest

DT = 1e-3  # s, MuJoCo's timestep
BLOCK = 0.3, 0.5, 0.2  # m
ROBOTS = next(
    found
    for entry in sys.path
    for found in Path(entry).glob("cmeel.prefix/share/example-robot-data/robots")
)
_FOLDER = tempfile.TemporaryDirectory(prefix="pushsafe-arms-")


@dataclass(frozen=True)
class Robot:
    name: str
    urdf: str  # in ROBOTS
    tool: str
    start: tuple[float, ...]  # with the tool pointing down; further joints, as fingers, are fixed
    period: float = DT  # s, of control
    push: float = 25.0  # N
    when: float = 0.3  # s of pushing before a mishap
    torque_noise: float = 0.01  # N·m, of the wrist sensor


PANDA = Robot(
    "panda",
    "panda_description/urdf/panda.urdf",
    "panda_hand_tcp",
    (0, -0.4, 0, -2.1, 0, 1.7, 0.785),
)
UR10 = Robot(
    "ur10",
    "ur_description/urdf/ur10_robot.urdf",
    "tool0",
    (0, -1.6, 1.7, -1.67, -1.57, 0.3),
    period=0.002,
    push=28.0,
    when=0.24,
)
XARM7 = Robot(
    "xarm7",
    "xarm_description/urdf/xarm7.urdf",
    "link_eef",
    (0, -0.1, 0, 1.3, 0, 1.4, 0),
    period=0.004,
    push=20.0,
    when=0.38,
    torque_noise=0.002,  # it is not filtered, and this bare flange has only 1.3e-4 kg·m²
)
ARMS = PANDA, UR10, XARM7


def on_every_arm(quick=None):
    """Gives a test each `robot`. All but the `quick` one are left to `make test-slow`."""
    marks = {arm: () if arm is quick else pytest.mark.slow for arm in ARMS}
    arms = [pytest.param(arm, id=arm.name, marks=marks[arm]) for arm in ARMS]
    return pytest.mark.parametrize("robot", arms)


def load(robot, endless=False):
    """Its URDF file, and a model of one's own. `endless` takes the last joint's end stops away.

    The model has two mocap bodies, the geoms "block" and "person", and no contacts.
    """
    file, model = _load(robot.urdf, len(robot.start), endless)
    return file, copy(model)


@cache
def _load(urdf, joints, endless):
    file = Path(_FOLDER.name) / f"{Path(urdf).stem}{'_endless' * endless}.urdf"
    ET.ElementTree(_plain_urdf(ROBOTS / urdf, joints, endless)).write(file)
    spec = mujoco.MjSpec.from_file(str(file))
    spec.option.timestep, spec.option.integrator = DT, mujoco.mjtIntegrator.mjINT_IMPLICITFAST
    spec.option.disableflags |= mujoco.mjtDisableBit.mjDSBL_CONTACT
    box, halves = mujoco.mjtGeom.mjGEOM_BOX, [side / 2 for side in BLOCK]
    spec.worldbody.add_body(mocap=True).add_geom(name="block", type=box, size=halves)
    spec.worldbody.add_body(mocap=True, pos=[9, 9, 9]).add_geom(name="person", size=[0.1, 0, 0])
    return file, spec.compile()


def _plain_urdf(file, joints, endless):
    root = ET.parse(file).getroot()
    moving = [joint for joint in root.findall("joint") if joint.get("type") != "fixed"]
    for finger in moving[joints:]:
        finger.set("type", "fixed")
    if endless:
        moving[joints - 1].set("type", "continuous")
        for end in ("lower", "upper"):
            del moving[joints - 1].find("limit").attrib[end]
    for parent in root:
        for child in [each for each in parent if each.tag in ("visual", "mimic", "dynamics")]:
            parent.remove(child)
    for mesh in root.iter("mesh"):
        name = mesh.get("filename").replace("package://example-robot-data/robots", str(ROBOTS))
        mesh.set("filename", name)
    ET.SubElement(ET.SubElement(root, "mujoco"), "compiler", strippath="false", fusestatic="false")
    return root
