"""The task-space QP in closed form, for when one row or two bind: along a wall, or in a corner."""

from controllers.barriers import Row, Rows
from controllers.references.safety_qp import Outcome, pushing
from controllers.vectors import Vec3, add, dot, scaled

_ROUNDING = 1e-9  # m/s²
_PARALLEL = 1e-6  # sin² of the angle below which two rows are left to the solver


def most_missed(rows: list[Row], acceleration: Vec3, tolerance: float = 0.0) -> Row | None:
    """The row that `acceleration` misses by most, if it misses any. A NaN misses them all."""
    x, y, z = acceleration
    worst = None
    for row in rows:
        try:
            nx, ny, nz = row[0]
        except (TypeError, ValueError):
            Rows.of([row])  # which says what is wrong
            raise
        deficit = row[1] - nx * x - ny * y - nz * z
        if not deficit <= tolerance:
            worst, tolerance = row, deficit
    return worst


def project(first: Row, rows: list[Row], wanted: Vec3, mobility: Vec3) -> Outcome | None:
    """The first two iterations of a dual active-set method, starting from a missed row.

    `mobility` is the diagonal of H⁻¹. An answer that meets every row with positive multipliers is
    the optimum. None leaves the problem to the solver.
    """
    way = _times(mobility, first.normal)
    aa, deficit = dot(first.normal, way), first.lower - dot(first.normal, wanted)
    if not aa > 0.0:
        return None
    change = scaled(way, deficit / aa)
    second = most_missed(rows, add(wanted, change), _ROUNDING)
    if second is None:
        return pushing(change, [(deficit / aa, first.gap, first.label)])

    other_way = _times(mobility, second.normal)
    ab, bb = dot(second.normal, way), dot(second.normal, other_way)
    other_deficit, determinant = second.lower - dot(second.normal, wanted), aa * bb - ab * ab
    if not determinant > _PARALLEL * aa * bb:
        return None
    a = (bb * deficit - ab * other_deficit) / determinant
    b = (aa * other_deficit - ab * deficit) / determinant
    change = add(scaled(way, a), other_way, b)
    if a < 0.0 or b < 0.0 or most_missed(rows, add(wanted, change), _ROUNDING):
        return None
    return pushing(change, [(a, first.gap, first.label), (b, second.gap, second.label)])


def _times(a: Vec3, b: Vec3) -> Vec3:
    return (a[0] * b[0], a[1] * b[1], a[2] * b[2])
