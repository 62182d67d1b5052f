"""The controls that live runs and replays share. They need no display, only a surface."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pygame
from typing_extensions import Self

from sim.view.render import Canvas, Layout, Renderer
from sim.view.render.frame import Frame
from sim.view.render.notes import draw_note
from sim.view.window import overlays
from sim.view.window.bindings import Drag, Key, Pointer, relative_drag
from sim.view.window.capture import Capture

SIZE = (1280, 720)  # px, of a new window
_ZOOM = 1.15  # for one notch of the wheel
_NOTE_TIME = 4.0  # s, and longer for a long note
_FOCUS_LOST = (pygame.WINDOWFOCUSLOST, pygame.WINDOWMINIMIZED)


class Viewer(ABC):
    """Each turn of the loop calls `handle` for every event, then `update`, then `draw`."""

    speeds: tuple[float, ...]
    renderer: Renderer
    frame: Frame
    folder: Path  # where screenshots and videos go

    def __init__(self, hint: str, sliders: float = 0.0, footer: float = 0.0) -> None:
        self.is_open, self.paused, self.speed = True, False, 1.0
        self.shows_help, self.hint, self.note = False, hint, ""
        self.pointer: Pointer = (-1.0, -1.0)
        self.capture = Capture(self.notify)
        self.wait_for: Callable[[Callable[[], object]], object] = lambda work: work()  # if slow
        self._fit = partial(Layout.fit, sliders=sliders, footer=footer)
        self.layout = self._fit(SIZE)
        self._drag: Drag | None = None
        self._button, self._note_left, self._played = 0, 0.0, 0.0
        self._held: set[int] = set()

    @abstractmethod
    def advance(self, elapsed: float) -> float:
        """Bring `frame` up to date after `elapsed` real seconds; the simulated ones played."""

    @abstractmethod
    def grab(self, at: Pointer) -> Drag | None:
        """What a press of the left button takes hold of, if anything."""

    @abstractmethod
    def draw_controls(self, canvas: Canvas) -> None:
        """Fill the layout's sliders or footer."""

    @abstractmethod
    def own_keys(self) -> list[Key]:
        """The first lines of the help."""

    def draw_hints(self, canvas: Canvas) -> None:  # noqa: B027 (optional)
        """Draw what is for the user, and not for screenshots or videos."""

    @property
    def caption(self) -> str:
        return f"pushsafe: {self.renderer.title}"

    @property
    def frame_rate(self) -> float:
        """To aim for [Hz]. Solids cost more, and a lagging simulation needs the processor."""
        return 60.0 if self.renderer.camera.planar and not self.frame.lagging else 33.0

    @property
    def advice(self) -> str:
        """What to do next, for when there is no note."""
        return self.hint

    @property
    def shifted(self) -> bool:
        return not self._held.isdisjoint((pygame.K_LSHIFT, pygame.K_RSHIFT))

    def keys(self) -> list[Key]:
        camera, zoom = self.renderer.camera, self._zoom_middle
        zooms = {
            key: partial(zoom, 1) for key in (pygame.K_PLUS, pygame.K_EQUALS, pygame.K_KP_PLUS)
        }
        zooms |= {key: partial(zoom, -1) for key in (pygame.K_MINUS, pygame.K_KP_MINUS)}
        speeds = {
            pygame.K_UP: partial(self._shift_speed, 1),
            pygame.K_DOWN: partial(self._shift_speed, -1),
        }
        turning = [Key("Right drag", "orbit"), Key("Shift+drag", "pan, as does the middle button")]
        return [
            *self.own_keys(),
            Key("Space", "pause, or go on", {pygame.K_SPACE: self.toggle_pause}),
            Key("↓  ↑", "slower, faster", dict(speeds)),
            Key("Wheel  +  −", "zoom", dict(zooms), repeats=True),
            *([Key("Right drag", "pan")] if camera.planar else turning),
            Key("0", "reset the view", {pygame.K_0: camera.reset}),
            Key("C", "show the collision hulls", {pygame.K_c: self._toggle_hulls}),
            Key(
                "P", "save a screenshot", {pygame.K_p: lambda: self.capture.screenshot(self.folder)}
            ),
            Key(
                "V",
                "start or stop a video",
                {pygame.K_v: lambda: self.capture.toggle_video(self.folder)},
            ),
            Key("H  F1", "this help", dict.fromkeys((pygame.K_h, pygame.K_F1), self._toggle_help)),
            Key("Q  Esc", "quit", {pygame.K_q: self.quit, pygame.K_ESCAPE: self.escape}),
        ]

    def handle(self, event: pygame.Event) -> None:
        if hasattr(event, "pos"):
            self.pointer = (event.pos[0] / self.layout.scale, event.pos[1] / self.layout.scale)
        if event.type in (pygame.QUIT, pygame.WINDOWCLOSE):
            self.quit()
        elif event.type == pygame.KEYDOWN:
            self.press(event.key, again=event.key in self._held)
            self._held.add(event.key)
        elif event.type == pygame.KEYUP:
            self._held.discard(event.key)
        elif event.type == pygame.MOUSEBUTTONDOWN and event.button <= 3 and not self._drag:
            self._drag, self._button = self._begin_drag(event.button), event.button
        elif event.type == pygame.MOUSEBUTTONUP and event.button == self._button:
            self.end_drag()
        elif event.type == pygame.MOUSEMOTION and self._drag:
            # A release that happened elsewhere may never have been reported.
            self._drag.move(self.pointer) if event.buttons[self._button - 1] else self.end_drag()
        elif event.type == pygame.MOUSEWHEEL:  # with Shift, macOS turns the wheel sideways
            self.scroll(event.precise_y or (-event.precise_x if self.shifted else 0.0))
        elif event.type in _FOCUS_LOST:
            self._held.clear()
            self.end_drag()

    def update(self, elapsed: float) -> None:
        self._note_left -= elapsed
        self.note = self.note if self._note_left > 0 else ""
        self._played = self.advance(elapsed)

    def draw(self, surface: pygame.Surface) -> None:
        self.layout = layout = self._fit(surface.size)
        canvas = self.renderer.draw(surface, layout, self.frame)
        self.draw_controls(canvas)
        self.capture.take(surface, self._played)
        if (recorded := self.capture.recorded) is not None:
            overlays.draw_recording(canvas, layout.view, recorded)
        if words := self.note or self.advice:
            draw_note(canvas, self.renderer.clear_view, words)
        self.draw_hints(canvas)
        if self.shows_help:
            overlays.draw_help(canvas, layout.whole, self.keys())

    def rehearse(self, surface: pygame.Surface) -> None:
        """Draw the frame alone, for no screenshot or video."""
        self.renderer.draw(surface, self._fit(surface.size), self.frame)

    def press(self, code: int, again: bool) -> None:
        for key in self.keys():
            if code in key.actions and (key.repeats or not again):
                key.actions[code]()

    def scroll(self, notches: float) -> None:
        if self._drag and self._drag.wheel:
            self._drag.wheel(notches)
        elif self.layout.view.collidepoint(self.pointer):
            self.renderer.camera.zoom(_ZOOM**notches, self.pointer)

    def end_drag(self) -> None:
        drag, self._drag = self._drag, None
        if drag:
            drag.end()

    def notify(self, words: str) -> None:
        self.note, self._note_left = words, max(_NOTE_TIME, len(words) / 15)

    def report_unreadable_mesh(self) -> None:
        if problems := self.renderer.robot.problems:
            self.notify(problems[0])

    def toggle_pause(self) -> None:
        self.paused = not self.paused

    def escape(self) -> None:
        self._toggle_help() if self.shows_help else self.quit()

    def quit(self) -> None:
        self.is_open = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.capture.close()

    def _begin_drag(self, button: int) -> Drag | None:
        at, camera = self.pointer, self.renderer.camera
        if self.shows_help:
            self.shows_help = False
            return None
        if button == pygame.BUTTON_LEFT and not self.shifted and (drag := self.grab(at)):
            self.hint = ""
            drag.move(at)
            return drag
        if not self.layout.view.collidepoint(at):
            return None
        pans = camera.planar or self.shifted or button == pygame.BUTTON_MIDDLE
        return relative_drag(at, camera.pan if pans else camera.orbit)

    def _zoom_middle(self, notches: float) -> None:
        self.renderer.camera.zoom(_ZOOM**notches, self.layout.view.center)

    def _shift_speed(self, by: int) -> None:
        place = min(max(self.speeds.index(self.speed) + by, 0), len(self.speeds) - 1)
        self.speed = self.speeds[place]
        self.notify(f"Speed {self.speed:g}×")

    def _toggle_help(self) -> None:
        self.shows_help, self.hint = not self.shows_help, ""

    def _toggle_hulls(self) -> None:
        self.renderer.shows_hulls = not self.renderer.shows_hulls
        if not self.renderer.robot.collision_hulls:
            self.notify("This arm has no collision geometry")
