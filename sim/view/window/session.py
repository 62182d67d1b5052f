"""The window's side of the simulation: its runs, their frames and the edits on their way."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sim.humans import RANDOM_HUMANS
from sim.live import LiveRunner, Report
from sim.record.output import free_name, writing
from sim.scene import Scene, change_scene, save_scene
from sim.view.render.frame import LEAST_FORCE_RANGE, Frame

_SPIKE = 0.3  # s, the longest
_RESCALING = 0.25  # s, the time constant with which the arrows change their scale


def has_random_human(scene: Scene) -> bool:
    return scene.human.kind in RANDOM_HUMANS and not scene.force


def _leaves_sensing_open(scene: Scene) -> bool:
    """It names none, has nothing of a wrist sensor, and has no push that would then differ."""
    wrist = scene.sensor or scene.force or scene.plant.force_noise or scene.plant.force_bias
    return not (scene.sensing.kind or wrist or scene.recording or scene.human.link)


class Session:
    """The runs of one window, one after another.

    Attributes:
        folders: of all runs so far; the last is being written.
        frame: the latest.
    """

    frame: Frame

    def __init__(self, runner: LiveRunner, out: Path, overwrite: bool) -> None:
        self.runner, self._out, self._overwrite = runner, out, overwrite
        self.folders: list[Path] = []
        self._pending: dict[str, Any] = {}
        self._human_waits = False  # whether `open` switched the human off

    @property
    def scene(self) -> Scene:
        """With the edits so far."""
        return self.frame.stage.scene

    def open(self, scene: Scene) -> None:
        """Begin a run of a new scene. Raises InputError, and then the last run goes on.

        A random human would fight the mouse, so it starts switched off, unless the scene repeats
        a recording. Where the scene leaves it open, the joints sense the push, so that every link
        can be dragged.
        """
        waits = has_random_human(scene) and scene.human.enabled and not scene.recording
        changes: dict[str, object] = {"human.enabled": False} if waits else {}
        changes |= {"sensing.kind": "joint_torque"} if _leaves_sensing_open(scene) else {}
        self._start(change_scene(scene, changes) if changes else scene)
        self._human_waits, self._own_sensing = waits, scene.sensing

    def _start(self, scene: Scene) -> None:
        folder = self._out
        if self.folders:
            folder = free_name(folder.resolve() if folder.name in ("", "..") else folder)
        self.runner.start(scene, folder, self._overwrite and not self.folders)
        self.folders.append(folder)
        self._first, self._speed, self._pending = scene, 0.0, {}
        report = self.runner.report()
        assert report.stage and report.history
        # Where nothing else happens, the first force will be the hand's.
        pushed = scene.recording or (
            scene.human.enabled and (scene.force or scene.human.kind != "none")
        )
        scripted = pushed or scene.path.kind != "hold"
        force_range = LEAST_FORCE_RANGE if scripted else scene.hand.max_force
        self._force_wanted = force_range
        self.frame = Frame(report.sample, report.stage, report.history, math.inf, force_range)

    def restart(self) -> None:
        """Start again with the edits kept, unless a recording is about to make them once more."""
        self._start(self._first if self._first.recording else self.scene)

    def request(self, changes: Mapping[str, Any]) -> None:
        """Ask for an edit. All those of one frame are made together, as each takes some time."""
        self._pending |= changes

    def commit(self) -> None:
        """Make the edits asked for. Raises InputError, and drops them, if they are not valid."""
        changes, self._pending = self._pending, {}
        if changes:
            self.runner.edit(changes)
            self.refresh(self._speed, 0.0)

    def refresh(self, speed: float, elapsed: float) -> None:
        """Set the speed (0 pauses), and fetch the frame that is `elapsed` real seconds on."""
        if speed != self._speed:
            self.runner.set_speed(speed)
            self._speed = speed
        report, last = self.runner.report(), self.frame
        self.frame = Frame(
            report.sample,
            report.stage or last.stage,
            last.history.followed_by(report.history) if report.history else last.history,
            report.least_clearance,
            self._force_range(report, elapsed),
            f"{report.rate:.2f}×" if speed else "paused",
            report.lagging,
        )

    def save(self) -> Path:
        """Write the scene as it is now into the run folder. Raises RunError."""
        path = free_name(self.folders[-1] / "edited.toml")
        scene = self.scene.model_copy(update={"recording": None, "sensing": self._own_sensing})
        if self._human_waits:  # or `run` would find nobody pushing, and call the scene safe
            scene = change_scene(scene, {"human.enabled": True})
        with writing(path):
            save_scene(scene, path)
        return path

    def _force_range(self, report: Report, elapsed: float) -> float:
        """It grows to the largest force so far, but for a barrier's spikes, and never jumps."""
        human, compensation, _ = self.frame.history.until(-1, _SPIKE).forces.T
        hand = self.scene.hand.max_force if report.sample.grip else 0.0
        largest = float(max(human.max(), compensation.min(), hand))
        if largest > 1.05 * self._force_wanted:
            self._force_wanted = largest
        gap = (self._force_wanted - self.frame.force_range) * math.exp(-elapsed / _RESCALING)
        return self._force_wanted - (gap if gap > 0.01 * self._force_wanted else 0.0)
