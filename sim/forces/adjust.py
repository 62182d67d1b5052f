"""What the user asks to have done to a log: tare, map the axes, cut."""

import numpy as np

from sim.errors import InputError
from sim.forces.log import Floats, ForceLog
from sim.forces.options import ForceOptions, option

_OFFSET = 5.0  # [N] A steady force above this at the start is likely the weight of a tool.
_REST = 0.25  # [s] How long it must be steady.
_IMPLAUSIBLE = 2000.0  # [N] No hand pushes this hard.


def tare(times: Floats, wrench: Floats, seconds: float) -> None:
    """Subtract, in place, the mean of the first `seconds`."""
    if seconds > (length := times[-1] - times[0]) + 1e-9:
        raise InputError(f"{option('tare')} is {seconds:g} s, but the log lasts {length:g} s.")
    wrench -= _opening(times, wrench, seconds).mean(axis=0)


def offset_hint(times: Floats, wrench: Floats) -> list[str]:
    """Point to taring if the log opens with a large steady force."""
    opening = _opening(times, wrench, _REST)[:, :3]
    offset = np.linalg.norm(opening.mean(axis=0))
    if len(opening) < 5 or offset < _OFFSET or np.linalg.norm(opening.std(axis=0)) > 0.1 * offset:
        return []
    return [
        f"the log starts with a steady {offset:.1f} N. If that is the sensor at rest, "
        f"subtract it with {option('tare', f'{_REST:g}')}."
    ]


def peak_hint(peak: float) -> list[str]:
    if peak <= _IMPLAUSIBLE:
        return []
    return [
        f"a peak of {peak:.4g} N is more than a person exerts. "
        f"Check {option('force_unit')} and {option('scale')}."
    ]


def _opening(times: Floats, wrench: Floats, seconds: float) -> Floats:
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
