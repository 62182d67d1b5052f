"""What is drawn over the frame: the help, the scene menu and the recording indicator."""

import math
from collections.abc import Sequence

import pygame

from sim.scene import builtin_scenes, load_scene
from sim.view.render import Canvas, palette
from sim.view.render.canvas import Rect
from sim.view.window.bindings import Key, Pointer

ROW = 23.0  # pt
_PADDING, _TITLE = 24.0, 40.0
_NAME, _WIDTH = 200.0, 800.0  # pt


def draw_dialog(canvas: Canvas, whole: Rect, size: tuple[float, float], title: str) -> Rect:
    """Dim the frame, and draw an empty dialog on it; the area of `size` under its title."""
    shade = pygame.Surface(canvas.surface.size, pygame.SRCALPHA)
    shade.fill((*palette.DARK, 110))
    canvas.surface.blit(shade)
    dialog = Rect(0, 0, size[0] + 2 * _PADDING, size[1] + _TITLE + 1.6 * _PADDING)
    dialog.center = whole.center
    canvas.box(dialog, palette.WHITE, 10)
    left, top = dialog.left + _PADDING, dialog.top + _PADDING
    canvas.text(title, (left, top + 6), 17, bold=True)
    canvas.text("Esc closes", (dialog.right - _PADDING, top + 7), 12, palette.MUTED, align=1)
    return Rect((left, top + _TITLE - 6), size)


def draw_help(canvas: Canvas, whole: Rect, keys: Sequence[Key]) -> None:
    rows = math.ceil(len(keys) / 2)
    columns = [keys[:rows], keys[rows:]]
    labels = [max(canvas.measure(key.label, 13, True) for key in each) + 16 for each in columns]
    effects = [max(canvas.measure(key.effect) for key in each) for each in columns]
    inside = draw_dialog(canvas, whole, (sum(labels) + sum(effects) + 32, rows * ROW), "Controls")
    x = inside.left
    for column, label, effect in zip(columns, labels, effects):
        for row, key in enumerate(column):
            y = inside.top + (row + 0.5) * ROW
            canvas.text(key.label, (x, y), 13, palette.TOOL, bold=True)
            canvas.text(key.effect, (x + label, y))
        x += label + effect + 32


def draw_recording(canvas: Canvas, view: Rect, seconds: float) -> None:
    words = f"video {seconds:.1f} s · V stops"
    light = Rect(view.left + 14, view.bottom - 38, canvas.measure(words, 12) + 40, 26)
    canvas.box(light, palette.VIOLATION, 13)
    canvas.disc((light.left + 15, light.centery), 4.5, palette.WHITE)
    canvas.text(words, (light.left + 27, light.centery), 12, palette.WHITE)


class SceneMenu:
    def __init__(self, current: str) -> None:
        self._scenes = {name: load_scene(name).description for name in builtin_scenes()}
        self.names = list(self._scenes)
        self._place = self.names.index(current) if current in self.names else 0
        self.rows: list[Rect] = []  # as last drawn

    @property
    def choice(self) -> str:
        return self.names[self._place]

    def move(self, by: int) -> None:
        self._place = (self._place + by) % len(self.names)

    def point(self, at: Pointer) -> bool:
        """Choose the row under the pointer; whether there is one."""
        under = [place for place, row in enumerate(self.rows) if row.collidepoint(at)]
        self._place = under[0] if under else self._place
        return bool(under)

    def draw(self, canvas: Canvas, whole: Rect) -> None:
        height = min(ROW + 3, math.floor((whole.height - 110) / len(self.names)))
        inside = draw_dialog(canvas, whole, (_WIDTH, height * len(self.names)), "Scenes")
        first = Rect(inside.left - 10, inside.top, inside.width + 20, height)
        self.rows = [first.move(0, place * height) for place in range(len(self.names))]
        canvas.box(self.rows[self._place], palette.BAND, 5)
        for (name, description), row in zip(self._scenes.items(), self.rows):
            canvas.text(name, (inside.left, row.centery), 13, palette.TOOL, bold=True)
            canvas.text(description, (inside.left + _NAME, row.centery), max_width=_WIDTH - _NAME)
