"""Recognises a time stamp that is split in two columns: whole seconds, and their fraction."""

import re
from contextlib import suppress

import numpy as np

from sim.forces.names import words
from sim.forces.numbers import NumberFormat
from sim.forces.table import Table

EPOCH = (1e9, 4e9)  # 2001 to 2096 [s]
_PER_SECOND = (1e3, 1e6, 1e9)
_UNEVEN = 5  # how much longer or shorter than usual the step into a new second may be


def fraction_unit(table: Table, column: int, by_values: bool = True) -> float | None:
    """The unit [s] of the next column, if that holds the fraction of the seconds in `column`."""
    pair = "|".join(words(label) for label in table.labels[column : column + 2])
    if re.fullmatch(r"(.*)secs?\|\1(n|nano)secs?", pair):
        return 1e-9
    if not (by_values and _may_be_split(table, column)):
        return None
    numbers = NumberFormat(None, table.delimiter)
    values = np.array(list(map(numbers.parse, next(table.read([column, column + 1])).columns)))
    seconds, fractions = values[:, np.isfinite(values).all(axis=0)]
    per_second = next((most for most in _PER_SECOND if fractions.max(initial=0) < most), None)
    if per_second is None or len(seconds) < 2:
        return None
    carries = np.diff(seconds) != 0
    if not carries.any():  # Within one second, only their sizes can tell.
        return 1e-9 if per_second == 1e9 and EPOCH[0] <= seconds[0] < EPOCH[1] else None
    steps = np.diff(seconds) + np.diff(fractions) / per_second
    across, usual = (
        np.median(steps[carries]),
        np.median(steps[~carries & (steps > 0)].tolist() or 0),
    )
    return 1 / per_second if usual / _UNEVEN < across < usual * _UNEVEN else None


def _may_be_split(table: Table, column: int) -> bool:
    """Whether the first rows have whole numbers, of which the first stays as the second rises."""
    with suppress(ValueError, IndexError, OverflowError):
        pairs = np.array([[float(row[column]), float(row[column + 1])] for row in table.sample])
        if np.isfinite(pairs).all() and (pairs % 1 == 0).all() and pairs.min() >= 0:
            seconds, fractions = np.diff(pairs, axis=0).T
            return bool(2 * np.sum((seconds == 0) & (fractions > 0)) > len(seconds))
    return False
