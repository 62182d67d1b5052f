"""The motors' rotors, which PyBullet's joints lack."""

from collections.abc import Sequence

from controllers.vectors import Array
from sim.world.bullet import Client

_UNBREAKABLE = 1e9  # N·m


class Rotors:
    """Each is a flywheel in a fixed place, geared one to one to its joint. So friction, servos and
    end stops all meet its inertia.

    Args:
        client, body, joints: the arm in PyBullet.
        inertia: (n,) as the joints feel it [kg·m² or kg].
    """

    def __init__(self, client: Client, body: int, joints: list[int], inertia: Array) -> None:
        self._client, self.inertia = client, inertia
        self._wheels = {index: self._wheel(size) for index, size in enumerate(inertia) if size}
        for index, wheel in self._wheels.items():
            axis, origin = (1, 0, 0), (0, 0, 0)
            gear = client.createConstraint(
                body, joints[index], wheel, 0, client.JOINT_GEAR, axis, origin, origin
            )
            client.changeConstraint(gear, gearRatio=-1, maxForce=_UNBREAKABLE)

    def spin(self, velocity: Sequence[float]) -> None:
        """Give them the (n,) speeds of the joints, before a run."""
        for index, wheel in self._wheels.items():
            self._client.resetJointState(wheel, 0, 0.0, velocity[index])

    def _wheel(self, inertia: float) -> int:
        client, origin, unturned = self._client, [(0, 0, 0)], [(0, 0, 0, 1)]
        wheel: int = client.createMultiBody(
            baseMass=0,
            linkMasses=[1],
            linkCollisionShapeIndices=[-1],
            linkVisualShapeIndices=[-1],
            linkPositions=origin,
            linkOrientations=unturned,
            linkInertialFramePositions=origin,
            linkInertialFrameOrientations=unturned,
            linkParentIndices=[0],
            linkJointTypes=[client.JOINT_REVOLUTE],
            linkJointAxis=[(1, 0, 0)],
        )
        client.changeDynamics(wheel, 0, localInertiaDiagonal=[inertia] * 3)
        client.changeDynamics(wheel, -1, linearDamping=0, angularDamping=0, maxJointVelocity=1e4)
        client.setJointMotorControl2(wheel, 0, client.VELOCITY_CONTROL, force=0)
        return wheel
