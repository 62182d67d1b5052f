"""The simulated arm: the truth that the controller is judged on."""

import math
import tempfile
from collections import deque
from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from controllers import ModelError
from controllers.vectors import Vec3
from sim.assembly import Arm
from sim.scene import Scene
from sim.world.bullet import Client, hushed

_GRAVITY = 9.81  # m/s²
_STICTION_SPEED = 0.02  # rad/s, over which Coulomb friction turns round
_TIP = "pushsafe_tip"  # a link at the tool point, whose position PyBullet reports in full precision
_NO_INERTIA = dict.fromkeys(("ixx", "ixy", "ixz", "iyy", "iyz", "izz"), "0")


class Plant:
    """A torque-controlled arm in PyBullet, with the imperfections that the scene asks for.

    `position`, `velocity` (joints) and `tool` (world, m) are its true state.
    """

    position: list[float]
    velocity: list[float]
    tool: Vec3

    def __init__(self, scene: Scene, arm: Arm) -> None:
        self._flaws, self._limits = scene.plant, arm.torque_limits.tolist()
        self._saturates = any(map(math.isfinite, self._limits))
        self._in_flight: deque[Sequence[float]] = deque(maxlen=scene.delay_steps + 1)
        self.client = client = Client()
        client.setTimeStep(scene.timestep)
        client.setGravity(*((0, -_GRAVITY, 0) if scene.planar else (0, 0, -_GRAVITY)))
        self.body = self._load(_plant_urdf(scene, arm), arm.description.path)

        info = [client.getJointInfo(self.body, i) for i in range(client.getNumJoints(self.body))]
        by_name = {entry[1].decode(): entry[0] for entry in info}
        self.joints = [by_name[joint.name] for joint in arm.description.joints]
        self.links = {client.getBodyInfo(self.body)[0].decode(): -1}
        self.links |= {entry[12].decode(): entry[0] for entry in info}
        self._tip = self.links[_TIP]
        # Undo PyBullet's defaults: air drag, a cap on joint speed, and a motor on every joint.
        client.changeDynamics(
            self.body, -1, linearDamping=0, angularDamping=0, maxJointVelocity=1e4
        )
        client.setJointMotorControlArray(
            self.body, self.joints, client.VELOCITY_CONTROL, forces=[0.0] * len(self.joints)
        )
        self.place(arm.start.tolist(), [0.0] * len(self.joints))

    def place(self, position: Sequence[float], velocity: Sequence[float]) -> None:
        """Set the joint state, before a run."""
        for joint, angle, rate in zip(self.joints, position, velocity):
            self.client.resetJointState(self.body, joint, angle, rate)
        self._read()

    def step(self, command: Sequence[float], wrench: Sequence[float]) -> None:
        """Advance one timestep under the commanded torques and the human's (6,) wrench."""
        client, body = self.client, self.body
        self._in_flight.append(command)  # the first command also fills the delay before it
        torque = self._felt(self._in_flight[0])
        client.setJointMotorControlArray(body, self.joints, client.TORQUE_CONTROL, forces=torque)
        if wrench[0] or wrench[1] or wrench[2]:
            client.applyExternalForce(body, self._tip, wrench[:3], self.tool, client.WORLD_FRAME)
        if wrench[3] or wrench[4] or wrench[5]:
            client.applyExternalTorque(body, self._tip, wrench[3:], client.WORLD_FRAME)
        client.stepSimulation()
        self._read()

    def close(self) -> None:
        self.client.close()

    def _felt(self, command: Sequence[float]) -> list[float]:
        """What reaches the joints: the saturated command, less friction and the disturbance."""
        flaws, torque = self._flaws, list(command)
        if self._saturates:
            torque = [min(max(value, -limit), limit) for value, limit in zip(torque, self._limits)]
        if flaws.friction or flaws.viscous_friction:
            for joint, rate in enumerate(self.velocity):
                dry = flaws.friction * math.tanh(rate / _STICTION_SPEED)
                torque[joint] -= dry + flaws.viscous_friction * rate
        if flaws.disturbance and len(torque) > 1:
            cosine = math.cos(self.position[0])
            size = 2 * cosine * math.sin(self.position[1]) + 5 * cosine * cosine
            torque[0] -= size
            torque[1] += size
        return torque

    def _read(self) -> None:
        states = self.client.getJointStates(self.body, self.joints)
        self.position = [state[0] for state in states]
        self.velocity = [state[1] for state in states]
        self.tool = self.client.getLinkState(self.body, self._tip, 0, 1)[0]

    def _load(self, urdf: Element, source: Path) -> int:
        client = self.client
        with tempfile.TemporaryDirectory() as folder, hushed():
            file = Path(folder) / "plant.urdf"
            ElementTree.ElementTree(urdf).write(file, encoding="utf-8")
            flags = client.URDF_USE_INERTIA_FROM_FILE | client.URDF_USE_IMPLICIT_CYLINDER
            try:
                return client.loadURDF(str(file), useFixedBase=True, flags=flags)
            except client.error:
                self.close()
                raise ModelError(
                    f"{source}: PyBullet cannot load it. Check that its collision meshes are "
                    "sound OBJ, binary STL or DAE files."
                ) from None


def _plant_urdf(scene: Scene, arm: Arm) -> Element:
    root = arm.description.xml(without=("visual",))
    scale = 1 + scene.plant.mass_error
    for link in root.findall("link"):
        for element in (*link.findall("inertial/mass"), *link.findall("inertial/inertia")):
            # PyBullet would zero an impossible inertia itself, with a remark for each link.
            drop = (
                element.tag == "inertia" and link.get("name") in arm.description.impossible_inertias
            )
            for name in {"value", *_NO_INERTIA} & set(element.attrib):
                element.set(name, repr(0.0 if drop else scale * float(element.attrib[name])))
    inertial = SubElement(SubElement(root, "link", name=_TIP), "inertial")
    SubElement(inertial, "mass", value=repr(scene.plant.payload))
    SubElement(inertial, "inertia", _NO_INERTIA)
    joint = SubElement(root, "joint", name=_TIP, type="fixed")
    SubElement(joint, "parent", link=arm.description.tool)
    SubElement(joint, "child", link=_TIP)
    return root
