"""The safe reference in joint coordinates, where the whole arm can be protected."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from controllers import checks
from controllers.admittance.gains import Admittance, LiveAdmittance
from controllers.compiled import compiled
from controllers.errors import ParameterError
from controllers.models import ArmMotion, Model, UrdfArm
from controllers.models.kinematics import rotation_between
from controllers.paths import Hold, Path, PathPoint
from controllers.references.base import Barrier, Reference, Setpoint
from controllers.references.giving_way import GivingWay
from controllers.references.joint_constraints import JointConstraints
from controllers.references.objective import Objective
from controllers.references.orientation import Orientation
from controllers.references.safety_qp import Outcome
from controllers.solvers import Solver
from controllers.supervision.status import Status
from controllers.vectors import ZERO, Array, Floats, Vec3, add

_BRAKING_SHARE = 0.9  # of the torque limits, when the solver has failed
_LEARNING_TIME = 0.03  # s, over which an unmodelled torque is averaged
_LEARNING_STRIDE = 3  # steps between its samples
_ABSURD = 1e5  # rad/s²; a barrier that the joints can hardly influence may ask for more
_RUNAWAY = 50.0  # rad/s; at such speeds, Euler steps of the arm's dynamics gain energy
_UNTURNED = PathPoint(ZERO)


_Sample = tuple[Vec3, Vec3]
"""The tool's position [m] and velocity [m/s] at the present sample."""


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
        pose = checks.numbers("start", start, model.joints)
        self._model, self._arm = model, model.at_rest(pose)
        first = self._arm.copy()
        super().__init__(admittance, path or Hold(first.tool_position), timestep, speed_limit)
        # One motion is kept, and written over in each step: coasted one step ahead of `_position`.
        self._arm.timestep, self._sample = self.timestep, np.zeros((3, model.joints))
        self._position = first.position.copy()
        self._turning = LiveAdmittance(Admittance(1.0, 0.0, 0.0, axes=()), self.timestep)
        self._orientation = Orientation(first.tool_rotation, self.timestep)
        self.rotation = rotation or self.rotation
        self._objective = Objective(model, first)
        self._giving_way = GivingWay(model.joints)
        self._solver, self._unmodelled = solver, np.zeros(model.joints)
        self._warm_up(first)
        self.barriers = barriers

    def _warm_up(self, rest: ArmMotion) -> None:
        """These calls change nothing, but leave no compiling for the control loop."""
        self._advance_state(rest.velocity, 0.0)
        _learn(self._unmodelled, 0.0, rest.mass_matrix, rest.velocity)
        rotation_between(rest.tool_rotation, rest.tool_rotation)
        self._model.torque(rest.position, rest.velocity, rest.velocity, rest.wrench)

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
        self._arm.smoothing, self._arm.memory = rate, math.exp(-rate * self.timestep)

    def check_model(self, model: Model) -> None:
        super().check_model(model)
        checks.require_joints("the reference", self._model.joints, len(model.torque_limits))

    def allow_for(self, disturbance: Sequence[float]) -> None:
        if self._steps % _LEARNING_STRIDE == 0 and len(disturbance):
            share = min(_LEARNING_STRIDE * self.timestep / _LEARNING_TIME, 1.0)
            seen, limits = np.array(disturbance, float), self._model.torque_limits
            checks.require_joints("the tracker", len(seen), len(limits))
            _learn(self._unmodelled, share, self._arm.mass_matrix, seen)
            if self._giving_way.is_on(self._arm.time):  # a joint's hard stop is no load to learn
                self._unmodelled.clip(-limits, limits, self._unmodelled)

    def resume(self, position: Floats, velocity: Floats) -> None:
        arm = self._arm
        self._position[:], arm.velocity[:] = position, velocity
        arm.position[:] = self._position + self.timestep * arm.velocity
        arm.acceleration[:] = arm.earlier_acceleration[:] = 0.0

    def _change_rotation(self, rotation: Admittance, duration: float) -> None:
        before = set(self._turning.target.axes)
        self._turning.change(rotation, duration)
        if set(rotation.axes) != before:
            self._orientation.free_axes(rotation.axes)

    def _prepare(self, barriers: Sequence[Barrier]) -> None:
        self._constraints = JointConstraints(
            barriers,
            self._model.at_rest(self._position),
            self._model.joint_names,
            self._solver,
            self._giving_way,
        )

    def _look_ahead(self, load: list[float]) -> _Sample:
        arm, timestep = self._arm, self.timestep
        arm.time, arm.wrench[:] = self._steps * timestep + timestep + self.lead, load
        self._model.update(arm, self._unmodelled)
        # Step back from the coasted state to the present sample.
        tool = add(
            add(arm.tool_position, arm.tool_twist, -timestep), arm.linear_drift, timestep**2 / 2
        )
        return tool, add(arm.tool_twist, arm.linear_drift, -1.5 * timestep)

    def _yield(self, sample: _Sample, desired: PathPoint, force: list[float]) -> Array:
        arm, translation, (tool, velocity) = self._arm, self.translation, sample
        linear, angular = translation.acceleration(desired, tool, velocity, force), ZERO
        if self._model.axes == 6:
            spin = arm.tool_twist[3:]
            turned = add(self._orientation.offset(arm.tool_rotation, spin), spin, -self.timestep)
            angular = self._turning.acceleration(_UNTURNED, turned, spin, force[3:])
        return self._objective.minimise(
            arm, self._position, linear + angular, translation.gains.mass
        )

    def _stopping(self) -> Array:
        return -self._brake_rate * self._arm.velocity

    def _make_safe(self, sample: _Sample, wanted: Array) -> tuple[Array, Outcome]:
        twists = self._model.axes == 6 and bool(self._turning.gains.axes)
        acceleration, outcome = self._constraints.solve(
            self._objective.hessian, wanted, self._arm, (sample[1], self.speed_limit), twists
        )
        if outcome.change is not None and not math.hypot(*outcome.change.tolist()) < _ABSURD:
            outcome = Outcome(Status.BRAKING)
        return self._brake(self._arm) if outcome.status is Status.BRAKING else acceleration, outcome

    def _integrate(
        self,
        sample: _Sample,
        desired: PathPoint,
        plain: Array,
        acceleration: Array,
        outcome: Outcome,
    ) -> Setpoint:
        if acceleration is plain:
            state = self._advance_state(acceleration, self.timestep)
            return Setpoint(*state, *sample, desired, ZERO, outcome.status, {})
        x, y, z, *_ = self._arm.tool_jacobian.dot(acceleration - plain).tolist()
        mx, my, mz = self.translation.gains.mass
        held, overload = self._constraints.explain(self._arm, outcome)
        return Setpoint(
            *self._advance_state(acceleration, self.timestep),
            *sample,
            desired,
            (mx * x, my * y, mz * z),
            Status.OVERPOWERED if overload else outcome.status,
            self._pushes(outcome),
            held,
            overload,
        )

    def _advance_state(
        self, acceleration: Array, timestep: float
    ) -> tuple[list[float], list[float], list[float]]:
        """Gives the position and velocity that it leaves, and the acceleration."""
        arm = self._arm
        history = arm.acceleration, arm.earlier_acceleration
        _euler(
            acceleration,
            timestep,
            self._position,
            arm.velocity,
            arm.position,
            *history,
            self._sample,
        )
        position, velocity, taken = self._sample.tolist()
        return position, velocity, taken

    def _brake(self, arm: ArmMotion) -> Array:
        """Towards rest, as hard as the motors allow."""
        if not self._model.has_dynamics or np.abs(arm.velocity).max() > _RUNAWAY:
            return self._stopping()
        torque = arm.coasting_torque + arm.mass_matrix.dot(self._stopping())
        allowed = _BRAKING_SHARE * self._model.torque_limits
        return np.linalg.solve(
            arm.mass_matrix, torque.clip(-allowed, allowed) - arm.coasting_torque
        )


@compiled
def _euler(
    acceleration: Array,
    timestep: float,
    position: Array,
    velocity: Array,
    coasted: Array,
    last: Array,
    earlier: Array,
    sample: Array,
) -> None:
    """Note the (3, n) `sample`, and then advance everything else in place, velocity first."""
    for j in range(len(position)):
        sample[0, j], sample[1, j], sample[2, j] = position[j], velocity[j], acceleration[j]
        velocity[j] += timestep * acceleration[j]
        position[j] += timestep * velocity[j]
        coasted[j] = position[j] + timestep * velocity[j]
        earlier[j], last[j] = last[j], acceleration[j]


@compiled
def _learn(torque: Array, share: float, mass: Array, disturbance: Array) -> None:
    """torque += share · (−mass · disturbance − torque)."""
    for i in range(len(torque)):
        seen = 0.0
        for j in range(len(torque)):
            seen -= mass[i, j] * disturbance[j]
        torque[i] += share * (seen - torque[i])
