"""Writes a run folder as the run goes."""

import json
import os
import struct
import tempfile
from dataclasses import asdict
from pathlib import Path

import numpy as np

from sim.errors import InputError
from sim.humans.recording import HAND_HEADER, edit_line, hand_line
from sim.record import log
from sim.record.output import claim_folder, make_subfolder, move_contents, writing
from sim.record.source import Source
from sim.record.summary import Stop, Summary, Tally
from sim.sample import Sample
from sim.scene import Scene, save_scene
from sim.scene.confinement import LOG_FILE, SCENE_FILE, SUMMARY_FILE
from sim.scene.loading import map_files, named_files, scene_data
from sim.scene.saving import gather_files, write_whole
from sim.scene.tables import ForceFile, Recording

_HAND_FILE, _EDITS_FILE = "hand.csv", "edits.jsonl"
RUN_FILES = (SCENE_FILE, LOG_FILE, SUMMARY_FILE, _HAND_FILE, _EDITS_FILE, "path.png", "signals.png")


class Recorder:
    """Summarises the samples of `source`, and writes them to `folder` if there is one.

    After each `batch` of steps the folder is whole, so that a kill loses no more than that.
    """

    def __init__(
        self,
        source: Source,
        folder: Path | None = None,
        overwrite: bool = False,
        batch: int = 2000,
    ) -> None:
        self._source, self._stage = source, source.stage
        self._scene = scene = source.scene
        self._folder, self._batch = folder, batch
        self._tally = Tally(source)
        self._links = {name: index for index, name in enumerate(self.summary.links)}
        self._joints = {name: index for index, name in enumerate(self.summary.joints)}
        self._names = log.columns(len(source.arm.start), len(scene.people))
        varying = scene.planar, scene.involves_links, scene.human.link is not None
        self._kept = [log.kept(name, *varying) for name in self._names]
        self._pack, self._rows = struct.Struct(f"{len(self._names)}d").pack, bytearray()
        self._lines: dict[str, list[str]] = {_HAND_FILE: [], _EDITS_FILE: []}
        self._started: set[str] = set()
        self._cause = ""  # of the last sample
        if folder is not None:
            _refuse_inputs_inside(scene, folder)
            claim_folder(folder, overwrite, RUN_FILES)
            with writing(folder):
                self._scene = _copy_inputs(scene, folder).model_copy(update={"recording": None})
                save_scene(self._scene, folder / SCENE_FILE)

    @property
    def summary(self) -> Summary:
        """Of the steps up to the last batch."""
        return self._tally.summary

    def add(self, sample: Sample) -> None:
        """Record the sample that the source has just given."""
        if sample.edits:
            self._tally_rows()  # these belong to the stage before the edit
            self._stage = self._source.stage
            self._lines[_EDITS_FILE] += [edit_line(sample.time, each) for each in sample.edits]
        if sample.people:
            self._tally.add_people(sample.people)
        if sample.grip:
            self._lines[_HAND_FILE].append(hand_line(sample.time, sample.grip))
        cause = sample.cause
        stop, self._cause = self._note_stop(sample) if cause else -1, cause
        self._rows += self._pack(*log.row(sample, self._links, self._joints, stop))
        if self._source.steps % self._batch == 0:
            self._flush()

    def finish(self, wall_time: float, complete: bool = True) -> Summary:
        """Write the rest. `wall_time` [s] is how long the loop took."""
        self._tally_rows()
        self.summary.complete = complete
        self.summary.realtime_factor = self.summary.duration / max(wall_time, 1e-9)
        self._flush()
        return self.summary

    def _note_stop(self, sample: Sample) -> int:
        """Gives its index in the summary."""
        if sample.cause != self._cause:
            self.summary.stops.append(Stop(round(sample.time, 9), sample.cause))
        return len(self.summary.stops) - 1

    def _tally_rows(self) -> None:
        if not self._rows:
            return
        table, self._rows = np.frombuffer(self._rows).reshape(-1, len(self._names)), bytearray()
        self._tally.add(
            log.Log(self._names, table, self.summary.links, self.summary.joints), self._stage
        )
        if self._folder is not None:
            self._lines.setdefault(LOG_FILE, []).append(log.csv_lines(table[:, self._kept]))

    def _flush(self) -> None:
        self._tally_rows()
        pending, self._lines = self._lines, {name: [] for name in self._lines}
        if self._folder is None:
            return
        with writing(self._folder):
            for name, lines in pending.items():  # the inputs first, so they cover the log
                if lines:
                    self._append(self._folder / name, lines)
            self._save_scene(self._folder)
            write_whole(
                self._folder / SUMMARY_FILE, json.dumps(asdict(self.summary), indent=2) + "\n"
            )

    def _append(self, file: Path, lines: list[str]) -> None:
        if file.name not in self._started:
            self._started.add(file.name)
            header = ",".join(np.compress(self._kept, self._names)) + "\n"
            lines = [{LOG_FILE: header, _HAND_FILE: HAND_HEADER}.get(file.name, ""), *lines]
        with file.open("a", encoding="utf-8", newline="") as stream:
            stream.writelines(lines)

    def _save_scene(self, folder: Path) -> None:
        """The scene that repeats what has been recorded so far."""
        files = {"hand": _HAND_FILE, "edits": _EDITS_FILE}
        inputs = {k: str(folder.absolute() / n) for k, n in files.items() if n in self._started}
        update: dict[str, object] = {
            "recording": Recording.model_validate(inputs) if inputs else None
        }
        if self.summary.measured and self.summary.steps > 1:  # whose push is in its own log
            update["force"] = _logged_force(self._scene, folder.absolute() / LOG_FILE)
        if self.summary.steps not in (0, self._scene.steps):
            update["duration"] = self.summary.duration
        save_scene(self._scene.model_copy(update=update), folder / SCENE_FILE)


def _logged_force(scene: Scene, file: Path) -> ForceFile:
    columns = [f"force_{axis}" for axis in scene.axes]
    columns += [] if scene.planar else [f"torque_{axis}" for axis in scene.axes]
    return ForceFile(file=str(file), columns=tuple(columns), time_column="t", time_unit="s")


def claim_run_subfolder(scene: Scene, folder: Path) -> None:
    """Clear the place for a run of `scene` in a study's folder, which has been claimed."""
    _refuse_inputs_inside(scene, folder)
    with writing(folder):
        make_subfolder(folder)
    claim_folder(folder, True, RUN_FILES)


def _refuse_inputs_inside(scene: Scene, folder: Path) -> None:
    inside = os.path.realpath(folder)
    for file in map(Path, named_files(scene)):
        # The file may be a link into the folder, or be reached by a link that lies in it.
        places = [file, *(step.parent for step in (file, *file.parents) if step.is_symlink())]
        if any(Path(os.path.realpath(place)).is_relative_to(inside) for place in places):
            raise InputError(f"{folder} holds {file}, which this run reads. Choose another --out.")


def _copy_inputs(scene: Scene, folder: Path) -> Scene:
    """The scene that names copies of its files in `folder`.

    They are made in an empty folder and then moved, so that none is written through a link.
    """
    folder = folder.absolute()
    with tempfile.TemporaryDirectory(prefix=".inputs-", dir=folder) as name:
        scratch = folder / Path(name).name

        def moved(file: str) -> str:
            copied = Path(file).is_relative_to(scratch)
            return str(folder / Path(file).relative_to(scratch)) if copied else file

        gathered = gather_files(scene, scratch)
        move_contents(scratch, folder)
    data = map_files(scene_data(gathered), moved)
    data["robot"].pop("confined", None)  # a run folder's arm always is
    return Scene.model_validate(data)
