"""The safe reference in joint coordinates, where the whole arm can be protected."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from controllers import checks
from controllers.admittance import Admittance, LiveAdmittance
from controllers.barriers import ToolMotion
from controllers.errors import ParameterError
from controllers.models import ArmMotion, Model, UrdfArm
from controllers.paths import Hold, Path, PathPoint
from controllers.references.base import Barrier, Reference, Setpoint
from controllers.references.joint_constraints import JointConstraints
from controllers.references.objective import Objective
from controllers.references.orientation import Orientation
from controllers.references.safety_qp import Outcome
from controllers.solvers import Solver
from controllers.status import Status
from controllers.vectors import ZERO, Array, Floats, Vec3, add

_BRAKING_SHARE = 0.9  # of the torque limits, when the solver has failed
_LEARNING_TIME = 0.03  # s, over which an unmodelled torque is averaged
_LEARNING_STRIDE = 3  # steps between its samples
_UNTURNED = PathPoint(ZERO)


class _Motion(NamedTuple):
    arm: ArmMotion  # coasted one step ahead
    ahead: ToolMotion  # likewise
    tool: Vec3  # m, at the present sample
    tool_velocity: Vec3  # m/s, likewise
    spin: Vec3  # rad/s


class JointCompensator(Reference):
    """Minimises the same force error as `Compensator`, over the joint accelerations.

    Spare joints return to the first posture without moving the tool.

    Args:
        model: the arm.
        admittance: how the tool yields to force.
        barriers: on the tool or on the arm.
        start: (n,) the joint positions [rad or m] at which the reference starts, at rest.
        rotation: how the tool of an arm with six joints or more yields to torque. By default it
            holds its first orientation.
        path: that the spring pulls towards; by default the tool's first position.
        timestep: [s].
        speed_limit: of the tool [m/s].
        solver: of the quadratic program.
    """

    coordinates = "joint"

    def __init__(
        self,
        model: UrdfArm,
        admittance: Admittance,
        barriers: Iterable[Barrier],
        start: Floats,
        *,
        rotation: Admittance | None = None,
        path: Path | None = None,
        timestep: float = 1e-3,
        speed_limit: float = math.inf,
        solver: str | Solver = "auto",
    ) -> None:
        if not isinstance(model, UrdfArm):
            raise ParameterError(f"JointCompensator needs a UrdfArm, got {model!r}")
        self._model, self._still = model, np.zeros(model.joints)
        self.resume(checks.numbers("start", start, model.joints), self._still)
        first = model.at_rest(self._position)
        super().__init__(admittance, path or Hold(first.tool_position), timestep, speed_limit)
        self._turning = LiveAdmittance(Admittance(1.0, 0.0, 0.0, axes=()), self.timestep)
        self._orientation = Orientation(first.tool_rotation, model.rotation_vector, self.timestep)
        self.rotation = rotation or self.rotation
        self._objective = Objective(model, first)
        self._solver, self._smoothing = solver, math.inf
        self._mass_matrix, self._unmodelled = first.mass_matrix, np.zeros(model.joints)
        self.barriers = barriers

    @property
    def rotation(self) -> Admittance:
        return self._turning.gains

    @rotation.setter
    def rotation(self, rotation: Admittance) -> None:
        self._change_rotation(rotation, 0.0)

    def blend(self, admittance: Admittance, rotation: Admittance | None, duration: float) -> None:
        super().blend(admittance, rotation, duration)
        self._change_rotation(rotation or self._turning.target, duration)

    def smooth(self, rate: float) -> None:
        """Close on every barrier's bound at `rate` [1/s], for an arm whose jerk is limited."""
        self._smoothing = rate

    def check_model(self, model: Model) -> None:
        super().check_model(model)
        checks.require_joints("the reference", self._model.joints, len(model.torque_limits))

    def allow_for(self, disturbance: Sequence[float]) -> None:
        if len(disturbance) and self._steps % _LEARNING_STRIDE == 0:
            torque = self._mass_matrix.dot(disturbance) + self._unmodelled
            self._unmodelled -= min(_LEARNING_STRIDE * self.timestep / _LEARNING_TIME, 1.0) * torque

    def resume(self, position: Floats, velocity: Floats) -> None:
        self._position, self._velocity = np.array(position, float), np.array(velocity, float)
        self._accelerations = self._still, self._still  # of the last step, and the one before

    def _change_rotation(self, rotation: Admittance, duration: float) -> None:
        before = set(self._turning.target.axes)
        self._turning.change(rotation, duration)
        if set(rotation.axes) != before:
            self._orientation.free_axes(rotation.axes)

    def _prepare(self, barriers: Sequence[Barrier]) -> None:
        self._constraints = JointConstraints(
            barriers, self._model.at_rest(self._position), self._model.joint_names, self._solver
        )

    def _look_ahead(self, load: list[float]) -> _Motion:
        timestep, velocity = self.timestep, self._velocity
        time = self.time + timestep + self.lead
        arm = self._model.motion(
            self._position + timestep * velocity, velocity, np.array(load, float), time, timestep
        )
        arm.coasting_torque += self._unmodelled
        arm.smoothing, arm.accelerations = self._smoothing, self._accelerations
        self._mass_matrix = arm.mass_matrix
        twist, drift = arm.tool_jacobian.dot(velocity).tolist(), arm.tool_drift.tolist()
        ahead = ToolMotion(time, timestep, arm.tool_position, tuple(twist[:3]))
        # Step back from the coasted state to the present sample.
        tool = add(add(ahead.position, ahead.velocity, -timestep), drift, timestep**2 / 2)
        return _Motion(arm, ahead, tool, add(ahead.velocity, drift, -1.5 * timestep), twist[3:])

    def _yield(self, motion: _Motion, desired: PathPoint, force: list[float]) -> Array:
        arm, _, tool, tool_velocity, spin = motion
        linear, angular = self.translation.acceleration(desired, tool, tool_velocity, force), ZERO
        if self._model.axes == 6:
            turned = add(self._orientation.offset(arm.tool_rotation, spin), spin, -self.timestep)
            angular = self._turning.acceleration(_UNTURNED, turned, spin, force[3:])
        return self._objective.minimise(arm, self._position, linear + angular, self.admittance.mass)

    def _stopping(self) -> Array:
        return -self._brake_rate * self._velocity

    def _make_safe(self, motion: _Motion, wanted: Array) -> tuple[Array, Outcome]:
        twists = self._model.axes == 6 and bool(self.rotation.axes)
        acceleration, outcome = self._constraints.solve(
            self._objective.hessian,
            wanted,
            *motion[:2],
            motion.tool_velocity,
            self.speed_limit,
            twists,
        )
        return self._brake(
            motion.arm
        ) if outcome.status is Status.BRAKING else acceleration, outcome

    def _integrate(
        self,
        motion: _Motion,
        desired: PathPoint,
        plain: Array,
        acceleration: Array,
        outcome: Outcome,
    ) -> Setpoint:
        position, velocity = self._position, self._velocity
        self._velocity = velocity + self.timestep * acceleration
        self._position = position + self.timestep * self._velocity
        self._accelerations = acceleration, self._accelerations[0]
        compensation, held, overload = ZERO, (), None
        if acceleration is not plain:
            x, y, z, *_ = motion.arm.tool_jacobian.dot(acceleration - plain).tolist()
            mx, my, mz = self.admittance.mass
            compensation = (mx * x, my * y, mz * z)
            held, overload = self._constraints.explain(motion.arm, outcome)
        return Setpoint(
            position.tolist(),
            velocity.tolist(),
            acceleration.tolist(),
            motion.tool,
            motion.tool_velocity,
            desired,
            compensation,
            Status.OVERPOWERED if overload else outcome.status,
            self._pushes(outcome),
            held,
            overload,
        )

    def _brake(self, arm: ArmMotion) -> Array:
        """Towards rest, as hard as the motors allow."""
        if not self._model.has_dynamics:
            return self._stopping()
        torque = arm.coasting_torque + arm.mass_matrix.dot(self._stopping())
        allowed = _BRAKING_SHARE * self._model.torque_limits
        return np.linalg.solve(
            arm.mass_matrix, torque.clip(-allowed, allowed) - arm.coasting_torque
        )
