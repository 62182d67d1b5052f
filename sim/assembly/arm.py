"""The scene's robot: its description, limits, first pose and model."""

import math
from functools import cached_property

import numpy as np

from controllers.models import ArmMotion, TwoLinkArm, UrdfArm
from controllers.models.description import read_urdf
from controllers.protection.exemptions import Exemptions
from controllers.settings import JOINT_LIMITS, PUSH_LIMITS
from controllers.vectors import Array, Floats
from sim.assembly.places import Places
from sim.assembly.pose import safest_pose
from sim.assembly.stage import Stage
from sim.errors import InputError
from sim.scene.library import urdf_path
from sim.scene.schema import Scene
from sim.scene.tables import TWO_LINK

_PAPER_POSE = [0.5236, 2.0944]
_NEARLY_STRAIGHT = 0.2  # the sine of the elbow's angle


class Arm:
    """What the controller, the plant and the view need to agree on. Costly parts are lazy.

    Args:
        scene: names the robot.
        dynamics: false accepts a file with no inertias, which can be described but not simulated.
    """

    def __init__(self, scene: Scene, *, dynamics: bool = True) -> None:
        self._scene, robot = scene, scene.robot
        self.description = read_urdf(
            urdf_path(robot.urdf),
            robot.tool,
            xacro_args=robot.xacro_args,
            dynamics=dynamics,
            confined=bool(robot.confined),
        )
        joints = self.description.joints
        self.lower = np.array([joint.lower for joint in joints])
        self.upper = np.array([joint.upper for joint in joints])
        self.speed_limits = self._per_joint(
            "limits.joint_speed", scene.limits.joint_speed or [joint.speed for joint in joints]
        )
        self.torque_limits = self._per_joint(
            "limits.torque", scene.limits.torque or [joint.torque for joint in joints]
        )
        for key in JOINT_LIMITS[2:]:
            self._per_joint(f"limits.{key}", getattr(scene.limits, key) or [1.0])
        self._per_joint("drive.stiffness", scene.drive.stiffness or [1.0])
        rotors = (
            [joint.armature for joint in joints] if robot.armature == "urdf" else robot.armature
        )
        self.armature = self._per_joint("robot.armature", rotors, '"urdf"')
        self._per_joint("sensing.dead_band", scene.sensing.dead_band or [0.0])
        self._is_papers = scene.robot.urdf == TWO_LINK and self.description.tool == "tool"
        self._given_start = self._check_start()

    @property
    def warnings(self) -> list[str]:
        """About the arm's file, less those about limits that the scene gives."""
        missing = self.description.missing_limits.items()
        unset = [text for key, text in missing if getattr(self._scene.limits, key) is None]
        return [*self.description.warnings, *unset]

    @cached_property
    def start(self) -> Array:
        """(n,) the first pose [rad or m]."""
        return self._default_pose() if self._given_start is None else self._given_start

    @cached_property
    def places(self) -> Places:
        return Places(self.description)

    @cached_property
    def model(self) -> UrdfArm:
        model = UrdfArm(self.description, planar=self._scene.planar)
        model.speed_limits, model.torque_limits = self.speed_limits, self.torque_limits
        model.armature = self.armature
        arm = model.at_rest(model.sample_poses(1)[0])
        if (
            self._scene.planar
            and max(abs(arm.tool_position[2]), *abs(arm.tool_jacobian[2:5]).flat) > 1e-6
        ):
            raise InputError(
                f"{self.description.path}: the scene has robot.planar = true, but this arm's tool "
                "leaves the plane z = 0. Extend a three-dimensional scene, such as 'iiwa'."
            )
        return model

    @cached_property
    def tracked_model(self) -> UrdfArm | TwoLinkArm:
        """The paper's closed form, if the scene is to run in task coordinates, or else `model`."""
        scene, coordinates = self._scene, self._scene.tracker.coordinates
        possible = (
            self._is_papers
            and scene.planar
            and scene.safety.protect == "tool"
            and scene.drive.kind == "torque"
            and not (scene.sensor or self.armature.any())
            and not any(getattr(scene.limits, key) for key in JOINT_LIMITS + PUSH_LIMITS)
        )
        if coordinates == "task" and not possible:
            raise InputError(
                "tracker.coordinates = 'task' serves only the two-link arm, with safety.protect = "
                "'tool', a torque drive, and no sensor, rotors or joint limits. Use 'joint' or "
                "'auto'."
            )
        if not possible or coordinates == "joint":
            return self.model
        # The tool's coordinates cannot say how a straight arm is to bend.
        straight = abs(math.sin(self.start[1])) < _NEARLY_STRAIGHT
        noisy = scene.estimates and (scene.plant.position_noise or scene.plant.velocity_noise)
        return self.model if straight or (noisy and coordinates == "auto") else TwoLinkArm()

    @property
    def start_tool(self) -> Floats:
        """The tool's first position [m]."""
        if isinstance(model := self.tracked_model, TwoLinkArm):
            return model.tool_position(self.start.tolist())
        return model.at_rest(self.start).tool_position

    def exemptions(self, margin: float) -> Exemptions | None:
        """Of the links that the scene protects or measures, if any."""
        scene = self._scene
        if not scene.involves_links:
            return None
        boundaries = Stage.of(scene).boundaries
        return Exemptions(self.model, self.start, boundaries, scene.safety_settings(), margin)

    def _per_joint(self, key: str, given: list[float], default: str = "false") -> Array:
        if len(given) != 1:
            self._check_count(key, given, default)
        return np.broadcast_to(given, len(self.lower)).astype(float)

    def _check_count(self, key: str, values: list[float], default: str = "false") -> None:
        names = [joint.name for joint in self.description.joints]
        if len(values) != len(names):
            raise InputError(
                f"{key} = {values}: needs {len(names)} numbers, one for each joint of "
                f"{self.description.path.name} ({', '.join(names)}), or {default} for the default."
            )

    def _check_start(self) -> Array | None:
        given = self._scene.robot.q0 or (_PAPER_POSE if self._is_papers else None)
        if given is None:
            return None
        self._check_count("robot.q0", given)
        for value, joint in zip(given, self.description.joints):
            if not joint.lower <= value <= joint.upper:
                raise InputError(
                    f"robot.q0 = {given}: {value:g} is outside the travel of joint "
                    f"'{joint.name}', {joint.lower:g} to {joint.upper:g}."
                )
        return np.array(given, dtype=float)

    def _default_pose(self) -> Array:
        """A dexterous pose that holds the tool high, and is inside the safe set."""
        model = self.model

        def merit(arm: ArmMotion) -> float:
            return model.manipulability.relative(arm.tool_jacobian)[0] + arm.tool_position[2]

        return safest_pose(self._scene, model, merit)
