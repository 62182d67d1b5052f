"""Encoders, and what senses the push."""

from collections.abc import Sequence

import numpy as np

from controllers.vectors import ZERO, add, cross, rotation_matrix, subtract
from sim.assembly import Arm
from sim.assembly.places import LinkPush
from sim.scene import Scene
from sim.scene.tables import SensorTable
from sim.world.plant import Plant
from sim.world.plant_urdf import TIP

Reading = tuple[Sequence[float], Sequence[float], Sequence[float]]


class Sensors:
    """Adds the scene's seeded noise and bias to joint positions, joint speeds and the force."""

    def __init__(self, scene: Scene, joints: int) -> None:
        settings, axes = scene.plant, len(scene.axes)
        counts = [joints, joints, axes, 6 - axes]
        noise = [settings.position_noise, settings.velocity_noise, settings.force_noise, 0.0]
        if scene.sensor:  # it has six axes on any arm
            counts[2:], noise[3] = [3, 3], scene.sensor.torque_noise
        bias = [settings.position_bias, 0.0, settings.force_bias, 0.0]
        if scene.senses_links:
            counts[2:], noise[2], bias[2] = (
                [joints * scene.reads_torques, 0],
                settings.torque_noise,
                0.0,
            )
        self._joints, self._perfect = joints, not any(noise + bias)
        if not self._perfect:
            self._random = np.random.default_rng([scene.seed, 1])
            self._noise = np.repeat(noise, counts)
            self._bias = np.repeat(bias, counts) * self._random.choice([-1, 1], sum(counts))

    def read(
        self, position: Sequence[float], velocity: Sequence[float], wrench: Sequence[float]
    ) -> Reading:
        if self._perfect:
            return position, velocity, wrench
        error = self._bias + self._noise * self._random.standard_normal(len(self._noise))
        values, joints = (error + np.array([*position, *velocity, *wrench])).tolist(), self._joints
        return values[:joints], values[joints : 2 * joints], values[2 * joints :]


class PushSensor:
    """What the scene's sensing would read, but for its noise.

    Attributes:
        is_noisy: whether the reading will have any.
    """

    def __init__(self, scene: Scene, arm: Arm, plant: Plant) -> None:
        self._kind, self._arm, self._plant = scene.sensing.kind, arm, plant
        self._wrist = Wrist(scene.sensor, plant) if scene.sensor else None
        self._reads_torques, noise = scene.reads_torques, scene.plant
        self.is_noisy = (noise.torque_noise if scene.senses_links else noise.force_noise) > 0

    def read(
        self, time: float, wrench: Sequence[float], on_links: Sequence[LinkPush]
    ) -> Sequence[float]:
        """For a (6,) wrench on the tool and those pushes. It is empty if there is no sensor."""
        if self._kind == "joint_torque":
            return self._plant.outside_torque(wrench, on_links)
        if self._kind == "observer":
            return self._plant.measured_torque() if self._reads_torques else ()
        if not (on_links or self._wrist):  # as in most steps
            return wrench
        for link, point, force, torque in on_links:
            if link in self._arm.places.beyond_wrist:
                moment = add(torque, cross(subtract(point, self._plant.tool), force))
                wrench = add(wrench, force) + add(wrench[3:], moment)
        return self._wrist.read(time, wrench) if self._wrist else wrench


class Wrist:
    """The true wrench in a wrist sensor: the person's, and the tool's weight and inertia."""

    def __init__(self, table: SensorTable, plant: Plant) -> None:
        self._table, self._plant = table, plant
        self._mounting = rotation_matrix(*table.rotation)
        self._time, self._velocity = -1.0, ZERO  # of the tool's centre, at the last reading

    def read(self, time: float, wrench: Sequence[float]) -> Sequence[float]:
        """(6,) in the sensor's frame and with its offset, for the person's wrench in the world."""
        table, plant = self._table, self._plant
        state = plant.client.getLinkState(plant.body, plant.links[TIP], 1, 1)
        turn = np.reshape(plant.client.getMatrixFromQuaternion(state[1]), (3, 3))
        center, origin = turn.dot(table.center).tolist(), turn.dot(table.position).tolist()
        velocity = add(state[6], cross(state[7], center))
        felt = add(plant.gravity, subtract(velocity, self._velocity), -1 / (time - self._time))
        self._time, self._velocity = time, velocity
        force = add(wrench, felt, table.mass)
        torque = subtract(add(wrench[3:], cross(center, felt), table.mass), cross(origin, force))
        return (np.dot([force, torque], turn.dot(self._mounting)).ravel() + table.offset).tolist()
