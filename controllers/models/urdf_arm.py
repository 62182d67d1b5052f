"""Any fixed-base serial arm, modelled by Pinocchio."""

import os
from collections.abc import Sequence
from functools import cached_property
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from controllers import checks
from controllers.collision import TOOL, Cover, Hull, Hulls
from controllers.collision.spheres import cover_hulls
from controllers.compiled import compiled
from controllers.errors import ModelError, ParameterError
from controllers.measurement import clean_wrench
from controllers.models.base import ArmMotion
from controllers.models.description import Description, read_urdf
from controllers.models.manipulability import Manipulability
from controllers.vectors import Array, Floats, Vec3, floats

_NO_WRENCH = np.zeros(6)


class UrdfArm:
    """The chain of a URDF from its base to the link `tool`, tracked in joint coordinates.

    A `planar` arm moves in the x-y plane, under gravity along −y; otherwise gravity acts along
    −z. The limits come from the URDF, and may be replaced before barriers are made from them.

    Args:
        urdf: a URDF or xacro file.
        tool: the link that is pushed; it may be left out if the arm has only one end.
        planar: whether the arm moves in the x-y plane.
        gravity: [m/s²].
        dynamics: false accepts a file with no inertias, as a position drive needs none.

    Attributes:
        joint_names: of the n joints, from the base outwards.
        lower, upper: (n,) their travel [rad or m].
        speed_limits: (n,) [rad/s or m/s].
        torque_limits: (n,) [N·m or N].
    """

    coordinates = "joint"

    def __init__(
        self,
        urdf: str | Path | Description,
        tool: str | None = None,
        *,
        planar: bool = False,
        gravity: float = 9.81,
        dynamics: bool = True,
    ) -> None:
        import pinocchio  # slow to import, and the paper's arm does without it

        self._pin = pinocchio
        if not isinstance(urdf, str | os.PathLike | Description):
            raise ParameterError(f"expected the name of a URDF file, got {urdf!r}")
        if not isinstance(urdf, Description):
            urdf = read_urdf(Path(urdf), tool, dynamics=dynamics)
        self.description, self.has_dynamics = urdf, urdf.has_inertias
        bare = self.description.xml(without=("visual", "collision"))
        try:
            self._model = pinocchio.buildModelFromXML(ElementTree.tostring(bare, "unicode"))
        except ValueError as error:
            raise ModelError(f"{self.description.path}: Pinocchio refuses it: {error}") from None
        self._model.gravity.linear = (
            -checks.number("gravity", gravity) * np.eye(3)[1 if planar else 2]
        )
        self.gravity: Vec3 = tuple(self._model.gravity.linear.tolist())  # m/s², in the world
        self._data = self._model.createData()
        self._tool = self._frame(self.description.tool)

        self.joint_names, *numbers = zip(*self.description.joints)
        self.lower, self.upper, self.speed_limits, self.torque_limits, self._damping = map(
            np.array, numbers
        )
        self.joints = len(self.joint_names)
        self.axes = 2 if planar else 6 if self.joints >= 6 else 3  # of the tool, controlled
        self._rest, self._outward = np.zeros(self.joints), np.tri(self.joints, dtype=bool)
        self._world = pinocchio.LOCAL_WORLD_ALIGNED
        # Views into the data, which follow every update and are slow to look up.
        data, self._placements = self._data, list(self._data.oMi)
        self._terms = [term.reshape(-1, self.joints) for term in (data.M, data.J, data.dJ)]
        self._bias = data.nle
        if self.has_dynamics:
            self._check_masses()
        else:
            self.torque_limits = np.full(self.joints, np.inf)

    def motion(
        self,
        position: Array,
        velocity: Array,
        wrench: Array = _NO_WRENCH,
        time: float = 0.0,
        timestep: float = 1e-3,
    ) -> ArmMotion:
        """Kinematics and dynamics in one joint state, with `wrench` (6,) on the tool."""
        position, velocity = self._per_joint(position), self._per_joint(velocity)
        if not (isinstance(wrench, np.ndarray) and wrench.shape == (6,) and wrench.dtype == float):
            wrench = np.array(clean_wrench(wrench)[0], float)
        pin, model, data, tool = self._pin, self._model, self._data, self._tool
        pin.computeAllTerms(model, data, position, velocity)
        pose = pin.updateFramePlacement(model, data, tool).homogeneous
        jacobian = pin.getFrameJacobian(model, data, tool, self._world).reshape(6, -1)
        mass_matrix, twists, twist_rates = self._terms
        return ArmMotion(
            time,
            timestep,
            position,
            velocity,
            wrench,
            tuple(pose[:3, 3].tolist()),
            pose[:3, :3],
            jacobian,
            pin.getFrameClassicalAcceleration(model, data, tool, self._world).vector,
            np.concatenate([placement.homogeneous for placement in self._placements], axis=1),
            twists.copy(),
            twist_rates.copy(),
            mass_matrix.copy(),
            _add_losses(self._bias, self._damping, velocity, wrench, jacobian),
            (self._rest, self._rest),
        )

    def at_rest(self, position: Floats) -> ArmMotion:
        return self.motion(self._per_joint(position).copy(), self._rest)

    def observe(
        self, position: list[float], velocity: list[float], timestep: float
    ) -> tuple[Sequence[float], Sequence[float]]:
        return position, velocity

    def joint_state(
        self, position: Sequence[float], velocity: Sequence[float]
    ) -> tuple[list[float], list[float]]:
        return list(position), list(velocity)

    def torque(
        self, position: Floats, velocity: Floats, acceleration: Floats, wrench: Floats
    ) -> list[float]:
        pin, model, data = self._pin, self._model, self._data
        position, velocity = self._per_joint(position), self._per_joint(velocity)
        if not self.has_dynamics:
            return [0.0] * self.joints
        rigid = pin.rnea(model, data, position, velocity, self._per_joint(acceleration))
        jacobian = pin.computeFrameJacobian(model, data, position, self._tool, self._world)
        load = np.array(clean_wrench(wrench)[0], float), jacobian.reshape(6, -1)
        return _add_losses(rigid, self._damping, velocity, *load).tolist()

    def static_torque(self, arm: ArmMotion) -> tuple[Array, Array]:
        """G − Jᵀ f (n,), which holds the arm still in its pose, and its (n, n) derivative in q."""
        pin, model, data, jacobian = self._pin, self._model, self._data, arm.tool_jacobian
        gravity_slope = pin.computeGeneralizedGravityDerivatives(model, data, arm.position)
        # Joint i turns the columns j ≥ i of J: f · (ω_i × v_j), and likewise for the torque.
        force, torque = pin.skew(arm.wrench[:3]), pin.skew(arm.wrench[3:])
        lever = jacobian[:3].T.dot(force).dot(jacobian[3:])
        twist = jacobian[3:].T.dot(torque).dot(jacobian[3:])
        slope = np.where(self._outward, lever + twist, lever.T)
        return data.g - arm.wrench.dot(jacobian), gravity_slope - slope

    def rotation_vector(self, rotation: Array) -> Vec3:
        """Axis times angle [rad] of a (3, 3) rotation."""
        return tuple(self._pin.log3(rotation).tolist())

    def link_placement(self, link: str) -> tuple[int, Array]:
        """The body that carries `link` (0 is the base), and the link's (4, 4) pose in it."""
        frame = self._model.frames[self._frame(link)]
        return frame.parentJoint, frame.placement.homogeneous

    def sample_poses(self, count: int, share: float = 1.0) -> Array:
        """(count, n) joint positions from the middle `share` of the travel; always the same."""
        lower = np.where(np.isfinite(self.lower), self.lower, -np.pi)
        upper = np.where(np.isfinite(self.upper), self.upper, np.pi)
        spread = np.random.default_rng(0).uniform(-share, share, (count, self.joints))
        return (lower + upper + spread * (upper - lower)) / 2

    @cached_property
    def manipulability(self) -> Manipulability:
        jacobians = [self.at_rest(pose).tool_jacobian for pose in self.sample_poses(400)]
        return Manipulability(jacobians, self.axes)

    @cached_property
    def hulls(self) -> Hulls:
        """The convex hull of each collision element, and the tool point. Raises ModelError."""
        parts = []
        for part in self.description.collisions:
            body, pose = self.link_placement(part.link)
            vertices, radius = part.rounded_hull()
            parts.append(Hull(part.link, body, vertices @ pose[:3, :3].T + pose[:3, 3], radius))
        if not any(part.body for part in parts):
            raise ModelError(
                f"{self.description.path}: no moving link has a <collision> element, so only the "
                'tool can be protected. Add them, or set safety.protect = "tool".'
            )
        parts.sort(key=lambda part: part.body)
        return Hulls(self.joints, (*parts, *self.tool_hull.parts))

    @property
    def tool_hull(self) -> Hulls:
        """The tool point alone."""
        body, pose = self.link_placement(self.description.tool)
        return Hulls(self.joints, (Hull(TOOL, body, pose[None, :3, 3], 0.0),))

    def cover(self, tolerance: float = 0.04) -> Cover:
        """Spheres that contain the collision geometry and overhang it by about `tolerance` [m].

        They serve barriers of your own. The built-in ones use the hulls that the cover carries.
        """
        frames = np.array([self.at_rest(pose).frames for pose in self.sample_poses(1500)])
        return cover_hulls(self.hulls, tolerance, frames)

    def levers(self, hulls: Hulls) -> Array:
        """(n,): in any pose, the most that a point of `hulls` moves per unit of each joint."""
        at_zero = self.at_rest(self._rest)
        frames = at_zero.frames.reshape(4, -1, 4).transpose(1, 0, 2)[1:]
        origins, axes = frames[:, :3, 3], at_zero.twists[3:].T
        slides = ~axes.any(axis=1)
        travel = np.where(slides, np.maximum(np.abs(self.lower), np.abs(self.upper)), 0.0)
        lengths = np.linalg.norm(np.diff(origins, axis=0), axis=1)  # to each next joint
        levers = slides.astype(float)
        for joint, part in product(np.flatnonzero(~slides), hulls.parts):
            if (last := part.body - 1) == joint:
                points, beyond = part.vertices @ frames[joint, :3, :3].T, 0.0
            elif last > joint:  # the next joint keeps its distance from this one's axis
                points = origins[[joint + 1]] - origins[joint]
                beyond = lengths[joint + 1 : last].sum() + travel[joint + 1 : last + 1].sum()
                beyond += np.linalg.norm(part.vertices, axis=1).max()
            else:
                continue
            reach = np.linalg.norm(np.cross(points, axes[joint]), axis=1).max() + beyond
            levers[joint] = max(levers[joint], reach)
        return levers

    def _per_joint(self, values: Floats) -> Array:
        return _as_array(values, self.joints)

    def _frame(self, link: str) -> int:
        return self._model.getFrameId(link, self._pin.FrameType.BODY)

    def _check_masses(self) -> None:
        inertia = np.diag(self.at_rest(self.sample_poses(1)[0]).mass_matrix)
        if inertia.min() <= 1e-12:
            raise ModelError(
                f"{self.description.path}: joint '{self.joint_names[inertia.argmin()]}' moves no "
                "mass. Give the links beyond it an <inertial> with a mass and an inertia."
            )


def _as_array(values: Floats, size: int) -> Array:
    """Pinocchio and the compiled loops would read past the end of an array that is too short."""
    try:
        array = np.asarray(values if hasattr(values, "__len__") else floats(values), float)
    except (TypeError, ValueError):
        array = np.zeros(0)
    if array.shape != (size,):
        raise ParameterError(f"expected {size} numbers, got {values!r}")
    return array


@compiled
def _add_losses(
    rigid: Array, damping: Array, velocity: Array, wrench: Array, jacobian: Array
) -> Array:
    """The rigid-body torque, plus what damping and the wrench on the tool take."""
    torque = rigid.copy()
    for joint in range(len(torque)):
        torque[joint] += damping[joint] * velocity[joint]
        for axis in range(6):
            torque[joint] -= wrench[axis] * jacobian[axis, joint]
    return torque
