"""Friction in the plant's joints. It is implicit, so it only ever takes energy out."""

from collections.abc import Sequence

import numpy as np

from controllers.vectors import Array
from sim.world.bullet import Client

_STIFF = 1.0  # damping · timestep / inertia, from which PyBullet's explicit damping overshoots


class Friction:
    """Coulomb friction is a motor that tries to stop the joint with a limited torque.

    Viscous friction acts on the speed that the joint will have after the step, and so does a
    URDF's damping where it is too strong for its link.

    Args:
        client, body, joints: the arm in PyBullet, in its first pose.
        tip: the link that is pushed.
        coulomb: in each joint [N·m or N].
        viscous: in each joint [N·m·s/rad or N·s/m].
        timestep: [s].
    """

    def __init__(
        self,
        client: Client,
        body: int,
        joints: list[int],
        tip: int,
        coulomb: float,
        viscous: float,
        timestep: float,
    ) -> None:
        self._client, self._body, self._joints, self._tip = client, body, joints, tip
        self._timestep = timestep
        client.setJointMotorControlArray(
            body, joints, client.VELOCITY_CONTROL, forces=[coulomb] * len(joints)
        )
        self._damping = np.array([client.getJointInfo(body, joint)[6] for joint in joints])
        self.is_viscous = bool(viscous or (self._damping.any() and self._is_stiff()))
        if self.is_viscous:
            self._damping += viscous
            for joint in joints:
                client.changeDynamics(body, joint, jointDamping=0.0)

    def viscous_torque(self, torque: Sequence[float], wrench: Sequence[float]) -> Array:
        """−B q̇⁺, where (M + Δt B) q̇⁺ = M q̇ + Δt · (every other torque)."""
        client, body, rest = self._client, self._body, [0.0] * len(self._joints)
        position, velocity, _, coulomb = zip(*client.getJointStates(body, self._joints))
        mass = np.array(client.calculateMassMatrix(body, position))
        jacobian = np.vstack(
            client.calculateJacobian(body, self._tip, (0, 0, 0), position, rest, rest)
        )
        net = np.add(torque, coulomb) + np.dot(wrench, jacobian)
        net -= client.calculateInverseDynamics(body, position, velocity, rest)
        coming = np.linalg.solve(
            mass + self._timestep * np.diag(self._damping),
            mass.dot(velocity) + self._timestep * net,
        )
        return -self._damping * coming

    def _is_stiff(self) -> bool:
        position = [state[0] for state in self._client.getJointStates(self._body, self._joints)]
        mobility = np.diag(np.linalg.inv(self._client.calculateMassMatrix(self._body, position)))
        return bool((self._damping * self._timestep * mobility > _STIFF).any())
