"""Shared by the tests of the view."""

import imageio_ffmpeg
import numpy as np
import pygame

from sim import Simulation
from sim.record.history import History
from sim.view.render import Layout
from sim.view.render.frame import Frame


def first_frame(scene):
    with Simulation(scene) as simulation:
        sample = simulation.step()
        return Frame(sample, simulation.stage, History.of_samples([sample]), sample.clearance, 10.0)


def render(renderer, frame, size=(640, 360)):
    surface = pygame.Surface(size, 0, 32)
    surface.fill((255, 0, 255))
    renderer.draw(surface, Layout.fit(size), frame)
    return pygame.surfarray.array3d(surface).astype(int)


def unpainted(pixels):
    return (pixels == (255, 0, 255)).all(axis=2).any()


def decode(path):
    """What ffmpeg says of the file, and its frames as (y, x, RGB)."""
    reader = imageio_ffmpeg.read_frames(str(path))
    facts = next(reader)
    width, height = facts["size"]
    return facts, [np.frombuffer(each, np.uint8).reshape(height, width, 3) for each in reader]
