"""Screenshots and videos of the window."""

from collections.abc import Callable
from pathlib import Path

from sim.errors import RunError
from sim.record.output import free_name
from sim.view.sdl import pygame
from sim.view.video.camcorder import Camcorder


class Capture:
    """Saves under free names, and tells how it went through `say`."""

    def __init__(self, say: Callable[[str], object]) -> None:
        self._say = say
        self._screenshot: Path | None = None
        self._video: Path | None = None
        self._rolling: Camcorder | None = None
        self._unfinished: list[Camcorder] = []

    @property
    def filmed(self) -> float | None:
        """The length of the video being recorded [s], if there is one."""
        return self._rolling.duration if self._rolling else None

    def screenshot(self, folder: Path) -> None:
        self._screenshot = free_name(folder / "screenshot.png")

    def toggle_video(self, folder: Path) -> None:
        if self._video:
            self._stop()
        elif self._unfinished:  # its name is not taken yet
            self._say("The last video is still being written")
        else:
            self._video = free_name(folder / "video.mp4")

    def take(self, surface: pygame.Surface, elapsed: float) -> None:
        """Offer each picture, with the simulated time since the last [s]."""
        if path := self._screenshot:
            self._screenshot = None
            try:
                pygame.image.save(surface, path)
                self._say(f"Saved {path}")
            except (pygame.error, OSError) as error:
                self._say(f"Cannot save {path}: {error}")
        if self._video and not self._rolling:
            self._rolling, elapsed = Camcorder(self._video, surface.size), 0.0
            self._unfinished.append(self._rolling)
        if self._rolling:
            self._rolling.add(surface, elapsed)
        if self._unfinished and self._unfinished[0].done.done():
            try:
                self.close()
            except RunError as error:
                self._say(str(error))

    def close(self) -> None:
        """Stop any video, and wait for its file. Raises RunError."""
        self._stop()
        while self._unfinished:
            camcorder = self._unfinished.pop()
            camcorder.done.result()
            self._say(f"Saved {camcorder.path}")

    def _stop(self) -> None:
        if self._rolling:
            self._rolling.stop()
        self._video = self._rolling = None
