"""Turn a file's ticks into strictly increasing seconds."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sim.errors import InputError
from sim.forces.clock import infer_unit, keeps_times
from sim.forces.log import Floats
from sim.forces.options import ForceOptions, option
from sim.forces.samples import Samples
from sim.forces.table import Clock, Table
from sim.forces.units import TIME

_LONGEST = 1e6  # [s] Up to here a float resolves the nanoseconds that times are rounded to.
_JUMP = 0.5e-9  # [s] How long a step in the force takes.
_SENSOR_STEP = 0.1  # [s] Stamps that are closer than this were not typed by hand.
_PAUSE = 10  # A step this many times the usual one is a pause in the recording.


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
    if clock.fraction is not None:
        name += f" and {table.name(clock.fraction)}"
    if clock.rate:
        tick, source = 1 / clock.rate, f"{name} at {clock.rate:g} Hz"
    elif clock.dates:
        tick, source = 1.0, f"{name} as time of day"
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
    if (order := _order(times, lines, table.row_word, options, warnings)) is not None:
        times, lines, wrench = times[order], lines[order], wrench[order]
    if times[0] == times[-1]:
        raise InputError(
            f"'{name}' never advances. Give {option('rate', 'HZ')} or {option('time_column')}."
        )
    warnings += _gap(times, lines, table.row_word)
    if not (times[1:] == times[:-1]).any():
        return Timeline(times, wrench, source, warnings)
    if not options.legacy and (spread := _spread_bursts(times, wrench)) is not None:
        warnings.append(
            "samples come in bursts that share a stamp, so each burst is spread up to the next "
            f"stamp. If the sensor's rate is steady, give {option('rate', 'HZ')}."
        )
        return Timeline(spread, wrench, source, warnings)
    return Timeline(*_make_steps(times, wrench, warnings), source, warnings)


def _order(
    times: Floats, lines: NDArray[np.int64], word: str, options: ForceOptions, warnings: list[str]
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
            f"rows skipped as time runs backwards: {late.sum()}, from {word} {lines[row]}."
        )
        return np.flatnonzero(~late)
    raise InputError(
        f"{word} {lines[row]}: time runs backwards, by {times[row - 1] - times[row]:.6g} s. "
        f"If rows are only out of order, give {option('backwards', 'sort|skip')}. If the clock "
        f"restarts or wraps there, replace it with {option('rate', 'HZ')} or another "
        f"{option('time_column')}."
    )


def _gap(times: Floats, lines: NDArray[np.int64], word: str) -> list[str]:
    steps = np.diff(times)
    row = int(steps.argmax())
    if len(steps) < 50 or steps[row] < max(0.5, 50 * np.median(steps[steps > 0])):
        return []
    return [
        f"there is no sample for {steps[row]:.6g} s before {word} {lines[row + 1]}; "
        "the force is interpolated across the gap."
    ]


def _spread_bursts(times: Floats, wrench: Floats) -> Floats | None:
    """A time of its own for each sample, unless the repeated stamps are meant as steps."""
    stamps, starts, counts = np.unique(times, return_index=True, return_counts=True)
    changes = np.append(False, (wrench[1:] != wrench[:-1]).any(axis=1))
    jumps = changes[starts]  # from one stamp to the next
    varies = np.add.reduceat(changes, starts) > jumps  # within a stamp
    gaps = np.diff(stamps)
    usual = np.median(gaps)
    # A step takes two rows, and a staircase is flat from one stamp to the next.
    in_pairs = usual < _SENSOR_STEP and (varies & jumps).mean() >= 0.5
    if not (in_pairs or (varies & (counts > 2)).any()):
        return None
    spacings = np.where(gaps > _PAUSE * usual, usual, gaps) / counts[:-1]
    spacings = np.append(spacings, min(np.median(spacings), usual / counts[-1]))
    places = np.arange(len(times)) - np.repeat(starts, counts)
    spread = (times + places * np.repeat(spacings, counts)).round(9)
    return spread if (np.diff(spread) > 0).all() else None


def _make_steps(times: Floats, wrench: Floats, warnings: list[str]) -> tuple[Floats, Floats]:
    """Rows with one stamp are a step from the first of their values to the last."""
    repeats = times[1:] == times[:-1]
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
