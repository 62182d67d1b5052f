"""Friction in the plant's joints. It is implicit, so it only ever takes energy out."""

import numpy as np

from controllers.vectors import Array
from sim.world.bullet import Client

_CAUTION = 4.0  # the controller does not know the viscous friction, so it cannot cancel it


class Friction:
    """Coulomb friction is a motor that tries to stop the joint with a limited torque.

    Viscous friction adds to the URDF's damping. PyBullet applies that to the present speed, which
    overshoots if it could stop a link within a step. It then acts on the speed after the step.

    Args:
        client, body, joints: the arm in PyBullet, in its first pose.
        coulomb: in each joint [N·m or N].
        viscous: in each joint [N·m·s/rad or N·s/m].
        rotors: (n,) their inertia [kg·m² or kg].
        mobility: (n,) each joint's acceleration under a unit torque of its own.
        timestep: [s].
    """

    def __init__(
        self,
        client: Client,
        body: int,
        joints: list[int],
        coulomb: float,
        viscous: float,
        rotors: Array,
        mobility: Array,
        timestep: float,
    ) -> None:
        self._client, self._body, self._joints = client, body, joints
        self._timestep, self._rotors = timestep, np.diag(rotors)
        client.setJointMotorControlArray(
            body, joints, client.VELOCITY_CONTROL, forces=[coulomb] * len(joints)
        )
        self._damping = np.array([client.getJointInfo(body, joint)[6] for joint in joints])
        stiffness = timestep * mobility * (self._damping + _CAUTION * viscous)
        self.is_implicit = bool((stiffness > 1.0).any())
        self._damping += viscous
        for joint, damping in zip(joints, self._damping.tolist()):
            client.changeDynamics(body, joint, jointDamping=0.0 if self.is_implicit else damping)

    def viscous_torque(self, torque: Array) -> Array:
        """−B q̇⁺, where (M + Δt B) q̇⁺ = M q̇ + Δt · (every other torque).

        `torque` (n,) is that of the motors and from outside.
        """
        client, body, rest = self._client, self._body, [0.0] * len(self._joints)
        position, velocity, _, coulomb = zip(*client.getJointStates(body, self._joints))
        mass = client.calculateMassMatrix(body, position) + self._rotors
        net = torque + coulomb
        net -= client.calculateInverseDynamics(body, position, velocity, rest)
        coming = np.linalg.solve(
            mass + self._timestep * np.diag(self._damping),
            mass.dot(velocity) + self._timestep * net,
        )
        return -self._damping * coming
