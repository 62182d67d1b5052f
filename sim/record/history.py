"""The signals of a run over time, for trails and strip charts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from typing_extensions import Self

from controllers.vectors import Array
from sim.record.log import Log
from sim.sample import Sample

HISTORY_SPAN = 8.0  # s, the width of the strip charts


@dataclass(frozen=True, eq=False)
class History:
    """The signals of consecutive steps."""

    table: Array  # (rows, 11)

    @classmethod
    def of_samples(cls, samples: Sequence[Sample]) -> Self:
        rows = [
            (s.time, *s.tool, *s.ghost, *s.wrench[:3], *s.compensation, s.clearance)
            for s in samples
        ]
        return cls._of_columns(np.array(rows))

    @classmethod
    def of_log(cls, log: Log) -> Self:
        vectors = (log.vectors(prefix) for prefix in ("", "ghost_", "force_", "comp_"))
        spatial = (np.pad(each, ((0, 0), (0, 3 - each.shape[1]))) for each in vectors)
        return cls._of_columns(np.column_stack([log["t"], *spatial, log["clearance"]]))

    @classmethod
    def _of_columns(cls, raw: Array) -> Self:
        human, compensation = raw[:, 7:10], raw[:, 10:13]
        sizes = np.linalg.norm([human, compensation, human + compensation], axis=2)
        return cls(np.column_stack([raw[:, :7], sizes.T, raw[:, 13]]))

    @property
    def times(self) -> Array:
        return self.table[:, 0]

    @property
    def tool(self) -> Array:
        return self.table[:, 1:4]

    @property
    def ghost(self) -> Array:
        return self.table[:, 4:7]

    @property
    def forces(self) -> Array:
        """(rows, 3) N: the sizes of the human, the compensating and the total force."""
        return self.table[:, 7:10]

    @property
    def clearance(self) -> Array:
        return self.table[:, 10]

    def until(self, row: int, span: float = HISTORY_SPAN) -> "History":
        """The `span` [s] that ends with `row`."""
        first = int(np.searchsorted(self.times, self.times[row] - span))
        return History(self.table[first : row % len(self.table) + 1])

    def followed_by(self, later: "History") -> "History":
        return History(np.concatenate([self.table, later.table])).until(-1)

    def bins(self, width: float) -> np.ndarray:
        """The first row of each `width` [s]. Bins are fixed in time, so lines do not shimmer."""
        first, last = self.times[[0, -1]] / width
        edges = (np.arange(math.floor(first), last + 1e-6) - 1e-6) * width
        return np.searchsorted(self.times, edges).clip(max=len(self.table) - 1)
