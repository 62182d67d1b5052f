"""What floats over the picture: the help, notes and the recording light."""

import math
import textwrap
from collections.abc import Sequence

from sim.view import palette
from sim.view.drawing import Canvas
from sim.view.drawing.canvas import Rect
from sim.view.sdl import pygame
from sim.view.viewer.input import Key

ROW = 23.0  # pt
_PADDING, _TITLE = 24.0, 40.0
_NOTE_LINES = 4


def draw_sheet(canvas: Canvas, whole: Rect, size: tuple[float, float], title: str) -> Rect:
    """Dim the picture, and lay a sheet on it with room of `size` under its title; that room."""
    shade = pygame.Surface(canvas.surface.size, pygame.SRCALPHA)
    shade.fill((*palette.INK, 110))
    canvas.surface.blit(shade)
    sheet = Rect(0, 0, size[0] + 2 * _PADDING, size[1] + _TITLE + 1.6 * _PADDING)
    sheet.center = whole.center
    canvas.box(sheet, palette.PAPER, 10)
    left, top = sheet.left + _PADDING, sheet.top + _PADDING
    canvas.text(title, (left, top + 6), 17, bold=True)
    canvas.text("Esc closes", (sheet.right - _PADDING, top + 7), 12, palette.MUTED, align=1)
    return Rect((left, top + _TITLE - 6), size)


def draw_help(canvas: Canvas, whole: Rect, keys: Sequence[Key]) -> None:
    rows = math.ceil(len(keys) / 2)
    columns = [keys[:rows], keys[rows:]]
    labels = [max(canvas.measure(key.label, 13, True) for key in each) + 16 for each in columns]
    effects = [max(canvas.measure(key.effect) for key in each) for each in columns]
    room = draw_sheet(canvas, whole, (sum(labels) + sum(effects) + 32, rows * ROW), "Controls")
    x = room.left
    for column, label, effect in zip(columns, labels, effects):
        for row, key in enumerate(column):
            y = room.top + (row + 0.5) * ROW
            canvas.text(key.label, (x, y), 13, palette.TOOL, bold=True)
            canvas.text(key.effect, (x + label, y))
        x += label + effect + 32


def draw_note(canvas: Canvas, view: Rect, words: str) -> None:
    """A few words at the foot of the view."""
    room = view.width - 56
    letters = int(len(words) * room / max(1.1 * canvas.measure(words), 1.0))
    lines = [words] if canvas.measure(words) <= room else textwrap.wrap(words, letters)
    lines = lines[:_NOTE_LINES]
    note = Rect(0, 0, min(max(map(canvas.measure, lines)), room) + 28, 19 * len(lines) + 12)
    note.midbottom = (view.centerx, view.bottom - 10)
    canvas.box(note, palette.mix(palette.INK, palette.MUTED, 0.3), 8)
    for row, line in enumerate(lines):
        at = (note.centerx, note.top + 15 + 19 * row)
        canvas.text(line, at, 13, palette.PAPER, align=0.5, room=room)


def draw_recording(canvas: Canvas, view: Rect, seconds: float) -> None:
    words = f"video {seconds:.1f} s · V stops"
    light = Rect(view.left + 14, view.top + 12, canvas.measure(words, 12) + 40, 26)
    canvas.box(light, palette.VIOLATION, 13)
    canvas.disc((light.left + 15, light.centery), 4.5, palette.PAPER)
    canvas.text(words, (light.left + 27, light.centery), 12, palette.PAPER)
