"""The list of built-in scenes to choose from."""

import math

from sim.scene import builtin_scenes, load_scene
from sim.view import palette
from sim.view.drawing import Canvas
from sim.view.drawing.canvas import Rect
from sim.view.viewer import Pointer
from sim.view.viewer.overlays import ROW, draw_sheet

_NAME, _WIDTH = 200.0, 800.0  # pt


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
        room = draw_sheet(canvas, whole, (_WIDTH, height * len(self.names)), "Scenes")
        first = Rect(room.left - 10, room.top, room.width + 20, height)
        self.rows = [first.move(0, place * height) for place in range(len(self.names))]
        canvas.box(self.rows[self._place], palette.BAND, 5)
        for (name, description), row in zip(self._scenes.items(), self.rows):
            canvas.text(name, (room.left, row.centery), 13, palette.TOOL, bold=True)
            canvas.text(description, (room.left + _NAME, row.centery), room=_WIDTH - _NAME)
