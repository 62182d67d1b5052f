from threading import Event

import pygame
import pytest

from sim.view.video.encoder import BackgroundEncoder, Encoder
from tests.sim.view.support import decode


def test_a_stalled_encoder_costs_frames_but_neither_time_nor_length(tmp_path, monkeypatch):
    unstalled, add = Event(), Encoder.add
    monkeypatch.setattr(Encoder, "add", lambda *args: unstalled.wait(60) and add(*args))
    encoder, renderer = (
        BackgroundEncoder(tmp_path / "v.mp4", (160, 120)),
        pygame.Surface((160, 120)),
    )
    for _ in range(100):
        encoder.add(renderer, 0.02)
    encoder.stop()
    unstalled.set()
    encoder.done.result()
    assert len(decode(tmp_path / "v.mp4")[1]) == pytest.approx(60, abs=1)
