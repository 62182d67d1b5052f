"""From a file to a force log: open it, choose the columns, read, convert, check and describe."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from controllers.isolation import LimitError, read_isolated
from sim.errors import InputError
from sim.forces import adjust, checks
from sim.forces.clock import choose_clock
from sim.forces.columns import WrenchColumns, choose_table, find_units, find_wrench
from sim.forces.damage import EXPORT
from sim.forces.formats import Source, identify
from sim.forces.log import Floats, ForceLog
from sim.forces.options import ForceOptions, option
from sim.forces.samples import SampleReader, Samples
from sim.forces.table import Table
from sim.forces.timeline import build_timeline
from sim.forces.units import FORCE, TORQUE

_DEFAULTS = ForceOptions()


def read_force_file(path: Path, options: ForceOptions = _DEFAULTS) -> ForceLog:
    """Read a force log in any format that `docs/force-files.md` lists.

    Raises:
        InputError: The file is unreadable, damaged or ambiguous. The message names the file,
            the line or the candidates, and the option that settles the matter.
    """
    try:
        source = identify(path)
        read = partial(read_source, source, options)
        log = read_isolated(read, source.size) if source.binary else read()
        warnings = (*log.warnings, *_check_legacy(log, source, options))
    except InputError as error:
        raise InputError(f"{path}: {error}") from error.__cause__
    except LimitError as error:
        raise InputError(f"{path}: {error}. {EXPORT}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}.") from error
    log.times.flags.writeable = log.wrench.flags.writeable = False
    return replace(
        log,
        description=f"{path.name}: {log.description}",
        warnings=tuple(f"{path.name}: {warning}" for warning in warnings),
    )


def read_source(source: Source, options: ForceOptions) -> ForceLog:
    """The log in a file whose format is known, read in this process."""
    with source.open(options) as tables:
        table = choose_table(tables, options)
        try:
            return _read_table(table, options)
        except InputError as error:
            if not table.title:
                raise
            raise InputError(f"in '{table.title}', {error}") from error.__cause__


def _read_table(table: Table, options: ForceOptions) -> ForceLog:
    if table.problem:
        raise InputError(table.problem)
    found = find_wrench(table, options)
    units = find_units(table, found.columns, options)
    clock = choose_clock(table, list(found.columns.values()), options)

    samples = SampleReader(table, found.columns, clock, options).read()
    counts = _counts_per_unit(table, found, samples, options)
    timeline = build_timeline(samples, table, clock, options)
    warnings = found.warnings + samples.warnings + timeline.warnings
    del samples  # If the timeline reordered them, a long log is in memory twice.

    times, wrench = timeline.times, timeline.wrench
    wrench *= _factors(units, counts) * found.sign * (1 if options.scale is None else options.scale)
    if options.tare:
        adjust.tare(times, wrench, options.tare)
    elif options.tare is None:
        warnings += checks.check_offset(times, wrench)
    if options.axes:
        adjust.map_axes(wrench, options.axes)
    if options.start is not None or options.end is not None:
        times, wrench = adjust.cut(times, wrench, options)

    peak = float(checks.sizes(wrench[:, :3]).max())
    warnings += checks.check_peak(peak, wrench, units[min(units)])
    unit_names = " and ".join(dict.fromkeys(units.values()))
    facts = [
        f"{table.format}, '{table.title}'" if table.title else table.format,
        f"{found.names} in {unit_names if counts == (1, 1) else f'counts of {unit_names}'}",
        *found.notes,
        f"time from {timeline.source}",
        *_name_adjustments(options),
        f"{_name_sampling(times)}, peak {peak:.4g} N",
    ]
    return ForceLog(times, wrench, "; ".join(facts), tuple(warnings))


def _counts_per_unit(
    table: Table, found: WrenchColumns, samples: Samples, options: ForceOptions
) -> tuple[float, float]:
    """ATI's preamble gives counts per unit even where the rows have been converted already."""
    if table.counts == (1, 1):
        return table.counts
    if not options.legacy:
        values = samples.wrench
        parts = np.array_split(values, 100)  # so as not to copy a long log
        fractions = any((part != part.round()).any() for part in parts)
        # A spreadsheet may add ".0" to counts, but those would not all be next to nothing.
        marked = any("." in cell for c in found.columns.values() for cell in table.cells(c))
        if fractions or (marked and np.abs(values).max(initial=0) < table.counts[0] / 100):
            return 1, 1
    if np.isnan(table.counts).any() and options.scale is None:
        kind = "Force" if np.isnan(table.counts[0]) else "Torque"
        raise InputError(
            f"the ATI preamble gives no usable 'Counts per Unit {kind}'. "
            f"Give the size of a count with {option('scale')}."
        )
    force, torque = np.nan_to_num(table.counts, nan=1.0).tolist()
    return force, torque


def _factors(units: dict[int, str], counts: tuple[float, float]) -> Floats:
    """What turns each component into newtons or newton metres."""
    factors = np.ones(6)
    for slot, unit in units.items():
        factors[slot] = (FORCE.factors | TORQUE.factors)[unit] / counts[slot // 3]
    return factors


def _check_legacy(log: ForceLog, source: Source, options: ForceOptions) -> list[str]:
    """Warn if repeating an old run also repeats a misreading of its file."""
    if not options.legacy or source.binary:
        return []
    with suppress(InputError):
        right = read_source(source, options.model_copy(update={"legacy": False}))
        if np.array_equal(log.times, right.times) and np.array_equal(log.wrench, right.wrench):
            return []
    return [
        "it is read as pushsafe 0.1.0 read it, so that the run repeats, but that version misread "
        "this file. Add --set force.legacy=false, and check any scale that made up for it."
    ]


def _name_adjustments(options: ForceOptions) -> list[str]:
    phrases = {
        "tared over {:g} s": options.tare or None,
        "scaled by {:g}": options.scale,
        "axes {}": ",".join(options.axes) if options.axes else None,
        "cut before {:g} s": options.start,
        "cut after {:g} s": options.end,
    }
    return [phrase.format(value) for phrase, value in phrases.items() if value is not None]


def _name_sampling(times: Floats) -> str:
    steps = np.diff(times)
    low, high = np.percentile(steps, [5, 95])
    rate = f"{1 / np.median(steps):.5g} Hz"
    if high > 1.5 * low:
        rate = f"{1 / steps.mean():.3g} Hz on average"
    return f"{len(times)} samples at {rate}, {times[0]:g} to {times[-1]:g} s"
