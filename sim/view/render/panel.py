"""The panel beside or below the view: the status, the readouts and the charts."""

import math
from typing import NamedTuple

from controllers import Status
from controllers.collision import TOOL
from sim.people import part_names
from sim.view.render import palette
from sim.view.render.canvas import CachedLayer, Canvas, Rect
from sim.view.render.charts import BIN, draw_clearance, draw_force_values, draw_forces
from sim.view.render.frame import Frame
from sim.view.render.layout import MARGIN
from sim.view.render.palette import Colour, mix

_STATUS, _READOUT = 54.0, 42.0  # pt, heights
_GAP = 10.0


def draw_panel(canvas: Canvas, area: Rect, frame: Frame, charts: CachedLayer) -> None:
    inner = area.inflate(-2 * MARGIN, -2 * _GAP - 4)
    if area.left == 0:  # below the view
        rule = Rect(area.topleft, (area.width, 1))
        words = Rect(inner.topleft, (216, inner.height))
        width = (inner.width - words.width) / 2 - MARGIN
        forces = Rect(words.right + MARGIN, inner.top, width, inner.height)
        clearance = forces.move(width + MARGIN, 0)
    else:
        rule = Rect(area.topleft, (1, area.height))
        words = Rect(inner.topleft, (inner.width, _STATUS + _GAP + 2 * _READOUT))
        height = (inner.height - words.height) / 2 - _GAP / 2
        forces = Rect(inner.left, words.bottom + _GAP / 2, inner.width, height)
        clearance = forces.move(0, height + _GAP / 2)

    def paint() -> None:
        canvas.box(area, palette.WHITE)
        canvas.box(rule, palette.BORDER)
        draw_forces(canvas, forces, frame)
        draw_clearance(canvas, clearance, frame)

    charts.draw(canvas, area, round(frame.sample.time / BIN), paint)
    draw_force_values(canvas, forces, frame)
    _status(canvas, Rect(words.topleft, (words.width, _STATUS)), frame)
    for index, (label, value, colour) in enumerate(_readouts(frame)):
        row, column = divmod(index, 2)
        x, y = words.left + column * words.width / 2, words.top + _STATUS + _GAP + row * _READOUT
        canvas.text(label, (x, y + 7), 11, palette.MUTED)
        canvas.text(value, (x, y + 24), 16, colour, max_width=words.width / 2)


def _status(canvas: Canvas, area: Rect, frame: Frame) -> None:
    word, detail, colour = status_text(frame)
    canvas.box(area, mix(colour, palette.WHITE, 0.87), 7)
    canvas.disc((area.left + 18, area.top + 18), 5, colour)
    canvas.text(
        word, (area.left + 31, area.top + 18), 17, mix(colour, palette.DARK, 0.3), bold=True
    )
    canvas.text(detail, (area.left + 12, area.top + 39), 12, max_width=area.width - 20)


def _readouts(frame: Frame) -> list[tuple[str, str, Colour]]:
    def alarm(raised: bool) -> Colour:
        return palette.VIOLATION if raised else palette.DARK

    now, least = frame.sample.clearance, frame.least_clearance
    last = ("Safe distance", millimetres(frame.stage.scene.safety.safe_distance), palette.DARK)
    if frame.speed_text:
        label = "Slowed: machine busy" if frame.lagging else "Real-time factor"
        last = (label, frame.speed_text, alarm(frame.lagging))
    return [
        ("Clearance", millimetres(now), alarm(now < 0)),
        ("Least so far", millimetres(least), alarm(least < 0)),
        ("Time", f"{frame.sample.time:.{3 if frame.speed_text else 2}f} s", palette.DARK),
        last,
    ]


class StatusText(NamedTuple):
    word: str
    detail: str
    colour: Colour


_ABNORMAL = {
    Status.RECOVERING: StatusText("Recovering", "returning to the safe set", palette.HUMAN),
    Status.CONFLICT: StatusText("Conflict", "not every barrier can be met", palette.HUMAN),
    Status.BRAKING: StatusText("Braking", "the solver failed", palette.VIOLATION),
    Status.FAULT: StatusText("Fault", "a reading is not finite; braking", palette.VIOLATION),
    Status.OVERPOWERED: StatusText("Overpowered", "the push beats a motor", palette.HUMAN),
    Status.OFF_TRACK: StatusText("Off track", "the arm left its tube; braking", palette.VIOLATION),
    Status.LATE: StatusText("Late", "a long gap in control; braking", palette.VIOLATION),
    Status.STOPPED: StatusText("Stopped", "held until it is reset", palette.VIOLATION),
}


def status_text(frame: Frame) -> StatusText:
    """A broken safe distance outranks whatever the controller reports."""
    sample = frame.sample
    names = {index: boundary.name for index, boundary in enumerate(frame.stage.boundaries)}
    abnormal = _ABNORMAL.get(sample.status)
    if min(sample.clearance, sample.self_clearance) < 0:
        link, near = sample.nearest_link, names.get(sample.nearest, "a boundary")
        if sample.clearance >= 0:
            link, near = sample.nearest_pair or ("the arm", "itself")
        subject = "" if link == TOOL else f"{link} "
        detail = f"{abnormal.word.lower()}: {near}" if abnormal else f"{subject}too close to {near}"
        return StatusText("Violated", detail, palette.VIOLATION)
    if abnormal and sample.overload and not sample.cause:
        joint, force = sample.overload
        return abnormal._replace(detail=f"{joint} holds only {force:.0f} N")
    if abnormal:
        return abnormal
    people = sample.people
    if people and people.too_fast >= 0:
        return StatusText("Too fast", part_names(frame.stage.scene)[people.too_fast], palette.HUMAN)
    if sample.oscillation:
        detail = f"the force swings by {sample.oscillation:.0f} N"
        return StatusText("Oscillating", detail, palette.HUMAN)
    if sample.status == Status.FREE:
        return StatusText("Free", "no barrier acts", palette.TOOL)
    if people and people.slowing >= 0:
        detail = f"for {part_names(frame.stage.scene)[people.slowing]}"
        return StatusText("Slowed", detail, palette.COMPENSATION)
    hardest = max(sample.pushes, key=sample.pushes.__getitem__, default=-1)
    if hardest in names:
        detail = f"kept off {names[hardest]}"
    elif sample.held_links:
        detail = f"{sample.held_links[0]} is held back"
    elif sample.push_limited:
        detail = "farther, it could not hold the push"
    else:
        detail = "held by the arm's own limits"
    return StatusText("Constrained", detail, palette.COMPENSATION)


def millimetres(metres: float) -> str:
    if not math.isfinite(metres):
        return "–"
    digits = 2 if abs(metres) < 1e-3 else 1 if abs(metres) < 1 else 0
    return f"{1e3 * metres:.{digits}f} mm".replace("-", "−")
