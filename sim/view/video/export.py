"""Renders recorded runs to video."""

from collections.abc import Callable, Sequence
from itertools import chain, pairwise, repeat
from pathlib import Path

import pygame

from sim.errors import InputError
from sim.record import Run
from sim.view.render import Layout, Renderer, palette
from sim.view.render.frame import RecordedFrames
from sim.view.video.encoder import Encoder, new_frame
from sim.view.video.options import VideoOptions


def write_video(
    runs: Sequence[Run],
    path: Path,
    options: VideoOptions,
    labels: Sequence[str] = (),
    progress: Callable[[int, int], object] | None = None,
) -> None:
    """Render `runs` side by side, in simulated time. `progress` is told frames done and in all.

    It replaces any file at `path`; `check_video` guards against that. Raises InputError or
    RunError, and then leaves `path` as it was.
    """
    fps = options.frame_rate(path)
    if not runs:
        raise InputError(f"{path}: there is no run to show.")
    playbacks = [RecordedFrames(run) for run in runs]
    duration = max(playback.duration for playback in playbacks)
    if options.start >= duration:
        raise InputError(f"--from {options.start:g}: the run ends at {duration:g} s.")
    count = max(round((min(options.end or duration, duration) - options.start) * fps), 1)

    image, (width, height) = new_frame(options.size), options.size
    edges = [width * index // len(runs) for index in range(len(runs) + 1)]
    panes = [image.subsurface(left, 0, right - left, height) for left, right in pairwise(edges)]
    views = list(zip(playbacks, _renderers(playbacks, labels), panes))
    with Encoder(path, options.size, fps) as encoder:
        for index in range(count):
            for playback, renderer, pane in views:
                renderer.draw(
                    pane, Layout.fit(pane.size), playback.frame(options.start + index / fps)
                )
            for edge in edges[1:-1]:
                image.fill(palette.MUTED, pygame.Rect(edge - 1, 0, 2, height))
            encoder.add(image)
            if progress:
                progress(index + 1, count)


def _renderers(playbacks: Sequence[RecordedFrames], labels: Sequence[str]) -> list[Renderer]:
    """With the same scales of length and force, so that they can be compared by eye."""
    force_range = max(playback.force_range for playback in playbacks)
    renderers = []
    for playback, label in zip(playbacks, chain(labels, repeat(""))):
        scene, playback.force_range = playback.run.scene, force_range
        alike = (other for other in playbacks if other.log.names == playback.log.names)
        overview = [sample for other in alike for sample in other.overview()]
        renderers.append(Renderer(scene, label, overview, supersample=True))
    return renderers
