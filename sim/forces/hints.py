"""Works out, from a table's first rows, which options to suggest for it."""

import numpy as np

from sim.forces.dates import has_time_of_day
from sim.forces.log import Floats
from sim.forces.names import element, is_time, words
from sim.forces.numbers import NumberFormat, looks_numeric
from sim.forces.options import ForceOptions, option
from sim.forces.table import Table
from sim.forces.units import FORCE, split_unit

_MANY_ROWS = 20  # A measured force does not rise in each of so many rows.
_FORCE_WORDS = {"force", "forces", "load", "kraft", "wrench"}


def suggest_columns(table: Table, options: ForceOptions) -> str:
    """What to give for a table in which no name tells the force."""
    clocks = _clock_like(table)
    if options.time_column is not None:
        clocks = [table.find(options.time_column, "time_column")]
    measured = [i for i in range(len(table.labels)) if i not in clocks and len(_values(table, i))]
    likely = [i for i in measured if _mentions_force(table.labels[i])] or measured
    timed = table.clock or options.rate or options.time_column is not None
    timed = timed or any(is_time(table.labels[column]) for column in clocks)
    if len(likely) not in (1, 2, 3, 6):
        advice = f"Pick those of fx, fy and fz with {option('columns')}."
        return advice if timed else f"{advice} {suggest_clock(table, [])}"

    numbers = ",".join(str(column + 1) for column in likely[:3])
    guess = ("column {} holds fx", "columns {} hold fx and fy", "columns {} hold fx, fy and fz")
    condition, flags = guess[min(len(likely), 3) - 1].format(numbers), option("columns", numbers)
    if timed:
        return f"If {condition}, give {flags}."
    if not clocks:
        return (
            f"No column rises like time. If {condition}, give {flags} and {option('rate', 'HZ')}."
        )
    # The guess of the force stands or falls with that of the time.
    time = str(clocks[0] + 1)
    return (
        f"If column {time} is the time and {condition}, give {flags} and "
        f"{option('time_column', time)}."
    )


def suggest_clock(table: Table, wrench: list[int]) -> str:
    """What to give for a table in which no name tells the time."""
    rate = f"the sample rate with {option('rate', 'HZ')}"
    clocks = [str(column + 1) for column in _clock_like(table) if column not in wrench]
    if len(clocks) == 1:
        return (
            f"If column {clocks[0]} is the time, give {option('time_column', clocks[0])}; "
            f"otherwise give {rate}."
        )
    if not clocks:
        return f"Give {rate}, or name the time with {option('time_column')}."
    return f"Give {option('time_column', '|'.join(clocks))}, or {rate}."


def rises(table: Table, column: int) -> bool:
    """Whether a column behaves like a clock or a counter in the first rows."""
    values = _values(table, column)
    steps = np.diff(values)
    # In a few rows a force may well rise too, so there only the first column is believed.
    if len(values) < _MANY_ROWS and column > 0:
        return False
    return bool((steps >= 0).all() and np.count_nonzero(steps) > len(steps) / 20)


def _clock_like(table: Table) -> list[int]:
    known = table.clock.columns if table.clock else []
    return [
        column
        for column, label in enumerate(table.labels)
        if column in known
        or is_time(label)
        or any(map(has_time_of_day, table.cells(column)[:1]))
        or (rises(table, column) and (element(label) or not _mentions_force(label)))
    ]


def _values(table: Table, column: int) -> Floats:
    numbers = NumberFormat(None, table.delimiter)
    return np.array([numbers.value(cell) for cell in table.cells(column) if looks_numeric(cell)])


def _mentions_force(label: str) -> bool:
    name, unit = split_unit(label)
    return bool(FORCE.unit(unit or "") or _FORCE_WORDS & set(words(name).split()))
