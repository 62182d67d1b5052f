"""A video's size, frame rate and time range, with their limits."""

import math
import tempfile
from dataclasses import dataclass
from pathlib import Path

from sim.errors import InputError

SMALLEST, LARGEST = 120, 4096  # px, on each side
MOST_FPS = 120
_MOST_GIF_FPS = 50  # browsers slow a faster one down
_DEFAULT_FPS = {".mp4": 30, ".gif": 20}


@dataclass(frozen=True)
class VideoOptions:
    """`size` is in pixels. `start` and `end` are simulated times [s]. Raises InputError."""

    size: tuple[int, int] = (1280, 720)
    fps: float | None = None
    start: float = 0.0
    end: float | None = None

    def __post_init__(self) -> None:
        sides = [isinstance(side, int) and SMALLEST <= side <= LARGEST for side in self.size]
        if sides != [True, True]:
            raise InputError(
                f"--size {'x'.join(map(str, self.size))}: a video's width and height must each be "
                f"from {SMALLEST} to {LARGEST} pixels."
            )
        if self.fps is not None and not 1 <= self.fps <= MOST_FPS:
            raise InputError(f"--fps {self.fps}: must be from 1 to {MOST_FPS}.")
        if not 0 <= self.start < math.inf:
            raise InputError(f"--from {self.start:g}: must be a time of 0 s or later.")
        if self.end is not None and not self.end > self.start:
            raise InputError(f"--to {self.end:g}: must be later than --from ({self.start:g} s).")

    def frame_rate(self, path: Path) -> float:
        """For the format that `path` names. Raises InputError if there is no such format."""
        kind = path.suffix.lower()
        if kind not in _DEFAULT_FPS:
            raise InputError(f"{path}: a video's name must end in {' or '.join(_DEFAULT_FPS)}.")
        if kind == ".gif" and (self.fps or 0) > _MOST_GIF_FPS:
            raise InputError(f"--fps {self.fps}: a GIF has at most {_MOST_GIF_FPS}. Use an .mp4.")
        return self.fps or _DEFAULT_FPS[kind]


def check_video(path: Path, options: VideoOptions, overwrite: bool) -> None:
    """Raise InputError unless such a video can be written there. Nothing is left on disk."""
    options.frame_rate(path)
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Choose another name for the video.")
        if path.exists() and not overwrite:
            raise InputError(f"{path} exists. Choose another name, or pass --overwrite.")
        nearest = next(folder for folder in path.absolute().parents if folder.exists())
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise InputError(f"{path}: cannot write the video there ({error.strerror}).") from None
