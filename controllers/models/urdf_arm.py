"""Any fixed-base serial arm, modelled by Pinocchio."""

import os
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from controllers import checks
from controllers.collision import CARRIED, TOOL, Cover, Hull, Hulls
from controllers.collision.spheres import cover_hulls
from controllers.copying import Independent
from controllers.errors import ModelError, ParameterError
from controllers.models.base import ArmMotion
from controllers.models.description import Description, read_urdf
from controllers.models.kinematics import add_losses, complete_motion
from controllers.models.levers import longest_levers
from controllers.models.manipulability import Manipulability
from controllers.models.payload import Payload
from controllers.models.statics import static_torque
from controllers.models.xacro_file import XacroArgs
from controllers.vectors import Array, Floats, Vec3, clean_wrench, floats

_NO_WRENCH = np.zeros(6)
_CALIBRATION = 0.002  # m and rad, by which two models of one arm may differ
_WORKSPACE = ("_pin", "_data", "_computed", "_state", "_state_parts", "_frames")


class UrdfArm(Independent):
    """The chain of a URDF from its base to the link `tool`, tracked in joint coordinates.

    A `planar` arm moves in the x-y plane, under gravity along −y; otherwise gravity acts along
    −z. The limits come from the URDF, and may be replaced before barriers are made from them.
    It computes in arrays of its own, so each thread needs a copy.

    Args:
        urdf: a URDF or xacro file.
        tool: the link that is pushed; it may be left out if the arm has only one end.
        planar: whether the arm moves in the x-y plane.
        gravity: [m/s²].
        dynamics: false accepts a file with no inertias, as a position drive needs none.
        xacro_args: the values of a xacro file's arguments.

    Attributes:
        joint_names: of the n joints, from the base outwards.
        lower, upper: (n,) their travel [rad or m].
        speed_limits: (n,) [rad/s or m/s].
        torque_limits: (n,) [N·m or N].
        carried: the hulls of what it carries.
    """

    coordinates = "joint"

    def __init__(
        self,
        urdf: "str | os.PathLike[str] | Description",
        tool: str | None = None,
        *,
        planar: bool = False,
        gravity: float = 9.81,
        dynamics: bool = True,
        xacro_args: XacroArgs | None = None,
    ) -> None:
        import pinocchio  # slow to import, and the paper's arm does without it

        if not isinstance(urdf, str | os.PathLike | Description):
            raise ParameterError(f"expected the name of a URDF file, got {urdf!r}")
        if not isinstance(urdf, Description):
            urdf = read_urdf(Path(urdf), tool, xacro_args=xacro_args, dynamics=dynamics)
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
        self._unloaded = [body.copy() for body in self._model.inertias]
        self.weights = np.zeros((len(self._unloaded), 4))  # as `statics` describes them
        self.weights[0, :3] = self.gravity
        self.carried: tuple[Hull, ...] = ()
        self._weigh(self._unloaded)
        self._make_workspace()
        self._tool = self._frame(self.description.tool)

        self.joint_names, *numbers = zip(*self.description.joints)
        self.lower, self.upper, self.speed_limits, self.torque_limits, self._damping, rotors = map(
            np.array, numbers
        )
        self.joints = len(self.joint_names)
        self.axes = 2 if planar else 6 if self.joints >= 6 else 3  # of the tool, controlled
        self._rest = np.zeros(self.joints)
        self._chain = (*self._read_chain(), np.array([self._damping, rotors]))
        self._armature, self._held_for = rotors, 0.0
        if self.has_dynamics:
            self._check_masses()
        else:
            self.torque_limits = np.full(self.joints, np.inf)

    def __getstate__(self) -> dict[str, Any]:
        """Without the workspace, as a copy of a view would no longer follow what it views."""
        return {name: value for name, value in vars(self).items() if name not in _WORKSPACE}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._make_workspace()

    @property
    def armature(self) -> Array:
        """(n,) the rotors' inertia as the joints feel it [kg·m² or kg]; at first the URDF's."""
        return self._armature.copy()

    @armature.setter
    def armature(self, armature: float | Floats) -> None:
        self._armature = checks.per_joint("armature", armature, self.joints, is_limit=False)
        inertia = self._armature + self._held_for * self._damping
        self._chain = (*self._chain[:2], np.array([self._damping, inertia]))

    def carry(self, part: Payload | None) -> None:
        """Make `part` one with the last link, in place of any other: in the dynamics, `weights`
        and the hulls."""
        bodies, self.carried = list(self._unloaded), ()
        if part:
            placement = self._model.frames[self._tool].placement
            bodies[-1] = bodies[-1] + placement.act(self._pin.Inertia(*part[2:]))
            vertices = part.vertices @ placement.rotation.T + placement.translation
            self.carried = (Hull(CARRIED, self.joints, vertices, part.radius),)
        self._weigh(bodies)

    def load_like(self, other: "UrdfArm", shapes: bool) -> None:
        """Take the masses of `other`, which is the same arm with another load. With `shapes`, carry
        the hulls that only it has."""
        if not np.allclose(self._chain[0][:-1], other._chain[0][:-1], atol=_CALIBRATION):
            raise ParameterError("this model is of another arm. Make a new controller for it.")
        if shapes:
            own = {(p.body, p.radius, p.vertices.tobytes()) for p in self._own_hulls.parts}
            self.carried = tuple(
                Hull(CARRIED, part.body, part.vertices, part.radius)
                for part in other.hulls.parts[:-1]
                if (part.body, part.radius, part.vertices.tobytes()) not in own
            )
        self._weigh([body.copy() for body in other._model.inertias])

    def hold_torques_for(self, period: float, position: Floats) -> None:
        """Allow for damping that stops a light link within one control `period` [s].

        The torque is held meanwhile, so it must overcome the damping at the speed that is to come.
        """
        if self.has_dynamics and (period * self._damping * self.mobility(position) > 1.0).any():
            self._held_for, self.armature = period, self._armature

    def mobility(self, position: Floats) -> Array:
        """(n,): each joint's acceleration under a unit torque of its own, in this pose."""
        return np.diag(np.linalg.inv(self.at_rest(position).mass_matrix))

    def motion(
        self,
        position: Floats,
        velocity: Floats,
        wrench: Floats = _NO_WRENCH,
        time: float = 0.0,
        timestep: float = 1e-3,
    ) -> ArmMotion:
        """Kinematics and dynamics in one joint state.

        Args:
            position: (n,) of the joints [rad or m].
            velocity: (n,) of the joints [rad/s or m/s].
            wrench: (2,), (3,) or (6,) on the tool [N, N·m].
            time: at which barriers take moving shapes [s].
            timestep: for which barriers state their rows [s].
        """
        arm = ArmMotion.blank(self.joints, timestep)
        arm.position[:], arm.velocity[:] = self._per_joint(position), self._per_joint(velocity)
        arm.wrench[:], arm.time = clean_wrench(wrench)[0], time
        self.update(arm, self._rest)
        return arm

    def update(self, arm: ArmMotion, extra_torque: Array) -> None:
        """Work out the rest of `arm` anew from its position, velocity and wrench, in place.

        `extra_torque` (n,) is added to what coasting takes.
        """
        self._pin.computeAllTerms(self._model, self._data, arm.position, arm.velocity)
        arm.tool_position, arm.tool_twist, arm.linear_drift = complete_motion(
            *self._chain,
            *self._computed,
            arm.position,
            arm.velocity,
            arm.wrench,
            extra_torque,
            arm.frames,
            arm.twists,
            arm.tool_rotation,
            arm.tool_jacobian,
            arm.tool_drift,
            arm.mass_matrix,
            arm.coasting_torque,
        )
        arm.known_spheres.clear()

    def at_rest(self, position: Floats) -> ArmMotion:
        return self.motion(position, self._rest)

    def each_at_rest(self, poses: Array) -> Iterator[ArmMotion]:
        """`at_rest` for each of (k, n) poses, but quicker: each motion is written over the last."""
        arm = ArmMotion.blank(self.joints, 1e-3)
        for arm.position[:] in poses:
            self.update(arm, self._rest)
            yield arm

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
        try:
            if not len(position) == len(velocity) == len(acceleration) == self.joints:
                raise ValueError
            self._state[:] = [*position, *velocity, *acceleration, *wrench]
        except (TypeError, ValueError):  # a short force, a generator, or a mistake
            self._state[:-6] = np.concatenate(
                [self._per_joint(each) for each in (position, velocity, acceleration)]
            )
            self._state[-6:] = clean_wrench(wrench)[0]
        if not self.has_dynamics:
            return [0.0] * self.joints
        torque = self._pin.rnea(self._model, self._data, *self._state_parts)
        add_losses(*self._chain, self._frames, self._state, torque)
        return torque.tolist()

    def static_torque(self, arm: ArmMotion) -> tuple[Array, Array]:
        """G − Jᵀ f (n,), which holds the arm still in its pose, and its (n, n) derivative in q."""
        checks.require_joints("the motion", arm.joints, self.joints)
        load = np.zeros((self.joints + 1, self.joints))
        static_torque(self.weights, arm.frames, arm.twists, arm.tool_jacobian, arm.wrench, load)
        return load[-1], load[:-1]

    def rotation_vector(self, rotation: Array) -> Vec3:
        """Axis times angle [rad] of a (3, 3) rotation."""
        return tuple(self._pin.log3(rotation).tolist())

    def link_placement(self, link: str) -> tuple[int, Array]:
        """The body that carries `link` (0 is the base), and the link's (4, 4) pose in it."""
        frame = self._model.frames[self._frame(link)]
        return frame.parentJoint, frame.placement.homogeneous

    @property
    def travel(self) -> tuple[Array, Array]:
        """`lower` and `upper`, with one turn for a joint that has no ends."""
        lower = np.where(np.isfinite(self.lower), self.lower, -np.pi)
        return lower, np.where(np.isfinite(self.upper), self.upper, np.pi)

    def sample_poses(self, count: int, share: float = 1.0) -> Array:
        """(count, n) joint positions from the middle `share` of the travel; always the same."""
        lower, upper = self.travel
        spread = np.random.default_rng(0).uniform(-share, share, (count, self.joints))
        return (lower + upper + spread * (upper - lower)) / 2

    @cached_property
    def manipulability(self) -> Manipulability:
        jacobians = (arm.tool_jacobian for arm in self.each_at_rest(self.sample_poses(400)))
        return Manipulability(jacobians, self.axes)

    @property
    def hulls(self) -> Hulls:
        """The convex hull of each collision element and of what is carried, and the tool point.

        Raises ModelError.
        """
        return self._own_hulls.carrying(self.carried) if self.carried else self._own_hulls

    @cached_property
    def _own_hulls(self) -> Hulls:
        parts = []
        for element, part in enumerate(self.description.collisions):
            body, pose = self.link_placement(part.link)
            vertices, radius = part.rounded_hull()
            placed = vertices @ pose[:3, :3].T + pose[:3, 3]
            parts.append(Hull(part.link, body, placed, radius, element))
        if not any(part.body for part in parts):
            raise ModelError(
                f"{self.description.path}: no moving link has a <collision> element, so only the "
                'tool can be protected. Add them, or set safety.protect = "tool".'
            )
        parts.sort(key=lambda part: part.body)
        return Hulls(self.joints, (*parts, self.tool_hull.parts[-1]))

    @property
    def tool_hull(self) -> Hulls:
        """The tool point, and what is carried."""
        body, pose = self.link_placement(self.description.tool)
        return Hulls(self.joints, (*self.carried, Hull(TOOL, body, pose[None, :3, 3], 0.0)))

    def cover(self, tolerance: float = 0.04) -> Cover:
        """Spheres that contain the collision geometry and overhang it by about `tolerance` [m].

        They serve barriers of your own. The built-in ones use the hulls that the cover carries.
        """
        frames = np.array([self.at_rest(pose).frames for pose in self.sample_poses(1500)])
        return cover_hulls(self.hulls, tolerance, frames)

    def levers(self, hulls: Hulls) -> Array:
        """(n,): in any pose, the most that a point of `hulls` moves per unit of each joint."""
        farthest = np.maximum(np.abs(self.lower), np.abs(self.upper))
        return longest_levers(self.at_rest(self._rest), farthest, hulls)

    def _make_workspace(self) -> None:
        import pinocchio

        joints = self._model.nv
        self._pin, self._data = pinocchio, self._model.createData()
        # Views into the data, which follow every update and are slow to look up.
        self._computed = self._data.M.reshape(joints, -1), self._data.nle
        self._state = np.zeros(3 * joints + 6)  # q, q̇, q̈ and the wrench, for `torque`
        self._state_parts = np.split(self._state[:-6], 3)
        self._frames = ArmMotion.blank(joints, 0.0).frames

    def _weigh(self, bodies: Sequence[Any]) -> None:
        """Take these Pinocchio inertias. Barriers hold `weights`, so that changes in place."""
        for index, body in enumerate(bodies[1:], 1):
            self._model.inertias[index], self.weights[index] = body, (*body.lever, body.mass)

    def _read_chain(self) -> tuple[Array, np.ndarray]:
        """As `kinematics` describes it, and which joints slide."""
        pin, model = self._pin, self._model
        twists = pin.computeJointJacobians(model, self._data, self._rest).reshape(6, -1)
        slides = ~twists[3:].any(axis=0)
        chain = np.zeros((self.joints + 1, 5, 3))
        for row, placement in zip(
            chain, [*model.jointPlacements[1:], model.frames[self._tool].placement]
        ):
            row[:4] = placement.homogeneous[:3].T
        for joint, axis in enumerate(np.where(slides, twists[:3], twists[3:]).T):
            chain[joint, 4] = axis @ self._data.oMi[joint + 1].rotation
        return chain, slides

    def _per_joint(self, values: Floats) -> Array:
        array = _as_array(floats(values))
        if len(array) != self.joints:
            raise ParameterError(
                f"the arm has {self.joints} joints ({', '.join(self.joint_names)}), "
                f"got {len(array)} numbers"
            )
        return array

    def _frame(self, link: str) -> int:
        return self._model.getFrameId(link, self._pin.FrameType.BODY)

    def _check_masses(self) -> None:
        inertia = np.diag(self.at_rest(self.sample_poses(1)[0]).mass_matrix)
        if inertia.min() <= 1e-12:
            raise ModelError(
                f"{self.description.path}: joint '{self.joint_names[inertia.argmin()]}' moves no "
                "mass. Give the links beyond it an <inertial> with a mass and an inertia."
            )


def _as_array(values: list[float]) -> Array:
    try:
        if (array := np.array(values, float)).ndim == 1:
            return array
    except (TypeError, ValueError):
        pass
    raise ParameterError(f"expected flat lists of numbers, got {values!r}")
