"""Streams frames to ffmpeg, directly or from a background thread."""

import math
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path
from queue import SimpleQueue

import imageio_ffmpeg
import pygame
from typing_extensions import Self

from sim.errors import RunError
from sim.view.render import palette

_RAW = "bgr0" if sys.byteorder == "little" else "0rgb"
_MASKS = (0xFF0000, 0xFF00, 0xFF, 0)
# yuv420p needs even sides, and players guess the colours of an untagged video.
_MP4 = (
    "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white,scale=out_color_matrix=bt709,format=yuv420p "
    "-colorspace bt709 -color_primaries bt709 -color_trc bt709 "
    "-c:v libx264 -crf 18 -movflags +faststart"
)
# A GIF's palette depends on all its frames, which wait on disk rather than in memory.
_GIF_FRAMES = (
    "-c:v libx264rgb -qp 0 -preset ultrafast frames.nut "
    "-vf palettegen=max_colors=128 -update 1 palette.png"
)
_GIF = "-i frames.nut -i palette.png -lavfi paletteuse=dither=none:diff_mode=rectangle video.gif"
FPS = 30
_QUEUE_LENGTH = 12  # frames; past it some are skipped and others repeated, so that nobody waits


def new_frame(size: tuple[int, int]) -> pygame.Surface:
    """A surface whose bytes the encoder takes as they are."""
    return pygame.Surface(size, 0, 32, _MASKS)


class Encoder:
    """A video file in the making. It appears, whole, when the `with` block ends without error.

    ffmpeg works in a scratch folder under fixed names, so it never has a user's name to interpret.
    A `fast` encoder takes as little of the processor as it can. Raises RunError.
    """

    def __init__(self, path: Path, size: tuple[int, int], fps: float, fast: bool = False):
        self._path, self._is_gif = path, path.suffix.lower() == ".gif"
        source = f"-f rawvideo -pix_fmt {_RAW} -s {size[0]}x{size[1]} -framerate {fps} -i -"
        effort = "-preset ultrafast -threads 1" if fast else "-preset veryfast"
        target = _GIF_FRAMES if self._is_gif else f"{_MP4} {effort} video.mp4"
        self._cleanup = ExitStack()
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            scratch = tempfile.TemporaryDirectory(prefix=".video-", dir=path.absolute().parent)
            self._scratch = Path(self._cleanup.enter_context(scratch))
            self._process = self._launch(f"{source} {target}")
        except (OSError, RuntimeError) as error:
            self._cleanup.close()
            raise self._failure(str(error)) from None

    def add(self, frame: pygame.Surface) -> None:
        """`frame` must come from `new_frame`."""
        assert self._process.stdin
        try:
            self._process.stdin.write(frame.get_buffer().raw)
        except OSError:
            self._await(self._process)
            raise self._failure("ffmpeg stopped early") from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        with self._cleanup:
            if kind is None:
                self._finish()

    def _finish(self) -> None:
        self._await(self._process)
        try:
            if self._is_gif:
                self._await(self._launch(_GIF))
            (self._scratch / f"video{self._path.suffix.lower()}").replace(self._path)
        except OSError as error:
            raise self._failure(error.strerror or str(error)) from None

    def _launch(self, arguments: str) -> subprocess.Popen[bytes]:
        program = imageio_ffmpeg.get_ffmpeg_exe()
        program = str(Path(program).absolute()) if Path(program).is_file() else program
        with (self._scratch / "errors.txt").open("wb") as errors:
            process = subprocess.Popen(
                [program, "-loglevel", "error", *arguments.split()],
                cwd=self._scratch,
                stdin=subprocess.PIPE,
                stdout=errors,
                stderr=errors,
                start_new_session=True,  # Ctrl-C is ours to act on
            )
        self._cleanup.callback(_wait_for, process)
        self._cleanup.callback(process.kill)
        return process

    def _await(self, process: subprocess.Popen[bytes]) -> None:
        if status := _wait_for(process):
            said = (self._scratch / "errors.txt").read_text(errors="replace").strip().splitlines()
            raise self._failure(said[0] if said else f"ffmpeg ended with status {status}")

    def _failure(self, reason: str) -> RunError:
        return RunError(
            f"{self._path}: the video encoder failed ({reason}). The run's log is kept, so "
            "`replay DIR --video FILE` can try again."
        )


def _wait_for(process: subprocess.Popen[bytes]) -> int:
    assert process.stdin
    with suppress(OSError):
        process.stdin.close()
    return process.wait()


class BackgroundEncoder:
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
        """`surface` is the frame `elapsed` simulated seconds after the one before."""
        self.duration += elapsed
        if self._frames_due and self._queue.qsize() < _QUEUE_LENGTH:
            self._enqueue(self._copy(surface))

    def stop(self) -> None:
        """The file is there once `done` is."""
        if self._frames_due and self._last:
            self._enqueue(self._last)
        self._queue.put(None)

    @property
    def _frames_due(self) -> int:
        return math.floor(self.duration * FPS) + 1 - self._frames

    def _enqueue(self, frame: pygame.Surface) -> None:
        self._queue.put((frame, self._frames_due))
        self._frames, self._last = self._frames + self._frames_due, frame

    def _copy(self, surface: pygame.Surface) -> pygame.Surface:
        frame = new_frame(self._size)
        fitted = surface.get_rect().fit(frame.get_rect())
        if surface.size != self._size:  # the window was resized
            frame.fill(palette.WHITE)
            surface = pygame.transform.smoothscale(surface, fitted.size)
        frame.blit(surface, fitted)
        return frame

    def _encode(self) -> None:
        with Encoder(self.path, self._size, FPS, fast=True) as encoder:
            for frame, count in iter(self._queue.get, None):
                for _ in range(count):
                    encoder.add(frame)
