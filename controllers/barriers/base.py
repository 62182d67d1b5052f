"""What barriers are given, and what they give back."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple, Protocol, Self, runtime_checkable

import numpy as np

from controllers.errors import ParameterError
from controllers.models.base import ArmMotion
from controllers.vectors import Array, Vec3

NO_LABEL = -1


class Priority(IntEnum):
    """When not all rows can be met, the lowest gives way first. The highest never does."""

    POSTURE = 0  # steers clear of poses that are singular, or too weak for the push
    OBSTACLE = 1
    WALL = 2
    SPEED = 3
    TRAVEL = 4
    TORQUE = 5
    COMMAND = 6  # the acceleration and jerk that a drive accepts


class ToolMotion(NamedTuple):
    """The tool's reference, coasted one step ahead, in the world frame."""

    time: float  # s
    timestep: float  # s
    position: Vec3  # m
    velocity: Vec3  # m/s


class Row(NamedTuple):
    """normal · a ≥ lower, for the tool's acceleration a [m/s²]."""

    normal: Vec3
    lower: float
    gap: float = 0.0  # the barrier's value; below zero is outside
    priority: int = Priority.OBSTACLE
    label: int = NO_LABEL  # names the row in `Setpoint.pushes`; obstacles have 0, 1 and so on


class Rows(NamedTuple):
    """matrix · q̈ ≥ lower: m rows with the fields of `Row`, each as an array."""

    matrix: Array  # (m, n)
    lower: Array
    gap: Array
    priority: np.ndarray
    label: np.ndarray

    @classmethod
    def of(cls, rows: Sequence[Row]) -> Self:
        try:
            if any(len(row[0]) != 3 for row in rows):
                raise ParameterError("a Row's normal needs 3 numbers; in the plane the last is 0")
            table = np.array([(*row[0], *row[1:]) for row in rows], float).reshape(len(rows), 7)
        except ParameterError:
            raise
        except (TypeError, ValueError):
            raise ParameterError(f"a barrier's row() must return a Row, got {rows}") from None
        return cls(table[:, :3], table[:, 3], table[:, 4], table[:, 5], table[:, 6])

    @classmethod
    def join(cls, blocks: Sequence[Self]) -> Self:
        return blocks[0] if len(blocks) == 1 else cls(*map(np.concatenate, zip(*blocks)))


@runtime_checkable
class ToolBarrier(Protocol):
    """A constraint on the tool point, for a `Compensator` or a `JointCompensator`.

    Keep its `BarrierLaw` in an attribute `law`, so that the gains are checked against the period.
    """

    def row(self, tool: ToolMotion) -> Row: ...


class ArmBarrier(Protocol):
    """Rows on the joint accelerations. A distance is easier to write as a `GapBarrier`."""

    def rows(self, arm: ArmMotion) -> Rows: ...


def both_ways(lower: Array, upper: Array) -> tuple[Array, Array]:
    """lower ≤ x ≤ upper as matrix · x ≥ bounds, with no row for an infinite limit."""
    bounds, identity = np.concatenate([lower, -upper]), np.eye(len(lower))
    limited = np.isfinite(bounds)
    return np.vstack([identity, -identity])[limited], bounds[limited]


def tags(count: int, priority: Priority) -> tuple[np.ndarray, np.ndarray]:
    """The `priority` and `label` arrays of `count` unlabelled rows."""
    return np.full(count, float(priority)), np.full(count, float(NO_LABEL))
