"""Tables of known loggers. Each recogniser adds what its logger leaves unsaid in the labels."""

import math
import re
from collections.abc import Callable
from dataclasses import replace

from sim.errors import InputError
from sim.forces.columns import COMPONENTS
from sim.forces.names import words
from sim.forces.numbers import NumberFormat, looks_numeric
from sim.forces.options import ForceOptions, option
from sim.forces.table import Clock, Table
from sim.forces.units import split_unit


def recognise(table: Table, options: ForceOptions) -> Table:
    """`table`, with the name, clock and units of the logger that wrote it, if that is known."""
    names = [words(label) for label in table.labels]
    for recogniser in _RECOGNISERS:
        if known := recogniser(table, names, options):
            return known
    return table


def _rostopic(table: Table, names: list[str], options: ForceOptions) -> Table | None:
    if "time" not in names or not any(name.startswith("field ") for name in names):
        return None
    # The sensor's stamp is free of transport jitter, but some drivers leave it zero or frozen.
    column = names.index("time")
    if "field header stamp" in names:
        stamps = table.cells(stamp := names.index("field header stamp"))
        if "0" not in stamps and len(set(stamps)) > len(stamps) / 2:
            column = stamp
    return replace(table, format="rostopic echo -p", clock=Clock(column, unit="ns", device=True))


def _ros2_echo(table: Table, names: list[str], options: ForceOptions) -> Table | None:
    if any(names) or len(names) != 9:
        return None
    *stamp, frame = table.sample[0][:3]
    if looks_numeric(frame) or not all(re.fullmatch(r"\d{1,10}(\.0+)?", cell) for cell in stamp):
        return None
    labels, clock = ["sec", "nanosec", "frame_id", *COMPONENTS], Clock(0, 1, "s", device=True)
    return replace(table, format="ros2 topic echo --csv", labels=labels, clock=clock)


def _plotjuggler(table: Table, names: list[str], options: ForceOptions) -> Table | None:
    labels = [label.lower() for label in table.labels]
    if "__time" not in labels:
        return None
    return replace(
        table, format="PlotJuggler", clock=Clock(labels.index("__time"), unit="s", device=True)
    )


def _ur_rtde(table: Table, names: list[str], options: ForceOptions) -> Table | None:
    if "actual tcp force 0" not in names:
        return None
    column = names.index("timestamp") if "timestamp" in names else None
    clock = None if column is None else Clock(column, unit="s", device=True)
    return replace(table, format="Universal Robots RTDE", clock=clock)


def _ati_netft(table: Table, names: list[str], options: ForceOptions) -> Table | None:
    if "rdt sequence" not in names:
        return None
    pairs = (re.split("[:=]", line, maxsplit=1) for line in table.preamble)
    settings = {words(pair[0]): pair[1].strip() for pair in pairs if len(pair) == 2}

    def positive(key: str) -> float:
        text = settings.get(key, "")
        mark = "comma" if re.search(r",(\d{1,2}|\d{4,})$", text) else "point"
        value = NumberFormat(mark, table.delimiter).value(text.lower().removesuffix("hz"))
        return value if 1e-3 <= value < math.inf else math.nan

    counts = positive("counts per unit force"), positive("counts per unit torque")
    # Labels such as "Fx (N)" mean that the counts were converted already.
    if any(split_unit(label)[1] and words(label)[:2] == "fx" for label in table.labels):
        counts = 1.0, 1.0
    # The Time column only has whole seconds, and the F/T Sequence runs at the internal rate.
    clock = None
    if options.time_column is None:
        if math.isnan(rate := options.rate or positive("rdt sample rate")):
            raise InputError(
                f"the ATI preamble gives no usable 'RDT Sample Rate'. Give {option('rate', 'HZ')}."
            )
        clock = Clock(names.index("rdt sequence"), rate=rate, device=True)
    units = settings.get("force units"), settings.get("torque units")
    return replace(table, format="ATI Net F/T", clock=clock, units=units, counts=counts)


_RECOGNISERS: tuple[Callable[[Table, list[str], ForceOptions], Table | None], ...] = (
    _rostopic,
    _ros2_echo,
    _plotjuggler,
    _ur_rtde,
    _ati_netft,
)
