"""The safe reference in joint coordinates, where the whole arm can be protected."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from controllers.admittance import Admittance
from controllers.barriers import GapBarrier, JointTravelBarrier, Row, Rows, ToolMotion
from controllers.barriers.gaps import GapRows
from controllers.barriers.links import HullBarrier
from controllers.barriers.speed import tool_speed_cut
from controllers.errors import ParameterError
from controllers.models.base import ArmMotion
from controllers.paths import Hold, Path, PathPoint
from controllers.references.base import Barrier, Reference, Setpoint, clean_wrench
from controllers.references.joint_algebra import least_squares, meets
from controllers.references.safety_qp import FREE
from controllers.solvers import Solver
from controllers.status import Status
from controllers.vectors import ZERO, Array, Floats, Vec3, add

if TYPE_CHECKING:
    from controllers.models.urdf_arm import UrdfArm

_BRAKING_SHARE = 0.9  # of the torque limits, when the solver has failed
_LEARNING_TIME = 0.03  # s, over which an unmodelled torque is averaged
_LEARNING_STRIDE = 3  # steps between its samples
_UNTURNED = PathPoint(ZERO)
_TURN_LEVER = 0.3  # m: turning by 1 rad/s² costs as much as moving by this many m/s²


class JointCompensator(Reference):
    """Minimises the same force error as `Compensator`, over the joint accelerations.

    The reference starts at rest at the joint positions `start`. An arm with six joints or more
    holds its first orientation, or yields about it with the admittance `rotation`. Spare joints
    return to the first posture without moving the tool.
    """

    coordinates = "joint"

    def __init__(
        self,
        model: "UrdfArm",
        admittance: Admittance,
        barriers: Sequence[Barrier],
        start: Floats,
        *,
        rotation: Admittance | None = None,
        path: Path | None = None,
        timestep: float = 1e-3,
        speed_limit: float = math.inf,
        solver: str | Solver = "daqp",
    ) -> None:
        self._model, self._posture = model, np.array(start, dtype=float)
        if self._posture.shape != (model.joints,) or not np.isfinite(self._posture).all():
            raise ParameterError(f"start needs {model.joints} finite joint positions, got {start}")
        self._position, self._velocity = self._posture.copy(), np.zeros(model.joints)
        first = model.motion(self._position, self._velocity)
        path = path or Hold(first.tool_position)
        self.rotation = rotation or Admittance(1.0, 0.0, 0.0, axes=())
        self._first_orientation = first.tool_rotation.copy()
        self._mass_matrix, self._unmodelled = first.mass_matrix, np.zeros(model.joints)
        self._metric = (ZERO, np.ones(0))
        super().__init__(admittance, barriers, path, timestep, speed_limit, solver)

    def _prepare(self) -> None:
        barriers = self.barriers
        self._arm_barriers = [b for b in barriers if hasattr(b, "rows")]
        measured = [b for b in barriers if isinstance(b, GapBarrier) and not hasattr(b, "rows")]
        if gaps := [barrier for barrier in measured if barrier.conditions]:
            self._arm_barriers.insert(0, GapRows(gaps, self._model.joints))
        # Go through a step's work once, so that no compiling is left for the control loop.
        arm = self._model.motion(self._position, self._velocity)
        self._objective(arm, ZERO + ZERO)
        for rows in [_in_joints([], arm), *(barrier.rows(arm) for barrier in self._arm_barriers)]:
            meets(rows.matrix, rows.lower, self._velocity)

    def step(self, wrench: Floats, *, load: Floats | None = None, brake: bool = False) -> Setpoint:
        time, timestep = self.time, self.timestep
        position, velocity = self._position, self._velocity
        force, sound = clean_wrench(wrench)
        held = np.array(force if load is None or load is wrench else clean_wrench(load)[0])
        arm = self._model.motion(
            position + timestep * velocity, velocity, held, time + timestep, timestep
        )
        arm.coasting_torque += self._unmodelled
        self._mass_matrix = arm.mass_matrix
        twist, drift = arm.tool_jacobian.dot(velocity).tolist(), arm.tool_drift.tolist()
        ahead = ToolMotion(arm.time, timestep, arm.tool_position, tuple(twist[:3]))
        # Step back from the coasted state to the present sample.
        tool = add(add(ahead.position, ahead.velocity, -timestep), drift, timestep**2 / 2)
        tool_velocity = add(ahead.velocity, drift, -1.5 * timestep)

        desired = self.path.at(time)
        task = self.admittance.acceleration(desired, tool, tool_velocity, force)
        hessian, plain = self._objective(arm, task + self._turn(arm, twist[3:], force[3:]))
        wanted = plain if sound and not brake else -self._brake_rate * velocity

        stopped = False
        if self._model.axes == 6 and self.rotation.axes:
            for barrier in self.barriers:
                if isinstance(barrier, JointTravelBarrier):
                    last = barrier.stop_last_joint(arm, wanted[-1])
                    if stopped := last != wanted[-1]:
                        wanted = np.append(wanted[:-1], last)

        def cut(acceleration: Array) -> Rows | None:
            linear = add(drift, arm.tool_jacobian.dot(acceleration).tolist())
            row = tool_speed_cut(tool_velocity, linear, self.speed_limit, timestep)
            return None if row is None else _in_joints([row], arm)

        blocks = [barrier.rows(arm) for barrier in self._arm_barriers]
        if self._tool_barriers:
            blocks.append(_in_joints([barrier.row(ahead) for barrier in self._tool_barriers], arm))
        outcome = FREE
        if not all(meets(rows.matrix, rows.lower, wanted) for rows in blocks) or cut(wanted):
            outcome = self._qp.solve(
                hessian, wanted, Rows.join(blocks or [_in_joints([], arm)]), cut
            )
        if stopped and outcome.status is Status.FREE:
            outcome = outcome._replace(status=Status.CONSTRAINED)
        acceleration = wanted
        if outcome.change is not None:
            acceleration = wanted + outcome.change
        elif outcome.status is Status.BRAKING:
            acceleration = self._brake(arm)

        self._velocity = velocity + timestep * acceleration
        self._position = position + timestep * self._velocity
        self._steps += 1
        compensation = ZERO
        if acceleration is not plain:
            x, y, z, *_ = arm.tool_jacobian.dot(acceleration - plain).tolist()
            mx, my, mz = self.admittance.mass
            compensation = (mx * x, my * y, mz * z)
        return Setpoint(
            position.tolist(),
            velocity.tolist(),
            acceleration.tolist(),
            tool,
            tool_velocity,
            desired,
            compensation,
            outcome.status if sound else Status.FAULT,
            self._pushes(outcome),
            self._held_links(blocks, outcome.binding),
        )

    def _held_links(self, blocks: list[Rows], binding: tuple[int, ...]) -> tuple[str, ...]:
        links = []
        for row in binding:
            for barrier, rows in zip(self._arm_barriers, blocks):
                if 0 <= row < len(rows.lower) and isinstance(barrier, HullBarrier):
                    links.append(barrier.link_of(row))
                row -= len(rows.lower)
        return tuple(dict.fromkeys(links))

    def allow_for(self, disturbance: Sequence[float]) -> None:
        """Count an unmodelled joint acceleration, smoothed, against the motors' torque."""
        if self._steps % _LEARNING_STRIDE == 0:
            torque = self._mass_matrix.dot(disturbance) + self._unmodelled
            self._unmodelled -= min(_LEARNING_STRIDE * self.timestep / _LEARNING_TIME, 1.0) * torque

    def resume(self, position: Floats, velocity: Floats) -> None:
        """Carry on from the arm's measured joint state, after it has been forced off course."""
        self._position, self._velocity = np.array(position, float), np.array(velocity, float)

    def _brake(self, arm: ArmMotion) -> Array:
        """Towards rest, as hard as the motors allow."""
        torque = arm.coasting_torque - self._brake_rate * arm.mass_matrix.dot(arm.velocity)
        allowed = _BRAKING_SHARE * self._model.torque_limits
        return np.linalg.solve(
            arm.mass_matrix, torque.clip(-allowed, allowed) - arm.coasting_torque
        )

    def _turn(self, arm: ArmMotion, spin: Vec3, torque: list[float]) -> Vec3:
        """The tool's angular acceleration under plain admittance [rad/s²]."""
        if self._model.axes < 6:
            return ZERO
        turned = self._model.rotation_vector(arm.tool_rotation.dot(self._first_orientation.T))
        return self.rotation.acceleration(
            _UNTURNED, add(turned, spin, -self.timestep), spin, torque
        )

    def _objective(self, arm: ArmMotion, task: tuple[float, ...]) -> tuple[Array, Array]:
        """The QP's Hessian, and the joint acceleration that gives the tool's (6,) `task` one."""
        spare = self._model.joints > self._model.axes
        posture = self._posture, self._position, self._velocity
        return least_squares(
            arm.tool_jacobian, arm.tool_drift, task, self._weights(), spare, *posture
        )

    def _weights(self) -> Array:
        mass = self.admittance.mass
        if mass != self._metric[0]:
            turn = [_TURN_LEVER * (self._model.axes == 6)] * 3
            self._metric = (mass, np.square([*np.divide(mass, max(mass)), *turn]))
        return self._metric[1]


def _in_joints(rows: list[Row], arm: ArmMotion) -> Rows:
    """Rows on the tool's acceleration a = J q̈ + J̇ q̇, as rows on q̈."""
    normals, lower, *rest = Rows.of(rows)
    return Rows(normals.dot(arm.tool_jacobian[:3]), lower - normals.dot(arm.tool_drift[:3]), *rest)
