import time
from threading import Event

import pygame
import pytest

from sim import InputError
from sim.view.render import palette
from sim.view.window import waiting


@pytest.fixture
def window(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    monkeypatch.setattr(waiting, "_UNNOTICED", 0.05)
    pygame.display.init()
    window = pygame.Window("test", (1280, 720))
    yield window
    window.destroy()
    pygame.display.quit()


def press(key):
    pygame.event.post(pygame.Event(pygame.KEYDOWN, key=key))


def test_bad_input_is_raised_before_any_window_opens():
    def fail():
        raise InputError("no such scene")

    with pytest.raises(InputError, match="no such scene"):
        waiting.Task(fail)


def test_progress_is_drawn_and_keys_are_kept_for_later(window, monkeypatch):
    drawn = Event()
    monkeypatch.setattr(waiting, "share_ready", lambda: drawn.set() or 0.5)
    press(pygame.K_p)
    assert waiting.Task(lambda: drawn.wait(10)).show(window, Event())
    colours = [window.get_surface().get_at((x, 360))[:3] for x in (600, 680)]
    assert colours == [palette.TOOL, palette.BORDER]
    assert [event.key for event in pygame.event.get(pygame.KEYDOWN)] == [pygame.K_p]


def test_quitting_interrupts_the_set_up(window):
    rounds = []
    task = waiting.Task(lambda: [rounds.append(time.sleep(0.01)) for _ in range(1000)])
    press(pygame.K_q)
    with pytest.raises(KeyboardInterrupt):
        task.show(window, Event(), interruptible=True)
    assert len(rounds) < 1000
