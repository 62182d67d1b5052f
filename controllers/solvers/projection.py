"""Rows on the tool in closed form, for when one or two bind: along a wall, or in a corner."""

from controllers.barriers.table import Row, ToolTable
from controllers.solvers.base import Answer, TableSolver
from controllers.vectors import ZERO, Array, Vec3, add, dot, vec3

_ROUNDING = 1e-9  # m/s²
_PARALLEL = 1e-6  # sin² of the angle below which two rows are left to the general solver


class Projection:
    """The first two iterations of a dual active-set method, for a diagonal Hessian. An answer that
    meets every row with positive multipliers is the optimum, and all else goes to `general`."""

    def __init__(self, general: TableSolver) -> None:
        self._general, self._mobility = general, ZERO  # the diagonal of H⁻¹
        self._hessian: Array | None = None

    def solve(
        self, hessian: Array, wanted: Vec3, table: ToolTable, level: float, cost: float
    ) -> Answer | None:
        if (first := _most_missed(table, wanted, 0.0)) is None:
            return wanted, []
        if hessian is not self._hessian:
            self._hessian, self._mobility = hessian, vec3(1 / hessian.diagonal())
        found = self._project(first, table, wanted) if level < 0.0 else None
        return found or self._general.solve(hessian, wanted, table, level, cost)

    def _project(self, first: Row, table: ToolTable, wanted: Vec3) -> Answer | None:
        (mx, my, mz), ((x, y, z), lower, gap, priority, label) = self._mobility, first
        way = wx, wy, wz = mx * x, my * y, mz * z
        aa, (ax, ay, az) = wx * x + wy * y + wz * z, wanted
        deficit = lower - x * ax - y * ay - z * az
        if not aa > 0.0:
            return None
        a = deficit / aa
        answer = ax + a * wx, ay + a * wy, az + a * wz
        if len(table) == 1 or (second := _most_missed(table, answer, _ROUNDING)) is None:
            return answer, [(a, 0, gap, priority, label)]

        x, y, z = normal = second[0]
        other_way, other_deficit = (mx * x, my * y, mz * z), second[1] - dot(normal, wanted)
        ab, bb = dot(normal, way), dot(normal, other_way)
        if not (determinant := aa * bb - ab * ab) > _PARALLEL * aa * bb:
            return None
        a = (bb * deficit - ab * other_deficit) / determinant
        b = (aa * other_deficit - ab * deficit) / determinant
        answer = add(add(wanted, way, a), other_way, b)
        if a < 0.0 or b < 0.0 or _most_missed(table, answer, _ROUNDING):
            return None
        return answer, [(a, 0, gap, priority, label), (b, 1, *second[2:])]


def _most_missed(table: ToolTable, acceleration: Vec3, tolerance: float) -> Row | None:
    """The row that `acceleration` misses by most, if it misses any. A NaN misses them all."""
    x, y, z = acceleration
    worst = None
    for row in table:
        try:
            nx, ny, nz = row[0]
        except (TypeError, ValueError):
            table.rows()  # which says what is wrong
            raise
        deficit = row[1] - nx * x - ny * y - nz * z
        if not deficit <= tolerance:
            worst, tolerance = row, deficit
    return worst
