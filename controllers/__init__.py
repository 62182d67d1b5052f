"""Safe admittance control as a library: measurements in, commands for the drive out.

It needs no simulator and no scene files. See docs/api.md.
"""

from controllers.admittance.adaptive import AdaptiveAdmittance
from controllers.admittance.gains import Admittance
from controllers.admittance.oscillation import stiffest_grip
from controllers.controller import Command, Controller
from controllers.errors import ModelError, ParameterError, PushsafeError
from controllers.protection.obstacle import Obstacle
from controllers.references import Compensator, JointCompensator, Setpoint
from controllers.safe_controller import SafeController
from controllers.sensing.force_filter import ForceFilter
from controllers.sensing.wrist_sensor import WristSensor
from controllers.settings import Drive, Limits, Noise, Safety, Sensing
from controllers.supervision.status import Status

__all__ = [
    "AdaptiveAdmittance",
    "Admittance",
    "Command",
    "Compensator",
    "Controller",
    "Drive",
    "ForceFilter",
    "JointCompensator",
    "Limits",
    "ModelError",
    "Noise",
    "Obstacle",
    "ParameterError",
    "PushsafeError",
    "SafeController",
    "Safety",
    "Sensing",
    "Setpoint",
    "Status",
    "WristSensor",
    "stiffest_grip",
]
