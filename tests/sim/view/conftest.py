from pathlib import Path

import numpy as np
import pygame
import pytest

from sim import Run, load_scene, run_scene
from sim.live import LiveRunner
from sim.view.render import Canvas
from sim.view.window.live_viewer import LiveViewer

FRAME = 0.02  # s


class User:
    """Works a viewer through events, with no display. Places are in points, or world points."""

    def __init__(self, viewer, runner=None):
        self.viewer, self.runner = viewer, runner
        self.surface = pygame.Surface((1280, 720), 0, 32)
        self.buttons = [False] * 3
        self.look()

    @property
    def sample(self):
        return self.viewer.frame.sample

    @property
    def scene(self):
        return self.viewer.frame.stage.scene

    def look(self):
        """One turn of the loop, in which no time passes; its pixels as (x, y, RGB)."""
        self.viewer.update(0.0)
        self.viewer.draw(self.surface)
        return pygame.surfarray.array3d(self.surface).astype(int)

    def wait(self, seconds):
        for _ in range(round(seconds / FRAME)):
            if self.runner and not self.viewer.paused:
                self.runner.step(round(FRAME / self.scene.timestep))
            self.viewer.update(FRAME)

    def send(self, kind, **fields):
        self.viewer.handle(pygame.Event(kind, **fields))
        self.viewer.update(0.0)

    def type(self, *keys):
        for key in keys:
            self.send(pygame.KEYDOWN, key=key)
            self.send(pygame.KEYUP, key=key)

    def move(self, place):
        place = self.viewer.renderer.camera.project(place) if len(place) == 3 else place
        self.position = tuple(np.multiply(place, self.viewer.layout.scale))
        self.send(pygame.MOUSEMOTION, pos=self.position, buttons=self.buttons)

    def press(self, place, button=1):
        self.move(place)
        self.buttons[button - 1] = True
        self.send(pygame.MOUSEBUTTONDOWN, pos=self.position, button=button)

    def release(self, button=1):
        self.buttons[button - 1] = False
        self.send(pygame.MOUSEBUTTONUP, pos=self.position, button=button)

    def drag(self, start, end, button=1):
        self.press(start, button)
        self.move(end)
        self.release(button)

    def click(self, place):
        self.drag(place, place)

    def scroll(self, notches, shift=False):
        if shift:
            self.send(pygame.KEYDOWN, key=pygame.K_LSHIFT)
        self.send(pygame.MOUSEWHEEL, precise_x=0.0, precise_y=notches)
        self.send(pygame.KEYUP, key=pygame.K_LSHIFT)


@pytest.fixture
def user_of():
    return User


@pytest.fixture
def playing(tmp_path):
    """Opens a scene for a user, on a runner that steps only while the user waits."""
    runner = LiveRunner()

    def start(name="playground", overrides=None):
        viewer = LiveViewer(runner, load_scene(name, overrides), name, tmp_path / "run", False)
        return User(viewer, runner)

    yield start
    runner.finish()


@pytest.fixture(scope="session")
def paper_run(tmp_path_factory) -> Run:
    """The first two seconds: free at first, then against a wall."""
    folder: Path = tmp_path_factory.mktemp("paper") / "run"
    run_scene(load_scene("paper_both", {"duration": 2.0}), folder)
    return Run(folder)


@pytest.fixture
def written(monkeypatch):
    """All words drawn from now on, each with the box [pt] that it fills."""
    found, text = [], Canvas.text

    def note(canvas, words, at, *args, **options):
        width = text(canvas, words, at, *args, **options)
        left = at[0] - options.get("align", 0.0) * width
        found.append((words, pygame.FRect(left, at[1] - 5, width, 10)))
        return width

    monkeypatch.setattr(Canvas, "text", note)
    return found
