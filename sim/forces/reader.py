"""From a file to a force log: find the table, choose the columns, read, convert and describe."""

from itertools import chain
from pathlib import Path

import numpy as np

from sim.errors import InputError
from sim.forces import adjust
from sim.forces.clock import choose_clock
from sim.forces.columns import COMPONENTS, find_units, find_wrench, name_columns
from sim.forces.header import find_table
from sim.forces.layouts import Layout, recognise
from sim.forces.log import Floats, ForceLog
from sim.forces.options import ForceOptions, option
from sim.forces.samples import SampleReader
from sim.forces.text import read_blocks
from sim.forces.timeline import build_timeline
from sim.forces.units import FORCE, TORQUE

_DEFAULTS = ForceOptions()


def read_force_file(path: Path, options: ForceOptions = _DEFAULTS) -> ForceLog:
    """Read a force log in any layout that `docs/force-files.md` lists.

    Raises:
        InputError: The file is unreadable, damaged or ambiguous. The message names the file,
            the line or the candidates, and the option that settles the matter.
    """
    try:
        return _read(path, options)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error.__cause__


def _read(path: Path, options: ForceOptions) -> ForceLog:
    blocks = read_blocks(path)
    head = next(blocks, "")
    layout = recognise(find_table(head), options)
    table = layout.table
    columns = find_wrench(table, options)
    units = find_units(table, columns, options, layout.units)
    clock = choose_clock(table, list(columns.values()), options, layout.clock)

    samples = SampleReader(table, columns, clock, options).read(chain([head], blocks))
    timeline = build_timeline(samples, table, clock, options)
    warnings = _missing_hint(columns) + samples.warnings + timeline.warnings
    del samples  # If the timeline reordered them, a long log is in memory twice.

    times, wrench = timeline.times, timeline.wrench
    wrench *= _factors(layout, units) * (1.0 if options.scale is None else options.scale)
    if options.tare:
        adjust.tare(times, wrench, options.tare)
    elif options.tare is None:
        warnings += adjust.offset_hint(times, wrench)
    if options.axes:
        adjust.map_axes(wrench, options.axes)
    if options.start is not None or options.end is not None:
        times, wrench = adjust.cut(times, wrench, options)
    times.flags.writeable = wrench.flags.writeable = False

    peak = float(np.sqrt(np.einsum("ij,ij->i", wrench[:, :3], wrench[:, :3]).max()))
    facts = [
        layout.name,
        f"{name_columns(table, list(columns.values()))} in {_name_units(layout, units)}",
        f"time from {timeline.source}",
        *_name_adjustments(options),
        f"{_name_sampling(times)}, peak {peak:.4g} N",
    ]
    return ForceLog(
        times,
        wrench,
        f"{path.name}: {'; '.join(facts)}",
        tuple(f"{path.name}: {warning}" for warning in warnings + adjust.peak_hint(peak)),
    )


def _factors(layout: Layout, units: dict[int, str]) -> Floats:
    """What turns each component into newtons or newton metres."""
    factors = np.ones(6)
    for slot, unit in units.items():
        factors[slot] = (FORCE.factors | TORQUE.factors)[unit] / layout.counts[slot // 3]
    return factors


def _missing_hint(columns: dict[int, int]) -> list[str]:
    # A planar log has no fz. Any other hole may be a misspelt name.
    missing = " and ".join(COMPONENTS[slot] for slot in (0, 1) if slot not in columns)
    return (
        [f"zero is used for {missing}: no column found. See {option('columns')}."]
        if missing
        else []
    )


def _name_units(layout: Layout, units: dict[int, str]) -> str:
    names = " and ".join(dict.fromkeys(units.values()))
    return names if layout.counts == (1, 1) else f"counts of {names}"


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
