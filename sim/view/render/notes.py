"""Words at the top of the view, where the camera leaves space."""

import textwrap

from sim.view.render import palette
from sim.view.render.canvas import Canvas, Rect
from sim.view.render.palette import Colour

_MOST_LINES = 4
_LINE, _PADDING, _GAP = 19.0, 12.0, 8.0  # pt
_GREY = palette.mix(palette.DARK, palette.MUTED, 0.3)


def draw_note(canvas: Canvas, view: Rect, words: str, colour: Colour = _GREY) -> Rect:
    """Gives what is left of `view` below the note."""
    inside = max(view.width - 56, 1.0)
    letters = max(int(len(words) * inside / max(1.1 * canvas.measure(words), 1.0)), 1)
    lines = [words] if canvas.measure(words) <= inside else textwrap.wrap(words, letters)
    lines = lines[:_MOST_LINES] or [""]
    note = Rect(
        0, 0, min(max(map(canvas.measure, lines)), inside) + 28, _LINE * len(lines) + _PADDING
    )
    note.midtop = (view.centerx, view.top + _GAP)
    canvas.box(note, colour, 8)
    for row, line in enumerate(lines):
        at = (note.centerx, note.top + 15 + _LINE * row)
        canvas.text(line, at, 13, palette.WHITE, align=0.5, max_width=inside)
    return Rect(view.left, note.bottom, view.width, view.bottom - note.bottom)
