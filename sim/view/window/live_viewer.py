"""The controls of a live run."""

from functools import partial
from pathlib import Path

import pygame

from sim.assembly.stage import STOP
from sim.errors import InputError, RunError
from sim.humans import Hand
from sim.live import LiveRunner
from sim.scene import Scene, load_scene
from sim.simulation import Simulation
from sim.view.render import Canvas, Renderer, palette
from sim.view.render.canvas import CachedLayer
from sim.view.render.gauges import GRIP_RANGE
from sim.view.window import picking, sliders
from sim.view.window.bindings import Drag, Key, Pointer
from sim.view.window.holds import hold_at
from sim.view.window.mouse import MouseActions
from sim.view.window.overlays import SceneMenu
from sim.view.window.picking import draw_highlights
from sim.view.window.session import Session, has_random_human
from sim.view.window.viewer import Viewer

_HINT = "Drag the blue dot into an obstacle  ·  S switches safety off  ·  H lists all controls"
_HUMAN_HINT = (
    "Drag the blue dot into an obstacle  ·  F starts random pushes  ·  H lists all controls"
)
_LINK_HINT = "Drag any link at an obstacle  ·  S switches safety off  ·  H lists all controls"
_GRIP_STEP = 2.0  # for one press of the key
_POINT_FIRST = "Point at an obstacle first"


