"""The controls of a live run."""

from functools import partial
from pathlib import Path

from sim.errors import InputError, RunError
from sim.scene import Scene, load_scene
from sim.view.drawing import Canvas, Picture
from sim.view.drawing.layer import Layer
from sim.view.live import Engine
from sim.view.sdl import pygame
from sim.view.viewer import Drag, Key, Pointer, Viewer
from sim.view.window import drawer, picking, tuning
from sim.view.window.gestures import Gestures
from sim.view.window.highlights import draw_highlights
from sim.view.window.menu import SceneMenu
from sim.view.window.session import Session

_HINT = "Drag the blue dot into an obstacle  ·  S switches safety off  ·  H lists all controls"
_POINT_FIRST = "Point at an obstacle first"


class Cockpit(Viewer):
    speeds = (0.02, 0.05, 0.1, 0.25, 0.5, 1.0)

    def __init__(self, engine: Engine, scene: Scene, name: str, out: Path, overwrite: bool) -> None:
        super().__init__(_HINT, drawer=drawer.HEIGHT)
        self.session = Session(engine, out, overwrite)
        self.menu: SceneMenu | None = None
        self._drawer = Layer()
        self._open(scene, name)

    def own_keys(self) -> list[Key]:
        planar = self.picture.camera.planar
        presets = enumerate(tuning.PRESETS, start=pygame.K_1)
        deletes = (pygame.K_DELETE, pygame.K_BACKSPACE, pygame.K_x)
        return [
            Key("Drag", "pull the tool; move a wall or obstacle"),
            *([] if planar else [Key("Drag+wheel", "take it farther or nearer")]),
            Key("S", "safety on or off", {pygame.K_s: self._toggle_safety}),
            Key(
                "A  B",
                "add a ball or a box at the pointer",
                {pygame.K_a: partial(self._add, "sphere"), pygame.K_b: partial(self._add, "box")},
            ),
            Key("Shift+wheel", "resize the obstacle pointed at"),
            Key("X  Delete", "delete it", dict.fromkeys(deletes, self._remove)),
            Key(
                "1 to 4",
                "presets; the sliders tune the rest",
                {
                    code: partial(self.session.request, tuning.preset(name))
                    for code, name in presets
                },
            ),
            Key("R", "reset, keeping the edits", {pygame.K_r: self._reset}),
            Key("Tab", "change the scene", {pygame.K_TAB: self._open_menu}),
            Key("W", "write the scene as TOML", {pygame.K_w: self._save}),
            Key("→", "pause, and take one step", {pygame.K_RIGHT: self._step}, repeats=True),
        ]

    def handle(self, event: pygame.Event) -> None:
        try:
            super().handle(event)
        except InputError as error:
            self.say(str(error))
        if self.menu and event.type == pygame.MOUSEMOTION:
            self.menu.point(self.pointer)

    def advance(self, elapsed: float) -> float:
        try:
            self.session.commit()
        except InputError as error:
            self.say(str(error))
        self.session.refresh(0.0 if self.paused or self.menu else self.speed, elapsed)
        before, self.frame = self.frame, self.session.frame
        return self.frame.sample.time - before.sample.time

    def grab(self, at: Pointer) -> Drag | None:
        if self.menu:
            self._leave_menu(chosen=self.menu.point(at))
            return Drag(lambda to: None)
        if self.layout.view.collidepoint(at):
            return self._gestures.grab(at)
        return drawer.grab_drawer(self.session, self.layout.drawer, at)

    def press(self, code: int, again: bool) -> None:
        if not self.menu or code == pygame.K_q:
            super().press(code, again)
        elif code in (pygame.K_UP, pygame.K_DOWN):
            self.menu.move(1 if code == pygame.K_DOWN else -1)
        elif not again and code in (
            pygame.K_RETURN,
            pygame.K_KP_ENTER,
            pygame.K_TAB,
            pygame.K_ESCAPE,
        ):
            self._leave_menu(chosen=code in (pygame.K_RETURN, pygame.K_KP_ENTER))

    def roll(self, notches: float) -> None:
        if not self.shifted:
            super().roll(notches)
        elif not self._gestures.resize(self.pointer, notches):
            self.say(_POINT_FIRST)

    def draw_controls(self, canvas: Canvas) -> None:
        area, scene = self.layout.drawer, self.session.scene
        self._drawer.draw(canvas, area, scene, partial(drawer.draw_drawer, canvas, area, scene))

    def draw_aids(self, canvas: Canvas) -> None:
        if self.menu:
            self.menu.draw(canvas, self.layout.whole)
            return
        camera, frame, at = self.picture.camera, self.frame, self.pointer
        on_tool = self._gestures.held is None and picking.on_tool(camera, frame, at)
        pointed = None if on_tool or frame.sample.grip else self._gestures.pointed_at(at)
        draw_highlights(canvas, camera, frame, pointed, on_tool or bool(self.hint))

    def _open(self, scene: Scene, name: str) -> None:
        picture = Picture(scene, name)  # first, as a scene that cannot be drawn needs no folder
        self.session.start(scene)
        self.picture, picture.camera.area = picture, self.layout.view
        self._gestures = Gestures(self.session, picture.camera, picture.robot.reach)
        self.frame, self.folder = self.session.frame, self.session.folders[-1]

    def _reset(self) -> None:
        self.let_go()
        self.session.commit()
        self.session.restart()
        self.frame, self.folder = self.session.frame, self.session.folders[-1]
        self.say(f"Recording to {self.folder}")

    def _open_menu(self) -> None:
        self.let_go()
        self.menu, self.shows_help = SceneMenu(self.picture.title), False

    def _leave_menu(self, chosen: bool) -> None:
        menu, self.menu = self.menu, None
        if menu and chosen:
            self._open(load_scene(menu.choice), menu.choice)
            self.say(f"Recording to {self.folder}")

    def _step(self) -> None:
        if self.paused:
            self.session.commit()
            self.session.engine.step()
        self.paused = True

    def _toggle_safety(self) -> None:
        self.session.request({"safety.enabled": not self.session.scene.safety.enabled})
        self.session.commit()

    def _add(self, shape: str) -> None:
        if self.layout.view.collidepoint(self.pointer):
            self._gestures.add(shape, self.pointer)
        else:
            self.say("Point at where it should go")

    def _remove(self) -> None:
        self.let_go()  # the indices are about to change
        if not self._gestures.remove(self.pointer):
            self.say(_POINT_FIRST)

    def _save(self) -> None:
        self.session.commit()
        try:
            self.say(f"Saved {self.session.save()}")
        except RunError as error:
            self.say(str(error))
