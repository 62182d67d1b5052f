"""The controls of a replay."""

from dataclasses import replace
from functools import partial

from sim.record import Run
from sim.view.drawing import Canvas, Picture
from sim.view.replay.timeline import HEIGHT, Timeline
from sim.view.sdl import pygame
from sim.view.tape import Tape
from sim.view.viewer import Drag, Key, Pointer, Viewer

_HINT = "Drag along the timeline  ·  Space pauses  ·  H lists all controls"
_HINT_TIME = 6.0  # s
_JUMP = 1.0  # s


class Player(Viewer):
    speeds = (0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0)

    def __init__(self, run: Run) -> None:
        super().__init__(_HINT, footer=HEIGHT)
        self._tape = tape = Tape(run)
        self.folder, self.time = run.folder, 0.0
        self.picture = Picture(run.scene, run.folder.resolve().name, tape.overview())
        self.timeline = Timeline(tape)
        self._scrubbing, self._age = False, 0.0
        self.advance(0.0)

    def own_keys(self) -> list[Key]:
        steps = {pygame.K_LEFT: partial(self._step, -1), pygame.K_RIGHT: partial(self._step, 1)}
        start, end = partial(self._seek, 0.0), partial(self._seek, self._tape.duration)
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
            self.paused = self.time >= self._tape.duration
        self._age += elapsed
        self.hint = self.hint if self._age < _HINT_TIME else ""
        pace = "paused" if self.paused else f"{self.speed:g}×"
        self.frame = replace(self._tape.frame(self.time), pace=pace)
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
        if self.paused and self.time >= self._tape.duration:
            self.time = 0.0
        super().toggle_pause()

    def _seek(self, time: float) -> None:
        self.time = min(max(time, 0.0), self._tape.duration)

    def _step(self, direction: int) -> None:
        if self.shifted:
            self._seek(self.time + direction * _JUMP)
        else:
            self.paused = True
            self._seek(self._tape.frame(self.time).sample.time + direction * self._tape.interval)

    def _next_mark(self) -> None:
        onset = self.timeline.next_onset(self.time + self._tape.interval / 2)
        self.say("No barrier begins to act after this") if onset is None else self._seek(onset)

    def _stop_scrubbing(self) -> None:
        self._scrubbing = False
