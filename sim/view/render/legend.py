"""The strips above and below the view: the title, and the legend with its scale bars."""

from collections.abc import Callable
from functools import partial

from sim.scene import Scene
from sim.view.render import palette
from sim.view.render.canvas import Canvas, Rect
from sim.view.render.layout import MARGIN, round_down
from sim.view.render.markers import draw_ghost
from sim.view.render.palette import Colour

_SYMBOL, _GAP = 22.0, 6.0  # pt
_BAR = 66.0  # pt, at most
_SCALES = 110.0  # pt, the width of the bars with their labels
_SIZE = 12

Symbol = Callable[[Canvas, float, float], object]


def draw_header(canvas: Canvas, area: Rect, title: str, scene: Scene) -> None:
    canvas.box(area, palette.WHITE)
    canvas.box(Rect(area.left, area.bottom - 1, area.width, 1), palette.BORDER)
    protected = "whole arm" if scene.safety.protect == "arm" else "tool only"
    words = f"safety on · {protected}" if scene.safety.enabled else "safety off"
    colour = palette.COMPENSATION if scene.safety.enabled else palette.VIOLATION
    badge = Rect(0, 0, canvas.measure(words, _SIZE) + 22, 24)
    badge.midright = (area.right - MARGIN, area.centery)
    canvas.box(badge, palette.mix(colour, palette.WHITE, 0.85), 12)
    canvas.text(words, badge.center, _SIZE, palette.mix(colour, palette.DARK, 0.4), align=0.5)
    x, end = area.left + MARGIN, badge.left - 14
    if not title:
        canvas.text(scene.description, (x, area.centery), 15, max_width=end - x)
        return
    x += canvas.text(title, (x, area.centery), 16, bold=True, max_width=end - x) + 14
    if canvas.measure(scene.description) <= end - x:
        canvas.text(scene.description, (x, area.centery + 1), 13, palette.MUTED)


def draw_legend(canvas: Canvas, area: Rect, force_scale: float, scale: float) -> None:
    """`force_scale` is in pt/N, and `scale` in pt/m."""
    canvas.box(area, palette.WHITE)
    canvas.box(Rect(area.topleft, (area.width, 1)), palette.BORDER)
    wide = area.width > 760
    forces: list[tuple[str, Symbol]] = [
        ("human force", partial(_arrow, palette.HUMAN, 4.0)),
        ("compensation", partial(_arrow, palette.COMPENSATION, 4.0)),
        ("total force", partial(_arrow, palette.TOTAL, 2.5)),
        ("safe distance" if wide else "", _band),
    ]
    places: list[tuple[str, Symbol]] = [
        ("tool and trail" if wide else "tool", _tool),
        ("plain admittance", _ghost),
        ("desired path", _path),
        ("" if wide else "safe distance", _band),
    ]
    upper, lower = area.centery - 10, area.centery + 11
    x = area.left + MARGIN
    for column in zip(forces, places):
        for (words, symbol), y in zip(column, (upper, lower)):
            if words:
                symbol(canvas, x, y)
                canvas.text(words, (x + _SYMBOL + _GAP, y), _SIZE)
        widest = max(canvas.measure(words, _SIZE) for words, _ in column)
        x += _SYMBOL + _GAP + widest + (26 if wide else 10)

    newtons, metres = round_down(_BAR / force_scale), round_down(_BAR / scale)
    right = area.right - MARGIN
    length = newtons * force_scale
    canvas.arrow((right - length, upper), (right, upper), palette.MUTED, 2.5)
    canvas.text(f"{newtons:g} N", (right - length - _GAP, upper), _SIZE, palette.MUTED, align=1)
    if right - x > _SCALES:
        left = right - metres * scale
        ruler = [(left, lower - 3), (left, lower + 3), (right, lower + 3), (right, lower - 3)]
        canvas.line(ruler, palette.MUTED, 1.3)
        canvas.text(f"{1e3 * metres:g} mm", (left - _GAP, lower), _SIZE, palette.MUTED, align=1)


def _arrow(colour: Colour, width: float, canvas: Canvas, x: float, y: float) -> None:
    canvas.arrow((x, y), (x + _SYMBOL, y), colour, width - 1)


def _band(canvas: Canvas, x: float, y: float) -> None:
    canvas.box(Rect(x, y - 6, _SYMBOL, 12), palette.BAND_EDGE)
    canvas.box(Rect(x + 1, y - 5, _SYMBOL - 2, 10), palette.BAND)


def _tool(canvas: Canvas, x: float, y: float) -> None:
    canvas.line([(x, y), (x + _SYMBOL - 5, y)], palette.TOOL, 2.0)
    canvas.disc((x + _SYMBOL - 5, y), 4.5, palette.TOOL)


def _ghost(canvas: Canvas, x: float, y: float) -> None:
    draw_ghost(canvas, (x + _SYMBOL / 2, y), 6.0)


def _path(canvas: Canvas, x: float, y: float) -> None:
    canvas.dashes([(x, y), (x + _SYMBOL + 1, y)], palette.DESIRED, 1.5)
