"""The controls of a replay, and its timeline."""

from dataclasses import replace
from functools import partial

import numpy as np
import pygame

from controllers import Status
from sim.record import Run
from sim.view.render import Canvas, Renderer, palette
from sim.view.render.canvas import CachedLayer, Rect
from sim.view.render.frame import RecordedFrames
from sim.view.render.layout import MARGIN, round_up
from sim.view.window.bindings import Drag, Key, Pointer
from sim.view.window.viewer import Viewer

_HINT = "Drag along the timeline  ·  Space pauses  ·  H lists all controls"
_HINT_TIME = 6.0  # s
_JUMP = 1.0  # s
HEIGHT = 62.0  # pt
_BUTTON, _KEY = 34.0, 150.0  # pt, widths
_LABELS = 70.0  # pt between them, at least
_MARKS = (  # from the least severe to the most
    ("constrained", palette.COMPENSATION),
    ("other trouble", palette.HUMAN),
    ("violated", palette.VIOLATION),
)


class ReplayViewer(Viewer):
    speeds = (0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0)

    def __init__(self, run: Run) -> None:
        super().__init__(_HINT, footer=HEIGHT)
        self._playback = playback = RecordedFrames(run)
        self.folder, self.time = run.folder, 0.0
        self.renderer = Renderer(run.scene, run.folder.resolve().name, playback.overview())
        self.timeline = Timeline(playback)
        self._scrubbing, self._age = False, 0.0
        self.advance(0.0)
        self.report_unreadable_mesh()

    def own_keys(self) -> list[Key]:
        steps = {pygame.K_LEFT: partial(self._step, -1), pygame.K_RIGHT: partial(self._step, 1)}
        start, end = partial(self._seek, 0.0), partial(self._seek, self._playback.duration)
        return [
            Key("Timeline", "click or drag to go there"),
            Key("←  →", "one step back or on", dict(steps), repeats=True),
            Key("Shift  ←  →", "one second back or on"),
            Key("N", "next time a barrier acts", {pygame.K_n: self._next_mark}),
            Key("Home  End", "start, end", {pygame.K_HOME: start, pygame.K_END: end}),
        ]

    def advance(self, elapsed: float) -> float:
        before = self.time
        if not (self.paused or self._scrubbing):
            self._seek(self.time + elapsed * self.speed)
            self.paused = self.time >= self._playback.duration
        self._age += elapsed
        self.hint = self.hint if self._age < _HINT_TIME else ""
        speed_text = "paused" if self.paused else f"{self.speed:g}×"
        self.frame = replace(self._playback.frame(self.time), speed_text=speed_text)
        return self.time - before

    def grab(self, at: Pointer) -> Drag | None:
        footer = self.layout.footer
        if not footer.collidepoint(at):
            return None
        if self.timeline.button(footer).collidepoint(at):
            self.toggle_pause()
            return None
        self._scrubbing = True
        return Drag(
            lambda to: self._seek(self.timeline.time_at(footer, to[0])), self._stop_scrubbing
        )

    def draw_controls(self, canvas: Canvas) -> None:
        self.timeline.draw(canvas, self.layout.footer, self.time, self.paused)

    def toggle_pause(self) -> None:
        if self.paused and self.time >= self._playback.duration:
            self.time = 0.0
        super().toggle_pause()

    def _seek(self, time: float) -> None:
        self.time = min(max(time, 0.0), self._playback.duration)

    def _step(self, direction: int) -> None:
        if self.shifted:
            self._seek(self.time + direction * _JUMP)
        else:
            self.paused = True
            self._seek(
                self._playback.frame(self.time).sample.time + direction * self._playback.interval
            )

    def _next_mark(self) -> None:
        onset = self.timeline.next_onset(self.time + self._playback.interval / 2)
        self.notify("No barrier begins to act after this") if onset is None else self._seek(onset)

    def _stop_scrubbing(self) -> None:
        self._scrubbing = False


