"""The grip, the damping in use and the tube, in a corner of the view while they matter."""

import math
from typing import NamedTuple

from sim.view.render import palette
from sim.view.render.canvas import Canvas, Rect
from sim.view.render.frame import Frame
from sim.view.render.palette import Colour

GRIP_RANGE = (100.0, 20_000.0)  # N/m
_ROW, _PADDING = 18.0, 8.0  # pt
_LABEL, _BAR, _VALUE = 114.0, 44.0, 78.0  # pt, widths


class Gauge(NamedTuple):
    label: str
    share: float  # of its bar
    value: str
    colour: Colour


def gauges(frame: Frame) -> list[Gauge]:
    sample, scene, shown = frame.sample, frame.stage.scene, []
    if stiffness := sample.grip_stiffness:
        low, high = GRIP_RANGE
        share = math.log(stiffness / low, high / low)
        shown.append(Gauge("Grip", share, f"{stiffness:.0f} N/m", palette.HUMAN))
    if sample.damping and (stiffness or scene.admittance.adaptive):
        label = "Damping, adaptive" if scene.admittance.adaptive else "Damping, fixed"
        share = sample.damping / scene.admittance.max_added_damping
        shown.append(Gauge(label, share, f"{sample.damping:.0f} N·s/m", palette.TOOL))
    if scene.has_tube:
        colour = palette.VIOLATION if sample.tube > 1 else palette.COMPENSATION
        shown.append(Gauge("Tube used", sample.tube, f"{sample.tube:.0%}", colour))
    return shown


def draw_gauges(canvas: Canvas, view: Rect, frame: Frame) -> None:
    if not (shown := gauges(frame)):
        return
    card = Rect(0, 0, _LABEL + _BAR + _VALUE + 2 * _PADDING, len(shown) * _ROW + _PADDING)
    card.bottomright = (view.right - 10, view.bottom - 10)
    canvas.box(card.inflate(2, 2), palette.BORDER, 7)
    canvas.box(card, palette.WHITE, 6)
    for row, (label, share, value, colour) in enumerate(shown):
        x, y = card.left + _PADDING, card.top + _PADDING / 2 + (row + 0.5) * _ROW
        canvas.text(label, (x, y), 11, palette.MUTED)
        canvas.box(Rect(x + _LABEL, y - 2, _BAR, 4), palette.BORDER)
        canvas.box(Rect(x + _LABEL, y - 2, _BAR * min(max(share, 0.0), 1.0), 4), colour)
        canvas.text(value, (card.right - _PADDING, y), 12, align=1)
