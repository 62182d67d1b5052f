"""All rows of one step in a single array, which the compiled loops fill and the solver reads."""

import numpy as np

from controllers.barriers.base import Rows
from controllers.errors import ParameterError

# A row is (gap, rate, drift, n coefficients, lower, priority, label, source). Only a gap has a rate
# and a drift. The source tells the barrier that wrote the row what it stands for.
FIRST = 3
LOWER, PRIORITY, LABEL, SOURCE = -4, -3, -2, -1


class RowTable:
    """`data[:count]` holds the rows so far."""

    def __init__(self, joints: int, capacity: int = 0) -> None:
        self.data, self.count = np.zeros((capacity, FIRST + joints - LOWER)), 0

    def reserve(self, rows: int) -> None:
        """Make room for that many more."""
        if self.count + rows > len(self.data):
            grown = np.zeros((2 * (self.count + rows), self.data.shape[1]))
            grown[: self.count] = self.data[: self.count]
            self.data = grown

    def append(self, rows: Rows) -> None:
        matrix, lower, gap, priority, label = rows
        self.reserve(len(lower))
        new = self.data[self.count : self.count + len(lower)]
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
