"""Rows, and the table in which all barriers of one step write theirs."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from typing_extensions import Self

from controllers.compiled import compiled
from controllers.errors import ParameterError
from controllers.models.base import ArmMotion, ToolMotion
from controllers.vectors import Array, Vec3, dot

NO_LABEL = -1

# A row of the table is (gap, rate, drift, n coefficients, lower, priority, label, source). Only a
# gap has a rate and a drift. The source tells the barrier that wrote the row what it stands for.
FIRST = 3
LOWER, PRIORITY, LABEL, SOURCE = -4, -3, -2, -1


class Priority(IntEnum):
    """When not all rows can be met, the lowest gives way first. The highest never does."""

    POSTURE = 0  # steers clear of poses that are singular, or too weak for the push
    OBSTACLE = 1
    WALL = 2
    SPEED = 3
    TRAVEL = 4
    TORQUE = 5
    COMMAND = 6  # the acceleration and jerk that a drive accepts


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


class RowTable:
    """Rows on the joint accelerations. `data[:count]` holds those so far."""

    def __init__(self, joints: int, capacity: int = 0) -> None:
        self.data, self.count = np.zeros((capacity, FIRST + joints - LOWER)), 0

    def reserve(self, rows: int) -> Array:
        """`data`, with room for that many more."""
        if self.count + rows > len(self.data):
            grown = np.zeros((2 * (self.count + rows), self.data.shape[1]))
            grown[: self.count] = self.data[: self.count]
            self.data = grown
        return self.data

    def add(self, row: Row, arm: ArmMotion) -> None:
        """One row on the tool's acceleration."""
        try:
            (x, y, z), lower, gap, priority, label = row
            normal, tags = (x + 0.0, y + 0.0, z + 0.0), (gap + 0.0, priority + 0.0, label + 0.0)
        except (TypeError, ValueError):
            Rows.of([row])  # which says what is wrong
            raise
        tool = arm.tool_jacobian, arm.tool_drift
        _add(self.reserve(1), self.count, normal, float(lower), tags, *tool)
        self.count += 1

    def extend(self, rows: Rows) -> None:
        matrix, lower, gap, priority, label = rows
        new = self.reserve(len(lower))[self.count : self.count + len(lower)]
        if len(lower) and np.shape(matrix) != (wanted := new[:, FIRST:LOWER].shape):
            raise ParameterError(
                f"a barrier's matrix must have shape {wanted}, got {np.shape(matrix)}"
            )
        if len(lower):
            new[:, FIRST:LOWER], new[:, LOWER], new[:, 0] = matrix, lower, gap
            new[:, PRIORITY], new[:, LABEL], new[:, SOURCE] = priority, label, -1.0
        self.count += len(lower)

    def rows(self) -> Rows:
        """Views, which hold until the table is filled again."""
        used = self.data[: self.count]
        return Rows(
            used[:, FIRST:LOWER], used[:, LOWER], used[:, 0], used[:, PRIORITY], used[:, LABEL]
        )

    def only_brake(self, velocity: Array, rate: float) -> None:
        """Let no barrier ask for more than to end its own approach at `rate` [1/s]."""
        matrix, lower, _, priority, _ = self.rows()
        most = -rate * matrix.dot(velocity)
        np.minimum(lower, most, out=lower, where=priority < Priority.TORQUE)


class ToolTable(list[Row]):
    """The same for rows on the tool alone, where an array would cost more than all the rest."""

    def add(self, row: Row, tool: ToolMotion) -> None:
        self.append(row)

    def rows(self) -> Rows:
        return Rows.of(self)

    def only_brake(self, velocity: Vec3, rate: float) -> None:
        self[:] = (r._replace(lower=min(r.lower, -rate * dot(r.normal, velocity))) for r in self)


def begin_row(table: Array, row: int, gap: float, priority: float, source: float) -> None:
    """For compiled barriers: a row with no rate, drift, coefficients or label yet."""
    for column in range(table.shape[1]):
        table[row, column] = 0.0
    table[row, 0], table[row, PRIORITY] = gap, priority
    table[row, LABEL], table[row, SOURCE] = NO_LABEL, source


def write_tool_row(
    table: Array, row: int, normal: Vec3, lower: float, jacobian: Array, drift: Array
) -> None:
    """normal · a ≥ lower for the tool's acceleration a = J q̈ + J̇ q̇, as a row on q̈."""
    for j in range(jacobian.shape[1]):
        table[row, FIRST + j] = dot(normal, (jacobian[0, j], jacobian[1, j], jacobian[2, j]))
    table[row, LOWER] = lower - dot(normal, (drift[0], drift[1], drift[2]))


@compiled
def _add(
    table: Array, row: int, normal: Vec3, lower: float, tags: Vec3, jacobian: Array, drift: Array
) -> None:
    begin_row(table, row, tags[0], tags[1], -1.0)
    write_tool_row(table, row, normal, lower, jacobian, drift)
    table[row, LABEL] = tags[2]
