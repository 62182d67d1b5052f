"""A sweep's grid of settings."""

import hashlib
import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from typing_extensions import Self

from controllers import PushsafeError
from sim.assembly.automatic import choose_scene
from sim.errors import InputError
from sim.forces import bag_files
from sim.scene import Scene, load_scene
from sim.scene.keys import Data, parse_value, split_assignment
from sim.scene.library import is_arm_file
from sim.scene.loading import make_scene, named_files, scene_data

MAX_RUNS = 20_000


@dataclass(frozen=True)
class Grid:
    """Every combination of the values of `axes`, the last axis changing fastest."""

    source: str
    overrides: Data
    axes: dict[str, list[Any]]
    _chosen: dict[str, Data] = field(default_factory=dict, repr=False, compare=False)

    @classmethod
    def parse(cls, source: str, overrides: Data, vary: Sequence[str]) -> Self:
        axes: dict[str, list[Any]] = {}
        for text in vary:
            key, values = split_assignment(text, "--vary")
            if key in axes:
                raise InputError(f"--vary {key} is given twice. List all its values in one.")
            axes[key] = [parse_value(value) for value in _split(values, text)]
        grid = cls(source, overrides, axes)
        if len(grid) > MAX_RUNS:
            raise InputError(
                f"--vary: {len(grid):,} runs, and the limit is {MAX_RUNS:,}. Vary less."
            )
        if all(isinstance(scene, str) for scene in grid.scenes):
            raise InputError(str(grid.scenes[0]).replace("--set:", "--vary or --set:"))
        return grid

    def __len__(self) -> int:
        return math.prod(map(len, self.axes.values()))

    def point(self, index: int) -> Data:
        place = np.unravel_index(index, [len(values) for values in self.axes.values()])
        return {key: values[at] for (key, values), at in zip(self.axes.items(), place)}

    @cached_property
    def scenes(self) -> list[Scene | str]:
        """The scene at each point, or why there is none."""
        return [self._scene(index) for index in range(len(self))]

    @cached_property
    def fingerprint(self) -> str:
        """Differs if any scene does, or any file that one names."""
        scenes = [scene for scene in self.scenes if isinstance(scene, Scene)]
        digest = hashlib.sha256(repr(self.axes).encode())
        for scene in scenes:
            digest.update(json.dumps(scene_data(scene)).encode())
        for path in sorted({Path(name) for scene in scenes for name in named_files(scene)}):
            for member in _members(path):
                with member.open("rb") as file:
                    while block := file.read(1 << 20):
                        digest.update(block)
        return digest.hexdigest()

    def _scene(self, index: int) -> Scene | str:
        try:
            point = self.point(index)
            if is_arm_file(self.source):
                return make_scene(self._choices(point), self.overrides | point)
            return load_scene(self.source, self.overrides | point)
        except PushsafeError as error:
            return str(error)

    def _choices(self, point: Data) -> Data:
        """An arm's scene is chosen anew only for another robot, so that all else stays equal."""
        robot = {key: value for key, value in point.items() if key.split(".")[0] == "robot"}
        if repr(robot) not in self._chosen:
            self._chosen[repr(robot)] = choose_scene(self.source, self.overrides | robot)
        return self._chosen[repr(robot)]


def show(value: Any) -> str:
    """A value as it would be typed."""
    return value if isinstance(value, str) else json.dumps(value, default=str)


def _members(path: Path) -> list[Path]:
    """The files that are read for `path`: itself, or those of a ROS 2 bag."""
    try:
        return bag_files(path) or ([path] if path.is_file() else [])
    except InputError:  # each run reports it
        return []


def _split(text: str, whole: str) -> list[str]:
    """At the commas outside brackets and quotes."""
    values, depth, quote = [""], 0, ""
    for character in text:
        if quote or character in "\"'":
            quote = "" if character == quote else quote or character
        else:
            depth += (character in "[{") - (character in "]}")
        if character == "," and not depth and not quote:
            values.append("")
        else:
            values[-1] += character
    if not all(map(str.strip, values)):
        raise InputError(f"--vary {whole}: a value is missing between or after the commas.")
    return values
