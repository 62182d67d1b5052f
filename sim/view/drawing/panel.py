"""The panel beside or below the view: the status, the figures and the charts."""

from sim.view import palette
from sim.view.drawing.canvas import Canvas, Rect
from sim.view.drawing.charts import BIN, draw_clearance, draw_force_values, draw_forces
from sim.view.drawing.layer import Layer
from sim.view.drawing.layout import MARGIN
from sim.view.drawing.scales import millimetres
from sim.view.drawing.status import verdict
from sim.view.frame import Frame
from sim.view.palette import Colour, mix

_STATUS, _FIGURE = 54.0, 42.0  # pt, heights
_GAP = 10.0


def draw_panel(canvas: Canvas, area: Rect, frame: Frame, charts: Layer) -> None:
    inner = area.inflate(-2 * MARGIN, -2 * _GAP - 4)
    if area.left == 0:  # below the view
        rule = Rect(area.topleft, (area.width, 1))
        words = Rect(inner.topleft, (216, inner.height))
        width = (inner.width - words.width) / 2 - MARGIN
        forces = Rect(words.right + MARGIN, inner.top, width, inner.height)
        clearance = forces.move(width + MARGIN, 0)
    else:
        rule = Rect(area.topleft, (1, area.height))
        words = Rect(inner.topleft, (inner.width, _STATUS + _GAP + 2 * _FIGURE))
        height = (inner.height - words.height) / 2 - _GAP / 2
        forces = Rect(inner.left, words.bottom + _GAP / 2, inner.width, height)
        clearance = forces.move(0, height + _GAP / 2)

    def paint() -> None:
        canvas.box(area, palette.PAPER)
        canvas.box(rule, palette.RULE)
        draw_forces(canvas, forces, frame)
        draw_clearance(canvas, clearance, frame)

    charts.draw(canvas, area, round(frame.sample.time / BIN), paint)
    draw_force_values(canvas, forces, frame)
    _status(canvas, Rect(words.topleft, (words.width, _STATUS)), frame)
    for index, (label, value, colour) in enumerate(_figures(frame)):
        row, column = divmod(index, 2)
        x, y = words.left + column * words.width / 2, words.top + _STATUS + _GAP + row * _FIGURE
        canvas.text(label, (x, y + 7), 11, palette.MUTED)
        canvas.text(value, (x, y + 24), 16, colour, room=words.width / 2)


def _status(canvas: Canvas, area: Rect, frame: Frame) -> None:
    word, detail, colour = verdict(frame)
    canvas.box(area, mix(colour, palette.PAPER, 0.87), 7)
    canvas.disc((area.left + 18, area.top + 18), 5, colour)
    canvas.text(word, (area.left + 31, area.top + 18), 17, mix(colour, palette.INK, 0.3), bold=True)
    canvas.text(detail, (area.left + 12, area.top + 39), 12, room=area.width - 20)


def _figures(frame: Frame) -> list[tuple[str, str, Colour]]:
    def alarm(raised: bool) -> Colour:
        return palette.VIOLATION if raised else palette.INK

    now, least = frame.sample.clearance, frame.least_clearance
    last = ("Safe distance", millimetres(frame.stage.scene.safety.safe_distance), palette.INK)
    if frame.pace:
        label = "Slowed: machine busy" if frame.lagging else "Real-time factor"
        last = (label, frame.pace, alarm(frame.lagging))
    return [
        ("Clearance", millimetres(now), alarm(now < 0)),
        ("Least so far", millimetres(least), alarm(least < 0)),
        ("Time", f"{frame.sample.time:.{3 if frame.pace else 2}f} s", palette.INK),
        last,
    ]
