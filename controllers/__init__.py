"""Safe admittance control as a library: measurements in, commands for the drive out.

It needs no simulator and no scene files. See docs/api.md.
"""

from controllers.adaptive import AdaptiveAdmittance
from controllers.admittance import Admittance
from controllers.controller import Command, Controller
from controllers.errors import ModelError, ParameterError, PushsafeError
from controllers.force_filter import ForceFilter
from controllers.obstacle import Obstacle
from controllers.oscillation import stiffest_grip
from controllers.references import Compensator, JointCompensator, Setpoint
from controllers.safe_controller import SafeController
from controllers.settings import Drive, Limits, Noise, Safety
from controllers.status import Status
from controllers.wrist_sensor import WristSensor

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
    "Setpoint",
    "Status",
    "WristSensor",
    "stiffest_grip",
]
