"""The state of a frame in plain words."""

from typing import NamedTuple

from controllers import Status
from sim.view import palette
from sim.view.frame import Frame
from sim.view.palette import Colour


class Verdict(NamedTuple):
    word: str
    detail: str
    colour: Colour


_TROUBLES = {
    Status.RECOVERING: Verdict("Recovering", "returning to the safe set", palette.HUMAN),
    Status.CONFLICT: Verdict("Conflict", "not every barrier can be met", palette.HUMAN),
    Status.BRAKING: Verdict("Braking", "the solver failed", palette.VIOLATION),
    Status.FAULT: Verdict("Fault", "a reading is not finite; braking", palette.VIOLATION),
}


def verdict(frame: Frame) -> Verdict:
    """A broken safe distance outranks whatever the controller reports."""
    sample = frame.sample
    names = {index: boundary.name for index, boundary in enumerate(frame.stage.boundaries)}
    trouble = _TROUBLES.get(sample.status)
    if min(sample.clearance, sample.self_clearance) < 0:
        near = names.get(sample.nearest, "a boundary") if sample.clearance < 0 else "itself"
        detail = f"{trouble.word.lower()}: {near}" if trouble else f"too close to {near}"
        return Verdict("Violated", detail, palette.VIOLATION)
    if trouble:
        return trouble
    if sample.status == Status.FREE:
        return Verdict("Free", "no barrier acts", palette.TOOL)
    hardest = max(sample.pushes, key=sample.pushes.__getitem__, default=-1)
    detail = f"kept off {names[hardest]}" if hardest in names else "held by the arm's own limits"
    return Verdict("Constrained", detail, palette.COMPENSATION)
