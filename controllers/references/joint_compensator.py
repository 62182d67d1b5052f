"""The safe reference in joint coordinates, where the whole arm can be protected."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from controllers import checks
from controllers.admittance.gains import Admittance, LiveAdmittance
from controllers.barriers import Barrier, Priority
from controllers.barriers.table import PRIORITY, SOURCE, RowTable
from controllers.errors import ParameterError
from controllers.models import ArmMotion, Model, UrdfArm
from controllers.models.kinematics import rotation_between
from controllers.paths import Path, PathPoint
from controllers.references.base import Overload, Reference, Setpoint
from controllers.references.giving_way import GivingWay
from controllers.references.joint_state import JointState
from controllers.references.objective import Objective
from controllers.references.orientation import Orientation
from controllers.references.qp import RIGID, Outcome, SafetyQP, general_solver
from controllers.references.spare_joints import SpareJoints
from controllers.references.split import TorqueSplit
from controllers.solvers import Solver
from controllers.solvers.active_set import ActiveSet
from controllers.supervision.status import Status
from controllers.supervision.supervisor import Order
from controllers.vectors import ZERO, Array, Floats, Vec3, add

_BRAKING_SHARE = 0.9  # of the torque limits, when the solver has failed
_LEARNING_TIME = 0.03  # s, over which an unmodelled torque is averaged
_LEARNING_STRIDE = 3  # steps between its samples
_RUNAWAY = 50.0  # rad/s; at such speeds, Euler steps of the arm's dynamics gain energy
_AT_STOP = 0.005  # rad or m; a fast joint takes a step or two for it
_UNTURNED = PathPoint(ZERO)
_TORQUE = float(Priority.TORQUE)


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
        barriers: Iterable[Any],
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
        self._model, first = model, model.at_rest(pose)
        super().__init__(admittance, path, first.tool_position, timestep, speed_limit)
        self._state = JointState(model, pose, self.timestep)
        self._arm, self._position = self._state.arm, self._state.position  # both change in place
        self._turning = LiveAdmittance(Admittance(1.0, 0.0, 0.0, axes=()), self.timestep)
        self._orientation = Orientation(first.tool_rotation, self.timestep)
        self.rotation = rotation or self.rotation
        self._objective, self.giving_way = Objective(model, first), GivingWay(model)
        self._table = RowTable(model.joints)
        self._spare: SpareJoints | None = None
        self._link_load: Sequence[float] = ()
        self._qp = SafetyQP(ActiveSet(model.joints) if solver == "auto" else general_solver(solver))
        self._cut = partial(self._speed.cut, self._arm, self._table)
        self._gives_way = self._brakes = False
        self._ends: list[int] = []  # of each barrier's rows in the table
        self.barriers = barriers
        self._warm_up(first)

    def _warm_up(self, rest: ArmMotion) -> None:
        """These calls change nothing, but leave no compiling for the control loop."""
        rotation_between(rest.tool_rotation, rest.tool_rotation)
        self._model.torque(rest.position, rest.velocity, rest.velocity, rest.wrench)
        self._qp.solve(self._objective.hessian, rest.velocity, self._table, self._cut)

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
        self._speed.fill(self._arm, RowTable(self._model.joints))  # which compiles it

    def check_model(self, model: Model) -> None:
        super().check_model(model)
        checks.require_joints("the reference", self._model.joints, len(model.torque_limits))

    def allow_for(self, disturbance: Sequence[float]) -> None:
        if self._steps % _LEARNING_STRIDE == 0 and len(disturbance):
            share = min(_LEARNING_STRIDE * self.timestep / _LEARNING_TIME, 1.0)
            self._state.learn(disturbance, share)

    def take_joint_torques(self) -> TorqueSplit:
        """Get ready for them. Gives what splits them into a wrench, and the rest for `feel`."""
        if self._model.joints > self._model.axes:
            self._spare = SpareJoints(self._arm, self._model.axes)
        return TorqueSplit(self._model, self._objective)

    def feel(self, push: Sequence[float], load: Sequence[float]) -> None:
        self._link_load = load
        if self._spare:
            self._spare.torques = push

    def follow(self, position: Floats, velocity: Floats) -> None:
        self._state.place(position, velocity)

    def resume(self, position: Floats, velocity: Floats) -> None:
        self._state.place(position, velocity)
        self._state.forget(accelerations=True)

    def is_thrown(self, setpoint: Setpoint) -> bool:
        """It is too fast, or a joint is being forced onto its hard stop."""
        if math.hypot(*setpoint.tool_velocity) > self.speed_limit:
            return True
        travel = zip(self._model.lower.tolist(), setpoint.position, self._model.upper.tolist())
        return bool(setpoint.overload) and any(
            not lower + _AT_STOP < position < upper - _AT_STOP for lower, position, upper in travel
        )

    def reweigh(self) -> None:
        self._state.forget(accelerations=False)

    def tool_shift(self, change: Floats) -> Vec3:
        x, y, z, *_ = self._arm.tool_jacobian.dot(change).tolist()
        return x, y, z

    def _settle_pose(self) -> Vec3:
        first = self._model.at_rest(self._position)
        self._objective.posture[:] = first.position
        self._orientation.start_from(first.tool_rotation, self._turning.target.axes)
        return first.tool_position

    def _change_rotation(self, rotation: Admittance, duration: float) -> None:
        before = set(self._turning.target.axes)
        self._turning.change(rotation, duration)
        if set(rotation.axes) != before:
            self._orientation.free_axes(rotation.axes)

    def _prepare(self, barriers: Sequence[Barrier]) -> None:
        """A trial at rest checks them, and leaves no compiling for the control loop."""
        rest = self._model.at_rest(self._position)
        for barrier in barriers:
            checks.require_joints(type(barrier).__name__, barrier.joint_count, rest.joints)
            barrier.fill(rest, RowTable(rest.joints))
        self._narrowing = [barrier.narrow for barrier in barriers if barrier.narrow]

    def _yield(self, desired: PathPoint, force: list[float], load: list[float]) -> Array:
        arm, timestep, translation = self._arm, self.timestep, self.translation
        self._state.update(self.time + timestep + self.lead, load, self._link_load)
        # Step back from the coasted state to the present sample.
        twist, drift = arm.tool_twist, arm.linear_drift
        tool = add(add(arm.tool_position, twist, -timestep), drift, timestep**2 / 2)
        self._tool = tool, add(twist, drift, -1.5 * timestep)
        linear, angular = translation.acceleration(desired, *self._tool, force), ZERO
        if self._model.axes == 6:
            spin = twist[3:]
            turned = add(self._orientation.offset(arm.tool_rotation, spin), spin, -timestep)
            angular = self._turning.acceleration(_UNTURNED, turned, spin, force[3:])
        objective, mass = self._objective, translation.gains.mass
        wanted = objective.minimise(arm, self._position, linear + angular, mass)
        if self._spare and self._spare.torques:
            self._spare.add_to(wanted, objective.posture, arm, max(mass), self._speed.limit)
        return wanted

    def _stopping(self) -> Array:
        return -self._brake_rate * self._arm.velocity

    def _make_safe(self, wanted: Array, order: Order) -> Outcome:
        arm, table, hessian, slack = self._arm, self._table, self._objective.hessian, RIGID
        if self._turning.gains.axes and self._model.axes == 6:
            for narrow in self._narrowing:
                wanted = narrow(arm, wanted)
        table.count = 0
        self._ends = ends = []
        for barrier in self._adapted:
            barrier.fill(arm, table)
            ends.append(table.count)
        self._speed.fill(arm, table)
        if order.hold:
            table.only_brake(arm.velocity, self._hardest_braking)
        if order.give_way:
            speed = math.hypot(*self._tool[1]) / self.speed_limit
            hessian, wanted, slack = self.giving_way.change(
                hessian, wanted, arm, table, order, speed
            )
        self._gives_way, self._brakes = bool(order.give_way), order.brake
        return self._qp.solve(hessian, wanted, table, self._cut, slack)

    def _fall_back(self) -> Array:
        """Towards rest, as hard as the motors allow."""
        arm = self._arm
        if not self._model.has_dynamics or np.abs(arm.velocity).max() > _RUNAWAY:
            return self._stopping()
        torque = arm.coasting_torque + arm.mass_matrix.dot(self._stopping())
        allowed = _BRAKING_SHARE * self._model.torque_limits
        return np.linalg.solve(
            arm.mass_matrix, torque.clip(-allowed, allowed) - arm.coasting_torque
        )

    def _integrate(self, desired: PathPoint, plain: Array, outcome: Outcome) -> Setpoint:
        status, acceleration = outcome.status, outcome.acceleration
        position, velocity, taken = self._state.advance(acceleration)
        state = position, velocity, taken, *self._tool, desired
        if acceleration is plain and not self._gives_way:
            return Setpoint(*state, ZERO, status, {})
        x, y, z, *_ = self._arm.tool_jacobian.dot(acceleration - plain).tolist()
        mx, my, mz = self.translation.gains.mass
        links, overload, names = self._explain(outcome)
        if self._gives_way and self.giving_way.returns:
            status = max(status, Status.RECOVERING)
        if overload or not (status or self._brakes):
            status = Status.OVERPOWERED if overload else Status.CONSTRAINED
        added, pushes = (mx * x, my * y, mz * z), self._pushes(outcome)
        return Setpoint(*state, added, status, pushes, links, overload, names)

    def _explain(
        self, outcome: Outcome
    ) -> tuple[tuple[str, ...], Overload | None, tuple[str, ...]]:
        """The links that were held back, the joint that is too weak, and what held the arm."""
        links, names, data = {}, {}, self._table.data
        strained = self._gives_way or outcome.status >= Status.CONFLICT
        for row in outcome.binding:
            strained = strained or data.item(row, PRIORITY) == _TORQUE
            if (owner := bisect_right(self._ends, row)) < len(self._ends):
                barrier, source = self._adapted[owner], int(data.item(row, SOURCE))
                links[barrier.link_of(source)] = names[barrier.name_of(source)] = True
        overload = None
        for barrier in self._adapted if strained else ():
            if weakest := barrier.overload(self._arm):
                overload = Overload(self._model.joint_names[weakest[0]], weakest[1])
        return tuple(filter(None, links)), overload, tuple(filter(None, names))
