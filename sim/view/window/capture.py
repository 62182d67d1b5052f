"""Screenshots and videos of the window."""

from collections.abc import Callable
from pathlib import Path

import pygame

from sim.errors import RunError
from sim.record.output import free_name
from sim.view.video.encoder import BackgroundEncoder


class Capture:
    """Saves under free names, and tells how it went through `notify`."""

    def __init__(self, notify: Callable[[str], object]) -> None:
        self._notify = notify
        self._screenshot: Path | None = None
        self._video: Path | None = None
        self._recording: BackgroundEncoder | None = None
        self._unfinished: list[BackgroundEncoder] = []

    @property
    def recorded(self) -> float | None:
        """The length of the video being recorded [s], if there is one."""
        return self._recording.duration if self._recording else None

    def screenshot(self, folder: Path) -> None:
        self._screenshot = free_name(folder / "screenshot.png")

    def toggle_video(self, folder: Path) -> None:
        if self._video:
            self._stop()
        elif self._unfinished:  # its name is not taken yet
            self._notify("The last video is still being written")
        else:
            self._video = free_name(folder / "video.mp4")

    def take(self, surface: pygame.Surface, elapsed: float) -> None:
        """Offer each frame, with the simulated time since the last [s]."""
        if path := self._screenshot:
            self._screenshot = None
            try:
                pygame.image.save(surface, path)
                self._notify(f"Saved {path}")
            except (pygame.error, OSError) as error:
                self._notify(f"Cannot save {path}: {error}")
        if self._video and not self._recording:
            self._recording, elapsed = BackgroundEncoder(self._video, surface.size), 0.0
            self._unfinished.append(self._recording)
        if self._recording:
            self._recording.add(surface, elapsed)
        if self._unfinished and self._unfinished[0].done.done():
            try:
                self.close()
            except RunError as error:
                self._notify(str(error))

    def close(self) -> None:
        """Stop any video, and wait for its file. Raises RunError."""
        self._stop()
        while self._unfinished:
            encoder = self._unfinished.pop()
            encoder.done.result()
            self._notify(f"Saved {encoder.path}")

    def _stop(self) -> None:
        if self._recording:
            self._recording.stop()
        self._video = self._recording = None
