"""Films the window while it is in use."""

import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue

from sim.view import palette
from sim.view.sdl import pygame
from sim.view.video.encoder import Encoder, new_frame

FPS = 30
_BACKLOG = 12  # frames; past it the last one is held for longer, and nobody waits


class Camcorder:
    """Hands frames to an encoder on another thread.

    Attributes:
        done: a future, which holds the RunError if the encoder fails.
        duration: of the video so far [s].
    """

    def __init__(self, path: Path, size: tuple[int, int]) -> None:
        self.path, self.duration = path, 0.0
        self._size, self._frames = size, 0
        self._queue: SimpleQueue[tuple[pygame.Surface, int] | None] = SimpleQueue()
        worker = ThreadPoolExecutor(1)
        self.done = worker.submit(self._encode)
        worker.shutdown(wait=False)

    def add(self, surface: pygame.Surface, elapsed: float) -> None:
        """`surface` is the picture `elapsed` simulated seconds after the one before."""
        self.duration += elapsed
        due = math.floor(self.duration * FPS) + 1
        if due > self._frames and self._queue.qsize() < _BACKLOG:
            self._queue.put((self._copy(surface), due - self._frames))
            self._frames = due

    def stop(self) -> None:
        """The file is there once `done` is."""
        self._queue.put(None)

    def _copy(self, surface: pygame.Surface) -> pygame.Surface:
        frame = new_frame(self._size)
        fitted = surface.get_rect().fit(frame.get_rect())
        if surface.size != self._size:  # the window was resized
            frame.fill(palette.PAPER)
            surface = pygame.transform.smoothscale(surface, fitted.size)
        frame.blit(surface, fitted)
        return frame

    def _encode(self) -> None:
        with Encoder(self.path, self._size, FPS, hurried=True) as encoder:
            last = None
            for frame, count in iter(self._queue.get, None):
                for _ in range(count - 1):
                    encoder.add(last or frame)
                encoder.add(last := frame)