class Timeline:
    """The strip under a replay: a play button, and the run coloured by its status."""

    def __init__(self, playback: RecordedFrames) -> None:
        self._duration, self._times, log = playback.duration, playback.history.times, playback.log
        violated = log["clearance"] < 0
        if "self_clearance" in log.names:
            violated |= log["self_clearance"] < 0
        # 0 where the tool is free, and otherwise 1 + the index in _MARKS.
        self._severity = np.where(violated, 3, np.minimum(log["status"], Status.RECOVERING))
        if "oscillation" in log.names:
            self._severity = np.maximum(self._severity, 2 * (log["oscillation"] > 0))
        self._layer = CachedLayer()

    def button(self, area: Rect) -> Rect:
        return Rect(area.left + MARGIN - 4, area.centery - _BUTTON / 2, _BUTTON, _BUTTON)

    def track(self, area: Rect) -> Rect:
        left = self.button(area).right + 20
        return Rect(left, area.top + 17, area.right - MARGIN - _KEY - 16 - left, 14)

    def time_at(self, area: Rect, x: float) -> float:
        track = self.track(area)
        return (x - track.left) / track.width * self._duration

    def next_onset(self, after: float) -> float | None:
        """The first time later than `after` [s] at which the marks become more severe."""
        onsets = self._times[1:][np.diff(self._severity) > 0]
        return next(iter(onsets[onsets > after].tolist()), None)

    def draw(self, canvas: Canvas, area: Rect, time: float, paused: bool) -> None:
        self._layer.draw(canvas, area, paused, lambda: self._paint(canvas, area, paused))
        track = self.track(area)
        x = track.left + track.width * time / self._duration
        canvas.box(Rect(x - 4, track.top - 6, 8, track.height + 12), palette.WHITE, 3)
        canvas.box(Rect(x - 2, track.top - 5, 4, track.height + 10), palette.DARK)

    def _paint(self, canvas: Canvas, area: Rect, paused: bool) -> None:
        canvas.box(area, palette.WHITE)
        canvas.box(Rect(area.topleft, (area.width, 1)), palette.BORDER)
        x, y = self.button(area).center
        canvas.disc((x, y), _BUTTON / 2, palette.TOOL)
        if paused:
            canvas.polygon([(x - 4, y - 7), (x + 7, y), (x - 4, y + 7)], palette.WHITE, width=1.0)
        else:
            for left in (x - 6, x + 2):
                canvas.box(Rect(left, y - 7, 4, 14), palette.WHITE)

        track = self.track(area)
        canvas.box(track, palette.WALL)
        columns = (self._times / self._duration * track.width).astype(int)
        for severity, (words, colour) in enumerate(_MARKS, start=1):
            for column in self._columns(columns, severity):
                canvas.box(Rect(track.left + column, track.top, 1, track.height), colour)
            key = Rect(area.right - MARGIN - _KEY + 14, area.top + 15.5 * severity - 4, 9, 9)
            canvas.box(key, colour)
            canvas.text(words, (key.right + 6, key.centery), 11, palette.MUTED)
        every = round_up(self._duration * _LABELS / track.width)
        for tick in np.arange(0.0, self._duration * (1 + 1e-9), every).tolist():
            x = track.left + track.width * tick / self._duration
            canvas.box(Rect(x, track.bottom, 1, 4), palette.BORDER)
            canvas.text(f"{tick:g} s", (x, track.bottom + 16), 11, palette.MUTED, align=0.5)

    def _columns(self, columns: np.ndarray, severity: int) -> list[int]:
        """Those in which any row has this severity, so that not even one step is overlooked."""
        ends = np.append(columns[1:], columns[-1] + 1)
        rows = np.flatnonzero(self._severity == severity)
        spans = np.unique([columns[rows], np.maximum(ends[rows], columns[rows] + 1)], axis=1)
        return [column for first, last in spans.T.tolist() for column in range(first, last)]
