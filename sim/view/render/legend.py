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
_WIDE = 880.0  # pt, the least width for a legend in two rows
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
    if scene.drive.kind != "torque":
        drive = f"{scene.drive.kind} drive"
        end -= canvas.text(drive, (end, area.centery), _SIZE, palette.MUTED, align=1) + 14
    if not title:
        canvas.text(scene.description, (x, area.centery), 15, max_width=end - x)
        return
    x += canvas.text(title, (x, area.centery), 16, bold=True, max_width=end - x) + 14
    if canvas.measure(scene.description) <= end - x:
        canvas.text(scene.description, (x, area.centery + 1), 13, palette.MUTED)


def draw_legend(canvas: Canvas, area: Rect, scene: Scene, force_scale: float, scale: float) -> None:
    """`force_scale` is in pt/N, and `scale` in pt/m. A narrow legend has three rows, not two."""
    canvas.box(area, palette.WHITE)
    canvas.box(Rect(area.topleft, (area.width, 1)), palette.BORDER)
    entries: list[tuple[str, Symbol]] = [
        ("human force", partial(_arrow, palette.HUMAN, 4.0)),
        ("compensation", partial(_arrow, palette.COMPENSATION, 4.0)),
        ("total force", partial(_arrow, palette.TOTAL, 2.5)),
        ("tool and trail", _tool),
        ("plain admittance", _ghost),
        ("desired path", _path),
        ("safe distance", _band),
        _links_entry(scene),
    ]
    rows, pitch, gap = (2, 21, 26) if area.width > _WIDE else (3, 16, 14)
    x, top = area.left + MARGIN, area.centery + 1 - pitch * (rows - 1) / 2
    for first in range(0, len(entries), rows):
        column = entries[first : first + rows]
        for row, (words, symbol) in enumerate(column):
            symbol(canvas, x, top + row * pitch)
            canvas.text(words, (x + _SYMBOL + _GAP, top + row * pitch), _SIZE)
        x += _SYMBOL + _GAP + max(canvas.measure(words, _SIZE) for words, _ in column) + gap
    _scale_bars(canvas, area.right - MARGIN, (top, top + (rows - 1) * pitch), force_scale, scale)


def _links_entry(scene: Scene) -> tuple[str, Symbol]:
    if scene.safety.protect == "arm":
        words = "held back, or slowing it" if scene.people else "link held back"
        return words, partial(_link, palette.held(palette.LINK))
    if scene.planar and not scene.measures_arm:
        return "links pass above the scenery", _raised_link
    return "links are not protected", partial(_link, palette.LINK)


def _scale_bars(
    canvas: Canvas, right: float, heights: tuple[float, float], force_scale: float, scale: float
) -> None:
    newtons, metres = round_down(_BAR / force_scale), round_down(_BAR / scale)
    (upper, lower), left = heights, right - newtons * force_scale
    canvas.arrow((left, upper), (right, upper), palette.MUTED, 2.5)
    canvas.text(f"{newtons:g} N", (left - _GAP, upper), _SIZE, palette.MUTED, align=1)
    left, length = (
        right - metres * scale,
        f"{metres:g} m" if metres > 0.9 else f"{1e3 * metres:g} mm",
    )
    ruler = [(left, lower - 3), (left, lower + 3), (right, lower + 3), (right, lower - 3)]
    canvas.line(ruler, palette.MUTED, 1.3)
    canvas.text(length, (left - _GAP, lower), _SIZE, palette.MUTED, align=1)


def _link(colour: Colour, canvas: Canvas, x: float, y: float) -> None:
    canvas.box(Rect(x, y - 4, _SYMBOL, 8), colour, 4)


def _raised_link(canvas: Canvas, x: float, y: float) -> None:
    canvas.box(Rect(x, y + 3, _SYMBOL - 3, 4), palette.BORDER)
    canvas.line([(x + _SYMBOL - 5, y + 6), (x + _SYMBOL - 2, y - 3)], palette.MUTED, 2.0)
    canvas.box(Rect(x + 3, y - 6, _SYMBOL - 3, 5), palette.LINK)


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
