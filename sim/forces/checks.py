"""Warnings about a force that could be read but is implausible, whatever its format."""

import numpy as np

from sim.forces.adjust import opening
from sim.forces.log import Floats, ForceLog
from sim.forces.options import option
from sim.forces.units import FORCE

_OFFSET = 5.0  # [N] A steady force above this at the start is likely the weight of a tool.
_REST = 0.25  # [s] How long it must be steady.
_WEAKEST, _STRONGEST = 0.1, 2000.0  # [N] The peak of a push by hand lies between these.
_APART = 10  # How many times larger a value must be to stand apart.
_OPENING_ROWS = 5
_MANY_ROWS = 50  # Fewer rows may be a typed step.


def sizes(vectors: Floats) -> Floats:
    """The length of each row."""
    return np.sqrt(np.einsum("ij,ij->i", vectors, vectors))


def check_offset(times: Floats, wrench: Floats) -> list[str]:
    """Point to taring if the log opens with a large steady force."""
    force = opening(times, wrench, _REST)[:, :3]
    offset = np.linalg.norm(force.mean(axis=0))
    if len(force) < 5 or offset < _OFFSET or np.linalg.norm(force.std(axis=0)) > 0.1 * offset:
        return []
    return [
        f"the log starts with a steady {offset:.1f} N. If that is the sensor at rest, "
        f"subtract it with {option('tare', f'{_REST:g}')}."
    ]


def check_peak(peak: float, wrench: Floats, unit: str) -> list[str]:
    """Point to the unit if the `peak` [N] of a force that was read in `unit` is no human's."""
    if _WEAKEST <= peak <= _STRONGEST:
        return []
    if peak == 0:
        return [] if wrench.any() else [f"the force is zero throughout. Check {option('columns')}."]
    problem = "more than a person exerts" if peak > _STRONGEST else "too small to be a push"
    advice = f"Check {option('force_unit')} and {option('scale')}."
    for other in ("N", "kN", "mN"):
        if 1 <= (size := peak * FORCE.factors[other] / FORCE.factors[unit]) <= 500:
            advice = f"With {option('force_unit', other)} it would be {size:.4g} N."
    return [f"a peak of {peak:.4g} N is {problem}. {advice}"]


def rows_apart(force: Floats) -> int:
    """How many opening rows of a (rows, 3) force stand wildly apart from all the rest."""
    # The rest is never one value here: that would be a typed step, as in 20, 0, 0.
    size = sizes(force)
    for count in range(min(_OPENING_ROWS, len(force) // 3), 0, -1):
        rest = size[count:]
        if size[count - 1] > _APART * rest.max() and np.ptp(force[count:], axis=0).any():
            return count
    if len(force) >= _MANY_ROWS and abs(size[0] - size[1]) > _APART * np.ptp(size[1:]) > 0:
        return 1
    return 0


def check_run_length(log: ForceLog, duration: float) -> list[str]:
    """Warn if a run of `duration` [s] ends before the log reaches a tenth of its peak."""
    if duration >= log.duration:
        return []
    part = slice(0, 3) if log.wrench[:, :3].any() else slice(3, 6)
    size = sizes(log.wrench[:, part])
    threshold = size.max() / _APART
    begins = log.times[(size >= threshold).argmax()]
    if begins <= duration or np.linalg.norm(log.at(duration)[part]) >= threshold:
        return []
    return [
        f"the run ends at {duration:g} s, before the push begins at {begins:g} s. Lengthen it with "
        f"--set duration={log.duration:g}, or cut the wait with {option('start')}."
    ]
