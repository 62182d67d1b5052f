"""The strip under a replay: a play button, and the run with its constrained spells marked."""

import numpy as np

from controllers import Status
from sim.view import palette
from sim.view.drawing import Canvas
from sim.view.drawing.canvas import Rect
from sim.view.drawing.layer import Layer
from sim.view.drawing.layout import MARGIN
from sim.view.drawing.scales import round_up
from sim.view.tape import Tape

HEIGHT = 62.0  # pt
_BUTTON, _KEY = 34.0, 150.0  # pt, widths
_LABELS = 70.0  # pt between them, at least
_MARKS = (  # from the mildest to the gravest
    ("constrained", palette.COMPENSATION),
    ("recovering, braking", palette.HUMAN),
    ("violated", palette.VIOLATION),
)


class Timeline:
    def __init__(self, tape: Tape) -> None:
        self._duration, self._times, log = tape.duration, tape.history.times, tape.log
        violated = log["clearance"] < 0
        if "self_clearance" in log.names:
            violated |= log["self_clearance"] < 0
        # 0 where the tool is free, and otherwise 1 + the index in _MARKS.
        self._gravity = np.where(violated, 3, np.minimum(log["status"], Status.RECOVERING))
        self._layer = Layer()

    def button(self, area: Rect) -> Rect:
        return Rect(area.left + MARGIN - 4, area.centery - _BUTTON / 2, _BUTTON, _BUTTON)

    def track(self, area: Rect) -> Rect:
        left = self.button(area).right + 20
        return Rect(left, area.top + 17, area.right - MARGIN - _KEY - 16 - left, 14)

    def time_at(self, area: Rect, x: float) -> float:
        track = self.track(area)
        return (x - track.left) / track.width * self._duration

    def next_onset(self, after: float) -> float | None:
        """The first time later than `after` [s] at which the marks become graver."""
        onsets = self._times[1:][np.diff(self._gravity) > 0]
        return next(iter(onsets[onsets > after].tolist()), None)

    def draw(self, canvas: Canvas, area: Rect, time: float, paused: bool) -> None:
        self._layer.draw(canvas, area, paused, lambda: self._paint(canvas, area, paused))
        track = self.track(area)
        x = track.left + track.width * time / self._duration
        canvas.box(Rect(x - 4, track.top - 6, 8, track.height + 12), palette.PAPER, 3)
        canvas.box(Rect(x - 2, track.top - 5, 4, track.height + 10), palette.INK)

    def _paint(self, canvas: Canvas, area: Rect, paused: bool) -> None:
        canvas.box(area, palette.PAPER)
        canvas.box(Rect(area.topleft, (area.width, 1)), palette.RULE)
        x, y = self.button(area).center
        canvas.disc((x, y), _BUTTON / 2, palette.TOOL)
        if paused:
            canvas.polygon([(x - 4, y - 7), (x + 7, y), (x - 4, y + 7)], palette.PAPER, width=1.0)
        else:
            for left in (x - 6, x + 2):
                canvas.box(Rect(left, y - 7, 4, 14), palette.PAPER)

        track = self.track(area)
        canvas.box(track, palette.WALL)
        columns = (self._times / self._duration * track.width).astype(int)
        for gravity, (words, colour) in enumerate(_MARKS, start=1):
            for column in self._columns(columns, gravity):
                canvas.box(Rect(track.left + column, track.top, 1, track.height), colour)
            key = Rect(area.right - MARGIN - _KEY + 14, area.top + 15.5 * gravity - 4, 9, 9)
            canvas.box(key, colour)
            canvas.text(words, (key.right + 6, key.centery), 11, palette.MUTED)
        every = round_up(self._duration * _LABELS / track.width)
        for tick in np.arange(0.0, self._duration * (1 + 1e-9), every).tolist():
            x = track.left + track.width * tick / self._duration
            canvas.box(Rect(x, track.bottom, 1, 4), palette.RULE)
            canvas.text(f"{tick:g} s", (x, track.bottom + 16), 11, palette.MUTED, align=0.5)

    def _columns(self, columns: np.ndarray, gravity: int) -> list[int]:
        """Those in which any row has this gravity, so that not even one step is overlooked."""
        ends = np.append(columns[1:], columns[-1] + 1)
        rows = np.flatnonzero(self._gravity == gravity)
        spans = np.unique([columns[rows], np.maximum(ends[rows], columns[rows] + 1)], axis=1)
        return [column for first, last in spans.T.tolist() for column in range(first, last)]
