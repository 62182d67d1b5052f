"""Leads an arm that was forced into an obstacle back to where it went in."""

import math

import numpy as np

from controllers.barriers import Priority, Rows
from controllers.barriers.table import NO_LABEL
from controllers.models import ArmMotion, UrdfArm
from controllers.references.qp import OUTSIDE
from controllers.vectors import Array

_PATIENCE = 0.4  # s, for which the barriers may try by themselves
_PROGRESS = 0.1  # the least share of the recovery speed that counts as getting out
_ARRIVED = 0.002  # m
_LEAST_LEVER = 0.15  # m; a joint that hardly moves the tool must not spin
_POSTURE = float(Priority.POSTURE)
_LIFTED = -1e9  # a lower bound that every acceleration meets


class WayBack:
    """Barriers push each link to its nearest way out. With links on both sides of a thin obstacle
    they push against each other, and the arm would stay caught.

    Attributes:
        speed: of the return [m/s].
    """

    def __init__(self, model: UrdfArm) -> None:
        self.speed, self._levers = 0.15, model.levers(model.tool_hull).clip(_LEAST_LEVER)
        self._inside = np.zeros(model.joints)  # the last pose that met every barrier
        self._entered: set[float] = set()  # the labels of the obstacles that it went into since
        self._time, self._returns = -math.inf, False
        self._gap, self._since = 0.0, 0.0  # the least gap [m], and when it last changed [s]

    def velocity(self, arm: ArmMotion, rows: Rows) -> Array | None:
        """(n,) towards that pose if the arm is caught. Then it lifts the rows in its way."""
        steering = rows.priority == _POSTURE
        broken = (rows.gap < OUTSIDE) & ~steering
        gaps = rows.gap[broken].tolist()
        is_new, self._time = arm.time > self._time + _PATIENCE, arm.time
        if is_new or not gaps:
            self._inside[:], self._entered, self._returns = arm.position, set(), False
            self._gap, self._since = 0.0, arm.time
            return None
        np.minimum(rows.lower, 0.0, out=rows.lower, where=steering)  # lest it hold the arm outside
        self._entered |= set(rows.label[broken].tolist()) - {NO_LABEL}
        if abs((gap := min(gaps)) - self._gap) > _PROGRESS * self.speed * _PATIENCE:
            self._gap, self._since = gap, arm.time
        self._returns = self._returns or arm.time > self._since + _PATIENCE
        if not self._returns:
            return None
        way = self._inside - arm.position
        x, y, z, *_ = arm.tool_jacobian.dot(way).tolist()
        distance = max(math.hypot(x, y, z), *map(abs, (self._levers * way).tolist()))
        if distance < _ARRIVED:
            self._time = -math.inf  # what is left is for the barriers
            return None
        rows.lower[steering] = _LIFTED
        for label in self._entered:
            rows.lower[rows.label == label] = _LIFTED
        return self.speed / distance * way
