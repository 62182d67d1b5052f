"""Works out, from a table's first rows, which options to suggest for it."""

import numpy as np

from sim.forces.dates import has_time_of_day
from sim.forces.log import Floats
from sim.forces.names import element, is_time, words
from sim.forces.numbers import NumberFormat, looks_numeric
from sim.forces.options import ForceOptions, option
from sim.forces.stamps import find_fraction
from sim.forces.table import Table
from sim.forces.units import FORCE, TIME, split_unit

_MANY_ROWS = 20  # A measured force does not rise in each of so many rows.
_WIDTHS = (1, 2, 3, 6)  # of a wrench
_FORCE_WORDS = {"force", "forces", "load", "kraft", "wrench"}


def suggest_columns(table: Table, options: ForceOptions) -> str:
    """What to give for a table in which no name tells the force, with the likeliest case first."""
    clocks = _clock_like(table)
    stated = [column for column in clocks if _is_stated_clock(table, column)]
    if options.time_column is not None:
        stated.append(table.find(options.time_column, "time_column"))
    timed = bool(stated or table.clock or options.rate)
    split = _split_stamps(table)
    certain = [*stated, *split, *split.values()]
    rising = [column for column in clocks if column not in certain]

    # A column that only rises may be a clock or a counter, but also a force that is ramped up.
    ticking = [column for column in rising if _ticks(table, column, options.rate)]
    first = [] if timed or certain else rising[:1]  # something has to be the time
    cases = [certain + first + ticking, certain + rising, certain + first, certain]
    if options.rate and not ticking and len(_likely(table, certain)) in _WIDTHS:
        cases = [certain]
    advice = dict.fromkeys(
        _suggest(likely, others, timed)
        for others in cases
        if len(likely := _likely(table, others)) in _WIDTHS
    )
    if advice:
        return "If " + " But if ".join(advice)
    pick = f"Pick those of fx, fy and fz with {option('columns')}."
    return pick if timed else f"{pick} {suggest_clock(table, [])}"


def _likely(table: Table, clocks: list[int]) -> list[int]:
    """The columns that may hold the force, if `clocks` do not."""
    measured = [i for i in range(len(table.labels)) if i not in clocks and len(_values(table, i))]
    return [i for i in measured if _mentions_force(table.labels[i])] or measured


def _suggest(likely: list[int], clocks: list[int], timed: bool) -> str:
    """A condition, and the options that then hold. The first of `clocks` is the time."""
    numbers = ",".join(str(column + 1) for column in likely[:3])
    guess = ("column {} holds fx", "columns {} hold fx and fy", "columns {} hold fx, fy and fz")
    condition, flags = guess[min(len(likely), 3) - 1].format(numbers), option("columns", numbers)
    if timed:
        return f"{condition}, give {flags}."
    if not clocks:
        return f"no column is the time and {condition}, give {flags} and {option('rate', 'HZ')}."
    # The guess of the force stands or falls with that of the time.
    time = str(clocks[0] + 1)
    return (
        f"column {time} is the time and {condition}, give {flags} and "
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
    """Of a stamp in two columns, only the seconds."""
    split = _split_stamps(table)
    return [
        column
        for column, label in enumerate(table.labels)
        if column not in split.values()
        and (
            column in split
            or _is_stated_clock(table, column)
            or (rises(table, column) and (element(label) or not _mentions_force(label)))
        )
    ]


def _is_stated_clock(table: Table, column: int) -> bool:
    return (
        column in (table.clock.columns if table.clock else [])
        or is_time(table.labels[column])
        or any(map(has_time_of_day, table.cells(column)[:1]))
    )


def _split_stamps(table: Table) -> dict[int, int]:
    """Each column of whole seconds, with that of their fraction."""
    fractions = {column: find_fraction(table, column) for column in range(len(table.labels))}
    return {column: fraction.column for column, fraction in fractions.items() if fraction}


def _ticks(table: Table, column: int, rate: float | None) -> bool:
    """Whether a rising column counts the samples, or keeps time at `rate` [Hz] in some unit."""
    values = _values(table, column)
    steps = [1, *(1 / rate / unit for unit in TIME.factors.values() if rate)]
    return bool(np.isclose(np.ptp(values) / (len(values) - 1), steps, rtol=0.1, atol=0).any())


def _values(table: Table, column: int) -> Floats:
    numbers = NumberFormat(None, table.delimiter)
    return np.array([numbers.value(cell) for cell in table.cells(column) if looks_numeric(cell)])


def _mentions_force(label: str) -> bool:
    name, unit = split_unit(label)
    return bool(FORCE.unit(unit or "") or _FORCE_WORDS & set(words(name).split()))
