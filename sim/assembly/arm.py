"""The scene's robot: its description, limits, first pose and model."""

from functools import cached_property

import numpy as np

from controllers.barriers.torque import available_braking
from controllers.collision import TOOL
from controllers.exemptions import Exemptions
from controllers.models import ArmMotion, TwoLinkArm, UrdfArm
from controllers.models.description import read_urdf
from controllers.vectors import Array
from sim.assembly.pose import safest_pose
from sim.assembly.stage import Stage
from sim.errors import InputError
from sim.scene.library import urdf_path
from sim.scene.schema import Scene
from sim.scene.tables import TWO_LINK

_PAPER_POSE = [0.5236, 2.0944]


class Arm:
    """What the controller, the plant and the view need to agree on. Costly parts are lazy."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self.description = read_urdf(
            urdf_path(scene.robot.urdf), scene.robot.tool, xacro_args=scene.robot.xacro_args
        )
        joints = self.description.joints
        self.lower = np.array([joint.lower for joint in joints])
        self.upper = np.array([joint.upper for joint in joints])
        self.speed_limits = self._per_joint("joint_speed", [joint.speed for joint in joints])
        self.torque_limits = self._per_joint("torque", [joint.torque for joint in joints])
        self._is_papers = scene.robot.urdf == TWO_LINK and self.description.tool == "tool"
        self.start = self._start()

    @property
    def warnings(self) -> list[str]:
        """About the arm's file, less those about limits that the scene gives."""
        missing = self.description.missing_limits.items()
        unset = [text for key, text in missing if getattr(self._scene.limits, key) is None]
        return [*self.description.warnings, *unset]

    @cached_property
    def model(self) -> UrdfArm:
        model = UrdfArm(self.description, planar=self._scene.planar)
        model.speed_limits, model.torque_limits = self.speed_limits, self.torque_limits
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
    def closed_form(self) -> TwoLinkArm | None:
        """The paper's model, if the scene is to run in task coordinates."""
        scene = self._scene
        possible = (
            self._is_papers
            and scene.planar
            and scene.safety.protect == "tool"
            and scene.limits.torque is None
            and scene.limits.joint_speed is None
        )
        if scene.tracker.coordinates == "task" and not possible:
            raise InputError(
                "tracker.coordinates = 'task' serves only the two-link arm, with safety.protect = "
                "'tool' and no joint speed or torque limits. Use 'joint' or 'auto'."
            )
        return TwoLinkArm() if possible and scene.tracker.coordinates != "joint" else None

    @cached_property
    def exemptions(self) -> Exemptions:
        safety = self._scene.safety
        distances = safety.safe_distance, safety.self_distance, safety.margin
        named = safety.exempt_links, safety.exempt_pairs
        return Exemptions(
            self.model, self.start, Stage.of(self._scene).boundaries, distances, *named
        )

    @property
    def notes(self) -> list[str]:
        """What set-up tells the user about the links that are not protected."""
        return self.exemptions.notes if self._scene.involves_links else []

    @property
    def links(self) -> list[str]:
        """The names that a run's log refers to by their index."""
        return self.model.hulls.links if self._scene.involves_links else [TOOL]

    @cached_property
    def braking(self) -> tuple[float, Array]:
        """The decelerations to plan with, of the tool [m/s²] and of each joint [rad/s²]."""
        tool, joints = np.inf, np.full(len(self.start), np.inf)
        if np.isfinite(self.torque_limits).any():
            at_start = self.model.at_rest(self.start)
            tool, joints = available_braking(at_start, self.torque_limits, self.model.axes)
        return self._scene.limits.braking or tool, joints

    def _per_joint(self, name: str, from_urdf: list[float]) -> Array:
        given = getattr(self._scene.limits, name) or from_urdf
        if len(given) != 1:
            self._check_count(f"limits.{name}", given)
        return np.broadcast_to(given, len(from_urdf)).astype(float)

    def _check_count(self, key: str, values: list[float]) -> None:
        names = [joint.name for joint in self.description.joints]
        if len(values) != len(names):
            raise InputError(
                f"{key} = {values}: needs {len(names)} numbers, one for each joint of "
                f"{self.description.path.name} ({', '.join(names)}), or false for the default."
            )

    def _start(self) -> Array:
        given = self._scene.robot.q0 or (_PAPER_POSE if self._is_papers else None)
        if given is None:
            return self._default_pose()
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
