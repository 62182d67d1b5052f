import pygame
import pytest

from tests.sim.view.support import decode


def test_the_window_records_in_simulated_time_through_a_pause_and_a_resize(playing):
    user = playing()
    with user.viewer:
        user.type(pygame.K_v)
        user.look()
        for turn in range(8):
            user.viewer.paused = turn in (2, 3, 4)
            user.wait(0.02)
            user.viewer.draw(pygame.Surface((900 + turn, 600), 0, 32))
    facts, frames = decode(user.viewer.folder / "video.mp4")
    assert facts["size"] == (1280, 720)
    assert len(frames) == pytest.approx(5 * 0.02 * 30, abs=1)
