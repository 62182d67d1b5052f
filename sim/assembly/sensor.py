"""Calibrates the scene's wrist sensor before a run, as a lab would."""

import numpy as np

from controllers import ParameterError, WristSensor
from controllers.vectors import Array
from sim.assembly.arm import Arm
from sim.errors import InputError
from sim.scene.schema import Scene

_POSES = 8  # of a fit
_READINGS = 1000  # that are averaged in each pose


def calibrated_sensor(scene: Scene, arm: Arm) -> WristSensor | None:
    """The sensor as the controller believes it to be. The readings at rest are computed from the
    true sensor and its seeded noise; the arm is not driven to the poses."""
    if (table := scene.sensor) is None:
        return None
    mounted, model = WristSensor(table.rotation, table.position), arm.model
    if table.calibration == "none":
        return mounted
    true = WristSensor(table.rotation, table.position, table.mass, table.center, table.offset)
    random = np.random.default_rng([scene.seed, 4])
    noise = np.repeat([scene.plant.force_noise, table.torque_noise], 3) / np.sqrt(_READINGS)

    def read(orientation: Array) -> Array:
        return true.at_rest(orientation, model.gravity) + noise * random.standard_normal(6)

    if table.calibration == "tare":
        first = model.at_rest(arm.start).tool_rotation
        return true.tared(first, read(first), model.gravity)
    poses = [model.at_rest(pose).tool_rotation for pose in model.sample_poses(_POSES)]
    try:
        return mounted.fitted(poses, map(read, poses), model.gravity)
    except ParameterError:
        raise InputError(
            'sensor.calibration = "fit": this arm cannot tilt its tool enough to tell its weight '
            'from the offset. Use "tare".'
        ) from None
