"""Films the window while it is in use."""

import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue

from sim.view import palette
from sim.view.sdl import pygame
from sim.view.video.encoder import Encoder, new_frame

FPS = 30
_BACKLOG = 12  # frames; past it some are skipped and others repeated, so that nobody waits


class Camcorder:
    """Hands frames to an encoder on another thread.

    Attributes:
        done: a future, which holds the RunError if the encoder fails.
        duration: of the video so far [s].
    """

    def __init__(self, path: Path, size: tuple[int, int]) -> None:
        self.path, self.duration = path, 0.0
        self._size, self._frames = size, 0
        self._last: pygame.Surface | None = None
        self._queue: SimpleQueue[tuple[pygame.Surface, int] | None] = SimpleQueue()
        worker = ThreadPoolExecutor(1)
        self.done = worker.submit(self._encode)
        worker.shutdown(wait=False)

    def add(self, surface: pygame.Surface, elapsed: float) -> None:
        """`surface` is the picture `elapsed` simulated seconds after the one before."""
        self.duration += elapsed
        if self._owed and self._queue.qsize() < _BACKLOG:
            self._hand_over(self._copy(surface))

    def stop(self) -> None:
        """The file is there once `done` is."""
        if self._owed and self._last:
            self._hand_over(self._last)
        self._queue.put(None)

    @property
    def _owed(self) -> int:
        return math.floor(self.duration * FPS) + 1 - self._frames

    def _hand_over(self, frame: pygame.Surface) -> None:
        self._queue.put((frame, self._owed))
        self._frames, self._last = self._frames + self._owed, frame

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
            for frame, count in iter(self._queue.get, None):
                for _ in range(count):
                    encoder.add(frame)
