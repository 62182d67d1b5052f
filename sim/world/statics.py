"""Where the plant's links are, and what a force on one puts on the joints."""

from collections.abc import Sequence

from controllers.vectors import ZERO, Vec3, add, cross, dot, scaled, subtract
from sim.world.bullet import Client

Load = tuple[int, Sequence[float], Sequence[float], Sequence[float]]
"""A link's index, and in the world frame a point [m], a force [N] and a torque [N·m]."""


class Statics:
    """It needs only the links' frames, since PyBullet's Jacobians refuse a very heavy arm. Of
    those, only the frame of the centre of mass comes in full precision.

    Args:
        client, body, joints: the arm in PyBullet, and its chain from the base outwards.
    """

    def __init__(self, client: Client, body: int, joints: list[int]) -> None:
        self._client, self._body, self._joints = client, body, joints
        info = [client.getJointInfo(body, link) for link in range(client.getNumJoints(body))]
        self._carriers = {-1: 0}  # how many joints move each link
        for link, *_, parent in info:
            self._carriers[link] = self._carriers[parent] + (link in joints)
        self._axes = [
            (
                info[link][13],
                _from_center(client.getLinkState(body, link), ZERO),
                info[link][2] == client.JOINT_PRISMATIC,
            )
            for link in joints
        ]

    def point(self, link: int, point: Vec3) -> Vec3:
        """From the link's frame to the world's [m]."""
        state = self._client.getLinkState(self._body, link, 0, 1)
        return add(state[0], _turned(state[1], _from_center(state, point)))

    def torque(self, loads: Sequence[Load]) -> list[float]:
        """(n,) [N·m or N]."""
        torque = [0.0] * len(self._joints)
        states = self._client.getLinkStates(self._body, self._joints, 0, 1) if loads else ()
        for link, point, force, moment in loads:
            for joint, state in enumerate(states[: self._carriers[link]]):
                axis, origin, slides = self._axes[joint]
                lever = subtract(point, add(state[0], _turned(state[1], origin)))
                load = force if slides else add(moment, cross(lever, force))
                torque[joint] += dot(_turned(state[1], axis), load)
        return torque

    def weight(self, gravity: Vec3) -> list[float]:
        """(n,) the torques that hold the arm against that [m/s²]."""
        client, body, loads = self._client, self._body, list[Load]()
        for link in range(client.getNumJoints(body)):
            lift = scaled(gravity, -client.getDynamicsInfo(body, link)[0])
            loads.append((link, client.getLinkState(body, link, 0, 1)[0], lift, ZERO))
        return self.torque(loads)


def _from_center(state: Sequence[Sequence[float]], point: Vec3) -> Vec3:
    """From a link's frame to that of its centre of mass."""
    return _turned(state[3], subtract(point, state[2]), -1.0)


def _turned(quaternion: Sequence[float], vector: Vec3, sign: float = 1.0) -> Vec3:
    """By the rotation (x, y, z, w), or with a `sign` of −1 by its inverse."""
    (x, y, z, w), (a, b, c) = quaternion, vector
    u, v, t, w = 2 * (y * c - z * b), 2 * (z * a - x * c), 2 * (x * b - y * a), sign * w
    return a + w * u + y * t - z * v, b + w * v + z * u - x * t, c + w * t + x * v - y * u
