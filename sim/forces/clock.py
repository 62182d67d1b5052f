"""Where a file's time comes from, and what its numbers mean."""

from dataclasses import replace

import numpy as np

from sim.errors import InputError
from sim.forces.dates import has_time_of_day
from sim.forces.hints import suggest_clock
from sim.forces.log import Floats
from sim.forces.names import is_time, shared_length, stated_time_unit, words
from sim.forces.numbers import looks_numeric
from sim.forces.options import ForceOptions, option
from sim.forces.stamps import EPOCH, Fraction, find_fraction
from sim.forces.table import Clock, Table
from sim.forces.units import TIME

_SLOWEST_STEP = 0.2  # [s] of a sensor. Longer steps are likelier a finer unit and no epoch.
_TYPED_ROWS = 20  # A table with more rows a second or more apart is no typed profile.
_TYPED_SECONDS = 60.0  # Nor is one that waits longer than this, at its start or at each step.


def choose_clock(table: Table, wrench: list[int], options: ForceOptions) -> Clock:
    """The user's choice, else the format's own clock, else the column named like time."""
    native = table.clock
    if options.rate is not None:
        # A sequence number still tells where samples were lost.
        return replace(native if native and native.rate else Clock(), rate=options.rate)
    if options.time_column is not None:
        column = table.find(options.time_column, "time_column")
        if column in wrench:
            raise InputError(f"{option('time_column')} names a force column.")
    elif native:
        return replace(native, unit=options.time_unit or native.unit)
    else:
        column = _find_column(table, wrench, options)
    if native and column == native.column:
        return replace(native, unit=options.time_unit or native.unit)
    if _holds_dates(table, column):
        return Clock(column, unit="s", device=True, dates=True)

    unit: str | None = options.time_unit
    stated = stated_time_unit(table.labels[column])
    if stated and not (unit := unit or TIME.unit(stated)):
        raise InputError(
            f"'{stated}' in '{table.name(column)}' is no time unit. "
            f"Give {option('time_unit', 's|ms|us|ns')} or {option('rate')}."
        )
    if unit is None and native:
        unit = native.unit
    clock = Clock(column, unit=unit, device=native is not None)
    if fraction := _fraction_beside(table, column, wrench, options):
        return replace(
            clock, fraction=fraction.column, fraction_unit=fraction.unit, unit=unit or "s"
        )
    return clock


def _fraction_beside(
    table: Table, column: int, wrench: list[int], options: ForceOptions
) -> Fraction | None:
    fraction = find_fraction(table, column, by_values=not options.legacy)
    return fraction if fraction and fraction.column not in wrench else None


def _holds_dates(table: Table, column: int) -> bool:
    cells = table.cells(column)[:10]
    return sum(map(has_time_of_day, cells)) > len(cells) / 2


def _find_column(table: Table, wrench: list[int], options: ForceOptions) -> int:
    others = [column for column in range(len(table.labels)) if column not in wrench]
    named = [column for column in others if is_time(table.labels[column])]
    halves = {half.column for i in named if (half := _fraction_beside(table, i, wrench, options))}
    found = [i for i in named if i not in halves and any(map(looks_numeric, table.cells(i)))]

    unnamed = not named and 0 in others and words(table.labels[0]) in ("", "unnamed 0")
    # pandas and R write row numbers in an unnamed first column.
    cells = table.cells(0)
    counting = any(cells == [str(n + i) for i in range(len(cells))] for n in (0, 1))
    if unnamed and (options.time_unit or not counting) and any(map(looks_numeric, cells)):
        return 0
    found = found or [column for column in others if _holds_dates(table, column)]
    if len(found := _in_same_struct(table, found, wrench[0])) == 1:
        return found[0]

    if found:
        candidates = ", ".join(f"'{table.name(column)}'" for column in found)
        problem = f"several columns could be the time: {candidates}."
    elif named:
        problem = f"'{table.name(named[0])}' holds neither numbers nor times such as 10:15:00.25."
    elif unnamed and cells and counting:
        problem = "the unnamed first column may be the time or a row number."
    else:
        problem = f"no column is named like time. {table.listing()}"
    raise InputError(f"{problem} {suggest_clock(table, wrench)}")


def _in_same_struct(table: Table, columns: list[int], force: int) -> list[int]:
    """Those nearest to the force by their dotted names: "left.t" goes with "left.fx"."""
    path = table.labels[force].split(".")[:-1]
    depths = [shared_length([path, table.labels[i].split(".")[:-1]]) for i in columns]
    return [column for column, depth in zip(columns, depths) if depth == max(depths)]


def infer_unit(name: str, origin: int, ticks: Floats) -> str:
    """The unit of an unlabelled time column, where only one is plausible."""
    steps = np.diff(ticks[:10_000])
    step = float(np.median(steps[steps > 0])) if (steps > 0).any() else 0.0
    first = origin + ticks[0]
    for unit, seconds in TIME.factors.items():
        if EPOCH[0] <= first * seconds < EPOCH[1] and step * seconds <= _SLOWEST_STEP:
            return unit
    if step < 1 or (len(ticks) <= _TYPED_ROWS and step <= _TYPED_SECONDS):
        return "s"
    raise InputError(
        f"the unit of '{name}' is unclear: it starts at {first:g} and goes in steps of {step:g}. "
        f"Give {option('time_unit', 's|ms|us|ns')}."
    )


def keeps_times(clock: Clock, first: float, options: ForceOptions) -> bool:
    """Whether a log that starts at `first` [s] is replayed at its own times, or from zero."""
    if options.time_origin:
        return options.time_origin == "file"
    return not clock.device and 0 <= first <= _TYPED_SECONDS
