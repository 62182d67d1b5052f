"""The tools whose files we know. Each recogniser gives what its tool leaves unsaid in the table."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from sim.errors import InputError
from sim.forces.clock import Clock
from sim.forces.columns import COMPONENTS
from sim.forces.names import words
from sim.forces.numbers import NumberFormat, looks_numeric
from sim.forces.options import ForceOptions, option
from sim.forces.table import Table
from sim.forces.units import split_unit


@dataclass(frozen=True)
class Layout:
    name: str
    table: Table
    clock: Clock | None = None
    units: tuple[str | None, str | None] = (None, None)  # of force and torque
    counts: tuple[float, float] = (1.0, 1.0)  # per unit of force and torque


def recognise(table: Table, options: ForceOptions) -> Layout:
    names = [words(label) for label in table.labels]
    for recogniser in _RECOGNISERS:
        if layout := recogniser(table, names, options):
            return layout
    return Layout("table", table)


def _rostopic(table: Table, names: list[str], options: ForceOptions) -> Layout | None:
    if "time" not in names or not any(name.startswith("field ") for name in names):
        return None
    # The sensor's stamp is free of transport jitter, but some drivers leave it zero or frozen.
    column = names.index("time")
    if "field header stamp" in names:
        stamps = table.cells(stamp := names.index("field header stamp"))
        if "0" not in stamps and len(set(stamps)) > len(stamps) / 2:
            column = stamp
    return Layout("rostopic echo -p", table, Clock(column, unit="ns", device=True))


def _ros2_echo(table: Table, names: list[str], options: ForceOptions) -> Layout | None:
    if any(names) or len(names) != 9:
        return None
    *stamp, frame = table.sample[0][:3]
    if looks_numeric(frame) or not all(re.fullmatch(r"\d{1,10}(\.0+)?", cell) for cell in stamp):
        return None
    named = replace(table, labels=["sec", "nanosec", "frame_id", *COMPONENTS])
    return Layout("ros2 topic echo --csv", named, Clock(0, 1, "s", device=True))


def _plotjuggler(table: Table, names: list[str], options: ForceOptions) -> Layout | None:
    labels = [label.lower() for label in table.labels]
    if "__time" not in labels:
        return None
    return Layout("PlotJuggler", table, Clock(labels.index("__time"), unit="s", device=True))


def _ur_rtde(table: Table, names: list[str], options: ForceOptions) -> Layout | None:
    if "actual tcp force 0" not in names:
        return None
    column = names.index("timestamp") if "timestamp" in names else None
    clock = None if column is None else Clock(column, unit="s", device=True)
    return Layout("Universal Robots RTDE", table, clock)


def _ati_netft(table: Table, names: list[str], options: ForceOptions) -> Layout | None:
    if "rdt sequence" not in names:
        return None
    pairs = (re.split("[:=]", line, maxsplit=1) for line in table.preamble)
    settings = {words(pair[0]): pair[1].strip() for pair in pairs if len(pair) == 2}

    def positive(key: str, fallback: float | None, advice: str) -> float:
        text = settings.get(words(key), "")
        mark = "comma" if re.search(r",(\d{1,2}|\d{4,})$", text) else "point"
        value = NumberFormat(mark, table.delimiter).value(text.lower().removesuffix("hz"))
        if 1e-3 <= value < math.inf:
            return value
        if fallback is None:
            raise InputError(f"the ATI preamble gives no usable '{key}'. Give {advice}.")
        return fallback

    # Labels such as "Fx (N)" mean that the counts were converted already.
    labelled = any(split_unit(label)[1] and words(label)[:2] == "fx" for label in table.labels)
    force, torque = (
        1.0
        if labelled
        else positive(
            f"Counts per Unit {kind}",
            None if options.scale is None else 1.0,
            f"the size of a count with {option('scale')}",
        )
        for kind in ("Force", "Torque")
    )
    # The Time column only has whole seconds, and the F/T Sequence runs at the internal rate.
    clock = None
    if options.time_column is None:
        rate = positive("RDT Sample Rate", options.rate, option("rate", "HZ"))
        clock = Clock(names.index("rdt sequence"), rate=rate, device=True)
    units = settings.get("force units"), settings.get("torque units")
    return Layout("ATI Net F/T", table, clock, units, (force, torque))


_RECOGNISERS: tuple[Callable[[Table, list[str], ForceOptions], Layout | None], ...] = (
    _rostopic,
    _ros2_echo,
    _plotjuggler,
    _ur_rtde,
    _ati_netft,
)
