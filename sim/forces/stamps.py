"""Recognises a time stamp that is split in two columns: whole seconds, and their fraction."""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sim.forces.log import Floats
from sim.forces.names import words
from sim.forces.numbers import NumberFormat
from sim.forces.table import Table

EPOCH = (1e9, 4e9)  # 2001 to 2096 [s]
_PER_SECOND = (1e3, 1e6, 1e9)
_UNEVEN = 5  # how much longer or shorter than usual the step into a new second may be


class Fraction(NamedTuple):
    column: int
    unit: float  # [s]


def find_fraction(table: Table, seconds: int, by_values: bool = True) -> Fraction | None:
    """The neighbour of the column `seconds` that holds their fraction, if there is one."""
    pair = "|".join(words(label) for label in table.labels[seconds : seconds + 2])
    if re.fullmatch(r"(.*)secs?\|\1(n|nano)secs?", pair):
        return Fraction(seconds + 1, 1e-9)
    for other in (seconds + 1, seconds - 1):
        if by_values and 0 <= other < len(table.labels) and _may_be_split(table, seconds, other):
            block = next(table.read([seconds, other]))
            if unit := _unit(*_whole_numbers(block.columns)):
                return Fraction(other, unit)
    return None


def _may_be_split(table: Table, seconds: int, fraction: int) -> bool:
    """Whether in most of the first rows the one stays while the other rises."""
    rows = table.sample
    if not rows or 2 * sum(a[seconds] == b[seconds] for a, b in pairwise(rows)) < len(rows):
        return False
    cells = [np.array([row[i].encode() for row in rows]) for i in (seconds, fraction)]
    return bool(2 * np.sum(np.diff(_whole_numbers(cells)[1]) > 0) >= len(rows))


def _whole_numbers(columns: list[np.ndarray]) -> Floats:
    """(2, rows), with either mark between thousands; no rows if they are not such numbers."""
    readings = []
    for mark in ("point", "comma"):
        values = np.array(list(map(NumberFormat(mark, "").parse, columns)))
        readings.append(values[:, np.isfinite(values).all(axis=0)])
    values = max(readings, key=np.size)
    return values if ((values % 1 == 0) & (values >= 0)).all() else values[:, :0]


def _unit(seconds: Floats, fractions: Floats) -> float | None:
    """That of `fractions` in which time goes on evenly from one second to the next."""
    per_second = next((most for most in _PER_SECOND if fractions.max(initial=0) < most), None)
    if per_second is None or len(seconds) < 2:
        return None
    carries = np.diff(seconds) != 0
    if not carries.any():  # Within one second, only their sizes can tell.
        return 1e-9 if per_second == 1e9 and EPOCH[0] <= seconds[0] < EPOCH[1] else None
    steps = np.diff(seconds) + np.diff(fractions) / per_second
    usual = np.median(steps[~carries & (steps > 0)].tolist() or 0)
    return 1 / per_second if usual / _UNEVEN < np.median(steps[carries]) < usual * _UNEVEN else None
