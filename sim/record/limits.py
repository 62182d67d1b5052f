"""Finds the rows of a log in which a limit was broken."""

import numpy as np

from controllers.vectors import Array
from sim.assembly import Arm
from sim.record.log import Log
from sim.scene import Scene

_MEASURED_SPAN = 0.02  # s; from one reading to the next, noise would pass for speed


class LimitCheck:
    """Takes one batch of rows after another.

    Limits on rates apply to what a drive is sent: the rate of a torque, and the acceleration and
    jerk of a position or velocity. Under a torque drive those two apply to the arm's motion.
    If that is `measured`, its rates are taken over 20 ms, and count once for that time.

    Attributes:
        tool_velocity: (rows, axes) in the last batch [m/s].
    """

    def __init__(self, scene: Scene, arm: Arm, measured: bool = False) -> None:
        self._scene, self._arm = scene, arm
        self._span = max(round(_MEASURED_SPAN / scene.timestep), 1) if measured else 1
        self._tails: dict[str, Array] = {}

    def broken(self, log: Log) -> dict[str, np.ndarray]:
        """For each limit, whether each row that it applies to is beyond it."""
        scene, arm, position = self._scene, self._arm, log.joints("q")
        apart = Log(log.names, log.table[np.round(log["t"] / scene.timestep) % self._span == 0])
        self.tool_velocity = self._derivative("tool", apart["t"], apart.vectors(), 1)
        speed = np.linalg.norm(self.tool_velocity, axis=1)
        beyond = {
            "joint_travel": (position < arm.lower) | (position > arm.upper),
            "joint_speed": np.abs(log.joints("dq")) > arm.speed_limits,
            "torque": np.abs(log.joints("tau")) > arm.torque_limits,
            "tool_speed": speed[:, None] > scene.limits.tool_speed,
            "tube": log["tube"][:, None] > 1.0,
        }
        sent = log["sent"] > 0
        command, kind = (log["t"][sent], log.joints("cmd")[sent]), scene.drive.kind
        if kind == "torque" and scene.limits.torque_rate:
            # After a missed cycle the drive still sees the whole change within one period.
            cycles = np.arange(len(command[0])) + self._tails.get("torque_rate", [[-1]])[-1][0] + 1
            rate = self._derivative("torque_rate", cycles, command[1], 1) / scene.period
            beyond["torque_rate"] = np.abs(rate) > scene.limits.torque_rate
        motion = (apart["t"], apart.joints("dq")) if kind == "torque" else command
        for order, name in enumerate(
            ("joint_acceleration", "joint_jerk"), 1 + (kind == "position")
        ):
            if limit := getattr(scene.limits, name):
                beyond[name] = np.abs(self._derivative(name, *motion, order)) > limit
        return {name: rows.any(axis=1) for name, rows in beyond.items()}

    def _derivative(self, name: str, times: Array, values: Array, order: int) -> Array:
        """By divided differences, which go on from the last batch."""
        table = np.column_stack([times, values])
        table = np.vstack([self._tails.get(name, table[:0]), table])
        if len(table):
            self._tails[name] = table[-order:]
        times, values = table[:, :1], table[:, 1:]
        for span in range(1, order + 1):
            values = span * np.diff(values, axis=0) / (times[span:] - times[:-span])
        return values
