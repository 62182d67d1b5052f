"""The controls of a replay, without a display."""

import numpy as np
import pygame
import pytest

from sim.view.render import palette
from sim.view.window.replay_viewer import ReplayViewer


@pytest.fixture
def user(user_of, paper_run):
    return user_of(ReplayViewer(paper_run))


def test_it_plays_at_the_chosen_speed_and_stops_at_the_end(user):
    user.wait(0.2)
    user.type(pygame.K_UP)
    user.wait(0.2)
    assert user.sample.time == pytest.approx(0.6)
    user.wait(1.0)
    assert (user.viewer.paused, user.sample.time) == (True, 1.999)
    user.click(user.viewer.timeline.button(user.viewer.layout.footer).center)
    assert (user.viewer.paused, user.sample.time) == (False, 0.0)


def test_scrubbing_and_stepping_show_the_logs_own_rows(user, paper_run):
    track = user.viewer.timeline.track(user.viewer.layout.footer)
    user.press(track.midleft)
    user.move(track.center)
    user.wait(0.1)
    assert user.sample == paper_run.log().sample(1000)
    user.release()
    user.type(pygame.K_RIGHT, pygame.K_RIGHT, pygame.K_LEFT)
    assert user.sample == paper_run.log().sample(1001)
    user.type(pygame.K_HOME)
    user.send(pygame.KEYDOWN, key=pygame.K_LSHIFT)
    user.type(pygame.K_RIGHT)
    assert user.sample.time == 1.0


def test_the_timeline_marks_where_a_barrier_acts(user, paper_run):
    log, track = paper_run.log(), user.viewer.timeline.track(user.viewer.layout.footer)
    row = user.look()[int(track.left) : int(track.right), int(track.centery)]
    marked = (row == palette.COMPENSATION).all(axis=1)
    active = log["status"][np.linspace(0, len(log) - 1, len(row), dtype=int)] > 0
    assert active.any()
    assert (marked != active).mean() < 0.01
    user.type(pygame.K_n)
    assert user.sample.time == log["t"][log["status"] > 0][0]
