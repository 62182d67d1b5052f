"""Keeps the rows for people from ever being in conflict with each other or with the drive.

A part that appears in a link's way can make several rows ask, all at once, for more than the
drive can give. Such a row holds whenever it can. When it cannot, a twin holds in its place, which
asks for what braking the whole arm at the drive's limits would give. That is always possible.
"""

import math

from controllers.barriers.table import FIRST, LOWER, PRIORITY, Priority
from controllers.people.law import RATE, URGENT, Law
from controllers.vectors import Array

_USED = 0.9  # of the room that the drive's rows leave; the rest is for the other barriers
_FIRST_TO_YIELD, _DRIVE = float(Priority.POSTURE), float(Priority.TORQUE)


def add_floors(
    law: Law,
    velocity: Array,
    last: Array,
    braking: Array,
    change: Array,
    table: Array,
    first: int,
    count: int,
) -> int:
    """For the table's rows from `first` to `count`, before which stand the drive's; the new count.

    `last` is the last acceleration, `braking` the joints' planned one, and `change` (n,) is lent.
    """
    if first == count:
        return count
    rate = min(law[RATE], URGENT / max(stopping_time(velocity, braking), 1e-9))
    for j in range(len(velocity)):
        change[j] = -rate * velocity[j] - last[j]
    share, end = 1.0, count
    for row in range(first):
        if table[row, PRIORITY] >= _DRIVE:
            room, used = _times(table, row, last) - table[row, LOWER], -_times(table, row, change)
            if used > 0.0:
                share = min(share, _USED * max(room, 0.0) / used)
    for row in range(first, end):
        floor = _times(table, row, last) + share * _times(table, row, change)
        if table[row, LOWER] > floor:
            for column in range(table.shape[1]):
                table[count, column] = table[row, column]
            table[row, PRIORITY], table[count, LOWER] = _FIRST_TO_YIELD, floor
            count += 1
    return count


def stopping_time(velocity: Array, braking: Array) -> float:
    """In which all joints come to rest together [s], if each alone can brake with `braking`."""
    total = 0.0
    for j in range(len(velocity)):
        total += (velocity[j] / braking[j]) ** 2
    return math.sqrt(total)


def _times(table: Array, row: int, acceleration: Array) -> float:
    total = 0.0
    for j in range(len(acceleration)):
        total += table[row, FIRST + j] * acceleration[j]
    return total
