"""The presets and sliders under the panel."""

from sim.scene import Scene
from sim.view import palette
from sim.view.drawing import Canvas
from sim.view.drawing.canvas import Rect
from sim.view.drawing.layout import MARGIN
from sim.view.viewer import Drag, Pointer
from sim.view.window.session import Session
from sim.view.window.tuning import PRESETS, SLIDERS, admittance, preset

_PRESETS, _ROW = 44.0, 25.0  # pt, heights
_LABEL, _VALUE = 76.0, 76.0  # pt, widths
HEIGHT = _PRESETS + len(SLIDERS) * _ROW + 8


def buttons(area: Rect) -> dict[str, Rect]:
    width = (area.width - 2 * MARGIN + 6) / len(PRESETS)
    first = Rect(area.left + MARGIN, area.top + 12, width - 6, 24)
    return {name: first.move(index * width, 0) for index, name in enumerate(PRESETS)}


def tracks(area: Rect) -> list[Rect]:
    width = area.width - 2 * MARGIN - _LABEL - _VALUE
    first = Rect(area.left + MARGIN + _LABEL, area.top + _PRESETS, width, _ROW)
    return [first.move(0, index * _ROW) for index in range(len(SLIDERS))]


def draw_drawer(canvas: Canvas, area: Rect, scene: Scene) -> None:
    canvas.box(area, palette.PAPER)
    canvas.box(Rect(area.topleft, (area.width, 1)), palette.RULE)
    canvas.box(Rect(area.topleft, (1, area.height)), palette.RULE)
    for name, button in buttons(area).items():
        chosen = admittance(scene) == PRESETS[name]
        canvas.box(button, palette.TOOL if chosen else palette.WALL, 6)
        canvas.text(name, button.center, 12, palette.PAPER if chosen else palette.INK, align=0.5)
    for slider, track in zip(SLIDERS, tracks(area)):
        y, value = track.centery, slider.read(scene)
        canvas.text(slider.label, (area.left + MARGIN, y), 12, palette.MUTED)
        canvas.box(Rect(track.left, y - 2, track.width, 4), palette.RULE)
        if value is not None:
            filled = track.width * slider.share(value)
            canvas.box(Rect(track.left, y - 2, filled, 4), palette.TOOL)
            canvas.disc((track.left + filled, y), 6, palette.PAPER, palette.TOOL, 2.0)
            number = f"{value:.3g}" if value < 100 else f"{value:.0f}"
            canvas.text(f"{number} {slider.unit}", (area.right - MARGIN, y), 12, align=1)


def grab_drawer(session: Session, area: Rect, at: Pointer) -> Drag | None:
    for name, button in buttons(area).items():
        if button.collidepoint(at):
            session.request(preset(name))
    rows = (pair for pair in zip(SLIDERS, tracks(area)) if pair[1].inflate(20, 0).collidepoint(at))
    if (row := next(rows, None)) is None:
        return None
    (slider, track), before = row, session.scene

    def move(to: Pointer) -> None:
        value = slider.value((to[0] - track.left) / track.width)
        if value != slider.read(session.scene):
            session.request(slider.write(before, value))

    return Drag(move)