class LiveViewer(Viewer):
    speeds = (0.02, 0.05, 0.1, 0.25, 0.5, 1.0)

    def __init__(
        self, runner: LiveRunner, scene: Scene, name: str, out: Path, overwrite: bool
    ) -> None:
        super().__init__(_HINT, sliders=sliders.HEIGHT)
        self.session = Session(runner, out, overwrite)
        self.menu: SceneMenu | None = None
        self._sliders_layer = CachedLayer()
        self._checked: tuple[object, ...] = ()  # the tables that `_tell_of_grip_limit` last saw
        self._open(scene, name)
        if scene.senses_links:
            self.hint = _LINK_HINT
        elif has_random_human(scene) and not self.session.scene.human.enabled:
            self.hint = _HUMAN_HINT
        self.report_unreadable_mesh()

    @property
    def advice(self) -> str:
        return "Enter resets the stop" if self.frame.sample.cause else self.hint

    def own_keys(self) -> list[Key]:
        planar = self.renderer.camera.planar
        presets = enumerate(sliders.PRESETS, start=pygame.K_1)
        deletes = (pygame.K_DELETE, pygame.K_BACKSPACE, pygame.K_x)
        stops = {
            code: partial(self._stop, code == pygame.K_e)
            for code in (pygame.K_e, pygame.K_RETURN, pygame.K_KP_ENTER)
        }
        return [
            Key("Drag", "pull any link; move a wall, obstacle or person"),
            *([] if planar else [Key("Drag+wheel", "take it farther or nearer")]),
            *([] if planar else [Key("T+drag", "twist the tool; the wheel rolls it")]),
            Key("G  Shift+G", "grip harder, or softer", {pygame.K_g: self._change_grip}),
            Key("D", "adaptive damping on or off", {pygame.K_d: self._toggle_adaptation}),
            Key("S", "safety on or off", {pygame.K_s: self._toggle_safety}),
            Key("F", "the scene's own force on or off", {pygame.K_f: self._toggle_human}),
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
                    code: partial(self.session.request, sliders.preset(name))
                    for code, name in presets
                },
            ),
            Key("E  Enter", "stop the arm; reset a stop", stops),
            Key("R", "start again, keeping the edits", {pygame.K_r: self._reset}),
            Key("Tab", "change the scene", {pygame.K_TAB: self._open_menu}),
            Key("W", "write the scene as TOML", {pygame.K_w: self._save}),
            Key("→", "pause, and take one step", {pygame.K_RIGHT: self._step}, repeats=True),
        ]

    def handle(self, event: pygame.Event) -> None:
        try:
            super().handle(event)
        except InputError as error:
            self.notify(str(error))
        if self.menu and event.type == pygame.MOUSEMOTION:
            self.menu.point(self.pointer)

    def advance(self, elapsed: float) -> float:
        try:
            self.session.commit()
        except InputError as error:
            self.notify(str(error))
        self.session.refresh(0.0 if self.paused or self.menu else self.speed, elapsed)
        before, self.frame = self.frame, self.session.frame
        self._tell_of_grip_limit()
        return self.frame.sample.time - before.sample.time

    def grab(self, at: Pointer) -> Drag | None:
        if self.menu:
            self._leave_menu(chosen=self.menu.point(at))
            return Drag(lambda to: None)
        if self.layout.view.collidepoint(at):
            return self._twist(at) if pygame.K_t in self._held else self._mouse.grab(at)
        return sliders.grab_sliders(self.session, self.layout.sliders, at, self._sliders)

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

    def scroll(self, notches: float) -> None:
        if not self.shifted:
            super().scroll(notches)
        elif not self._mouse.resize(self.pointer, notches):
            self.notify(_POINT_FIRST)

    def draw_controls(self, canvas: Canvas) -> None:
        area, scene = self.layout.sliders, self.session.scene
        paint = partial(sliders.draw_sliders, canvas, area, scene, self._sliders)
        self._sliders_layer.draw(canvas, area, (scene, self._sliders), paint)

    def draw_hints(self, canvas: Canvas) -> None:
        if self.menu:
            self.menu.draw(canvas, self.layout.whole)
            return
        camera, frame, at = self.renderer.camera, self.frame, self.pointer
        on_tool = self._mouse.held is None and picking.on_tool(camera, frame, at)
        busy = frame.sample.grip or self._mouse.held is not None
        hold = None if busy else hold_at(self.renderer, frame, at)
        on_arm = on_tool or hold or frame.sample.grip
        pointed = None if on_arm else self._mouse.pointed_at(at)
        draw_highlights(canvas, camera, frame, pointed, on_tool or bool(self.hint))
        if hold:
            canvas.disc(at, 9, None, palette.HUMAN, 2.0)
        if not on_arm and pointed is None and (person := picking.person_at(camera, frame, at)):
            picking.draw_person_outline(canvas, camera, frame, person[0])

    def _open(self, scene: Scene, name: str) -> None:
        renderer = Renderer(scene, name)  # first, as a scene that cannot be drawn needs no folder
        self.session.open(scene)
        self.renderer, renderer.camera.area = renderer, self.layout.view
        self._sliders = [slider.widened_for(scene) for slider in sliders.SLIDERS]
        self._mouse = MouseActions(self.session, renderer, self.notify)
        self.frame, self.folder = self.session.frame, self.session.folders[-1]

    def _reset(self) -> None:
        self.end_drag()
        self.session.commit()
        self.session.restart()
        self.frame, self.folder = self.session.frame, self.session.folders[-1]
        self.notify(f"Recording to {self.folder}")

    def _open_menu(self) -> None:
        self.end_drag()
        self.menu, self.shows_help = SceneMenu(self.renderer.title), False

    def _leave_menu(self, chosen: bool) -> None:
        menu, self.menu = self.menu, None
        if menu and chosen:
            self.wait_for(partial(self._change_scene, menu.choice))
            pushes = "  ·  F starts random pushes" if has_random_human(self.session.scene) else ""
            self.notify(f"Recording to {self.folder}{pushes}")

    def _change_scene(self, name: str) -> None:
        scene = load_scene(name)
        if scene.involves_links:  # compile in this process, where the progress can be shown
            Simulation(scene).close()
        self._open(scene, name)

    def _step(self) -> None:
        if self.paused:
            self.session.commit()
            self.session.runner.step()
        self.paused = True

    def _stop(self, stop: bool) -> None:
        if stop or self.frame.sample.cause:
            self.session.runner.edit({STOP: stop})

    def _toggle_safety(self) -> None:
        self.session.request({"safety.enabled": not self.session.scene.safety.enabled})
        self.session.commit()

    def _toggle_adaptation(self) -> None:
        adaptive = not self.session.scene.admittance.adaptive
        self.session.request({"admittance.adaptive": adaptive})
        self.session.commit()
        self.notify(f"Adaptive damping is {'on' if adaptive else 'off'}")

    def _change_grip(self) -> None:
        now, (low, high) = self.session.scene.hand.stiffness, GRIP_RANGE
        wanted = now / _GRIP_STEP if self.shifted else now * _GRIP_STEP
        stiffness = min(max(wanted, min(low, now)), max(high, now))
        self.session.request({"hand.stiffness": stiffness})
        self.session.commit()
        self.notify(f"The mouse grips with {stiffness:.0f} N/m")

    def _tell_of_grip_limit(self) -> None:
        scene = self.session.scene
        if (tables := (scene.hand, scene.admittance.mass, scene.timestep)) != self._checked:
            self._checked, limited = tables, Hand(scene).stiffness(scene.admittance.build())
            if limited < scene.hand.stiffness:
                self.notify(
                    f"The grip is limited to {limited:.0f} N/m. For a stiffer one, "
                    "raise the mass or shorten the timestep"
                )

    def _twist(self, at: Pointer) -> Drag | None:
        if self.renderer.camera.planar or len(self.frame.sample.position) < 6:
            self.notify("Only an arm with six joints or more yields to a twist")
            return None
        return self._mouse.twist(at)

    def _toggle_human(self) -> None:
        scene = self.session.scene
        if not scene.force and scene.human.kind == "none":
            self.notify("This scene has no force of its own")
            return
        self.session.request({"human.enabled": not scene.human.enabled})
        self.session.commit()
        self.hint = ""
        self.notify(f"The scene's own force is {'off' if scene.human.enabled else 'on'}")

    def _add(self, shape: str) -> None:
        if self.layout.view.collidepoint(self.pointer):
            self._mouse.add(shape, self.pointer)
        else:
            self.notify("Point at where it should go")

    def _remove(self) -> None:
        self.end_drag()  # the indices are about to change
        if not self._mouse.remove(self.pointer):
            self.notify(_POINT_FIRST)

    def _save(self) -> None:
        self.session.commit()
        try:
            self.notify(f"Saved {self.session.save()}")
        except RunError as error:
            self.notify(str(error))
