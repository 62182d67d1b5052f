"""The video flags of `run` and `replay`."""

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from typing_extensions import Self

from sim.cli.console import progress_bar, say
from sim.errors import InputError
from sim.record import Run, run_scene
from sim.record.output import claim_folder
from sim.scene import Scene, load_scene

if TYPE_CHECKING:
    from sim.view.video import VideoOptions


@dataclass(frozen=True)
class VideoExport:
    path: Path
    options: "VideoOptions"
    side_by_side: bool

    @classmethod
    def plan(
        cls,
        path: Path | None,
        size: str,
        fps: int | None,
        start: float,
        end: float | None,
        side_by_side: bool,
        overwrite: bool,
        scene: Scene,
        out: Path | None = None,
    ) -> Self | None:
        """Check the flags before any work is done. None if they ask for no video."""
        if path is None:
            if side_by_side or fps or start or end:
                raise InputError("--side-by-side, --fps, --from and --to need --video FILE.")
            return None
        from sim.view.video import VideoOptions, check_video

        if not (pixels := re.fullmatch(r"(\d{1,9})[xX×](\d{1,9})", size.strip())):
            raise InputError(f"--size {size}: expected WIDTHxHEIGHT, as in --size 1920x1080.")
        options = VideoOptions((int(pixels[1]), int(pixels[2])), fps, start, end)
        if start >= scene.duration:
            raise InputError(f"--from {start:g}: the run ends at {scene.duration:g} s.")
        if out and path.parent.resolve() == out.resolve():  # a video may go into the new folder
            claim_folder(out, overwrite)
        check_video(path, options, overwrite)
        return cls(path, options, side_by_side)

    def write(self, run: Run) -> None:
        from sim.view.video import write_video

        with tempfile.TemporaryDirectory() as scratch, progress_bar("Rendering") as progress:
            runs, labels = [run], []
            if self.side_by_side:
                safe = run.scene.safety.enabled
                run_scene(load_scene(run.folder, {"safety.enabled": not safe}), scratch)
                runs.insert(0 if safe else 1, Run(scratch))
                labels = ["Safety off", "Safety on"]
            write_video(runs, self.path, self.options, labels, progress)
        say(f"Video: {self.path}")
