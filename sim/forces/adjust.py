"""What the user asks to have done to a log: tare, map the axes, cut."""

import numpy as np

from sim.errors import InputError
from sim.forces.log import Floats, ForceLog
from sim.forces.options import ForceOptions, option


def tare(times: Floats, wrench: Floats, seconds: float) -> None:
    """Subtract, in place, the mean of the first `seconds`."""
    if seconds > (length := times[-1] - times[0]) + 1e-9:
        raise InputError(f"{option('tare')} is {seconds:g} s, but the log lasts {length:g} s.")
    wrench -= opening(times, wrench, seconds).mean(axis=0)


def opening(times: Floats, wrench: Floats, seconds: float) -> Floats:
    """The rows of the first `seconds`, and at least one."""
    return wrench[: max(1, int(times.searchsorted(times[0] + seconds)))]


def map_axes(wrench: Floats, axes: tuple[str, ...]) -> None:
    """Express force and torque, in place, along the given signed axes of the file."""
    rows = [np.eye(3)["xyz".index(axis[-1])] * (-1 if axis[0] == "-" else 1) for axis in axes]
    if len(rows) == 2:
        rows.append(np.cross(*rows))
    for vector in (wrench[:, :3], wrench[:, 3:]):
        vector[:] = vector @ np.transpose(rows)


def cut(times: Floats, wrench: Floats, options: ForceOptions) -> tuple[Floats, Floats]:
    """The part from `start` to `end`, with a sample at each cut, and `start` moved to zero."""
    origin = options.start or 0.0
    start = times[0] if options.start is None else max(options.start, times[0])
    end = times[-1] if options.end is None else min(options.end, times[-1])
    if end - start < 1e-9:
        raise InputError(
            f"nothing is left between {option('start')} and {option('end')}: "
            f"the log runs from {times[0]:g} s to {times[-1]:g} s."
        )
    log = ForceLog(times, wrench)
    inside = slice(*times.searchsorted([start + 2e-10, end - 2e-10]))
    return (
        np.concatenate(([start], times[inside], [end])) - origin,
        np.vstack((log.at(start), wrench[inside], log.at(end))),
    )
