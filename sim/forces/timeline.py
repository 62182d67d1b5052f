"""Turn a file's ticks into strictly increasing seconds."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sim.errors import InputError
from sim.forces.clock import Clock, infer_unit, keeps_times
from sim.forces.log import Floats
from sim.forces.options import ForceOptions, option
from sim.forces.samples import Samples
from sim.forces.table import Table
from sim.forces.units import TIME

_LONGEST = 1e6  # [s] Up to here a float resolves the nanoseconds that times are rounded to.
_JUMP = 0.5e-9  # [s] How long a step in the force takes.


@dataclass(frozen=True)
class Timeline:
    times: Floats
    wrench: Floats
    source: str  # where the times came from, for the description
    warnings: list[str]


def build_timeline(samples: Samples, table: Table, clock: Clock, options: ForceOptions) -> Timeline:
    if len(samples.ticks) < 2:
        raise InputError("it has fewer than two samples of the force.")
    name = "row number" if clock.column is None else table.name(clock.column)
    if clock.rate:
        tick, source = 1 / clock.rate, f"{name} at {clock.rate:g} Hz"
    else:
        unit = clock.unit or infer_unit(name, samples.origin, samples.ticks)
        tick, source = TIME.factors[unit], f"{name} {'in' if clock.unit else 'taken as'} {unit}"

    earliest = samples.ticks.min()
    first = (samples.origin + earliest) * tick
    times = (samples.ticks - earliest) * tick
    if keeps_times(clock, first, options):
        times += first
    elif first:
        source += ", shifted to start at 0"
    if (latest := np.abs(times).max()) > _LONGEST:
        raise InputError(
            f"'{name}' reaches {latest:.3g} s, over the limit of {_LONGEST:g} s. "
            f"Check {option('time_unit')}, {option('time_column')} and {option('time_origin')}."
        )
    times = times.round(9)

    warnings: list[str] = []
    lines, wrench = samples.lines, samples.wrench
    if (order := _order(times, lines, options, warnings)) is not None:
        times, lines, wrench = times[order], lines[order], wrench[order]
    if times[0] == times[-1]:
        raise InputError(
            f"'{name}' never advances. Give {option('rate', 'HZ')} or {option('time_column')}."
        )
    warnings += _gap(times, lines)
    return Timeline(*_part_repeats(times, wrench, warnings), source, warnings)


def _order(
    times: Floats, lines: NDArray[np.int64], options: ForceOptions, warnings: list[str]
) -> NDArray[np.intp] | None:
    """The rows to use, in order of time; None if they are so already."""
    late = times < np.maximum.accumulate(times)
    if not late.any():
        return None
    row = int(late.argmax())
    if options.backwards == "sort":
        return np.argsort(times, kind="stable")
    if options.backwards == "skip":
        warnings.append(
            f"rows skipped as time runs backwards: {late.sum()}, from line {lines[row]}."
        )
        return np.flatnonzero(~late)
    raise InputError(
        f"line {lines[row]}: time runs backwards, by {times[row - 1] - times[row]:.6g} s. "
        f"Give {option('backwards', 'sort|skip')}, or replace the clock with "
        f"{option('time_column')} or {option('rate')}."
    )


def _gap(times: Floats, lines: NDArray[np.int64]) -> list[str]:
    steps = np.diff(times)
    row = int(steps.argmax())
    if len(steps) < 50 or steps[row] < max(0.5, 50 * np.median(steps[steps > 0])):
        return []
    return [
        f"there is no sample for {steps[row]:.6g} s before line {lines[row + 1]}; "
        "the force is interpolated across the gap."
    ]


def _part_repeats(times: Floats, wrench: Floats, warnings: list[str]) -> tuple[Floats, Floats]:
    """Rows with one stamp are a step from the first of their values to the last."""
    repeats = times[1:] == times[:-1]
    if not repeats.any():
        return times, wrench
    last = np.append(~repeats, True)
    changes = np.append((wrench[1:] != wrench[:-1]).any(axis=1), False) & ~last
    first = np.insert(~repeats, 0, False) & changes
    if lost := np.count_nonzero(changes & ~first):
        warnings.append(
            f"samples left out as they share a stamp with others: {lost}. "
            f"If the clock is too coarse, give {option('rate', 'HZ')}."
        )
    keep = first | last
    return (times - _JUMP * first)[keep], wrench[keep]
