"""Runs a grid of settings, and resumes where an interrupted sweep stopped."""

import json
import os
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import NamedTuple

from sim.errors import InputError
from sim.files import complete_lines
from sim.record import Summary
from sim.record.folder import summary_from
from sim.record.output import claim_folder, writing
from sim.scene import Scene, save_scene
from sim.scene.saving import write_whole
from sim.studies.grid import Grid, show
from sim.studies.outcome import Outcome, best_safe
from sim.studies.results import RESULTS, write_results
from sim.studies.runner import Runner

BEST = "best.toml"
_JOURNAL = "journal.jsonl"  # the grid's fingerprint, then a line for each finished run


class SweepResult(NamedTuple):
    outcomes: list[Outcome]
    best: tuple[int, Summary] | None
    resumed: int  # how many runs an earlier attempt had finished


def run_sweep(grid: Grid, out: Path, overwrite: bool, runner: Runner) -> SweepResult:
    earlier = None if overwrite else _read_journal(grid, out)
    claim_folder(out, overwrite or earlier is not None, [RESULTS, BEST, "heat_map.png"])
    done = dict(earlier or {})
    done |= {index: why for index, why in enumerate(grid.scenes) if isinstance(why, str)}
    todo = {n: s for n, s in enumerate(grid.scenes) if n not in done and isinstance(s, Scene)}
    with writing(out):
        write_whole(out / _JOURNAL, f"{grid.fingerprint}\n" + "".join(map(_line, done.items())))
    for index, outcome in runner.each(todo):
        done[index] = outcome
        with writing(out), (out / _JOURNAL).open("a", encoding="utf-8") as journal:
            journal.write(_line((index, outcome)))

    outcomes = [done[index] for index in range(len(grid))]
    settings = ({k: _plain(v) for k, v in grid.point(n).items()} for n in range(len(grid)))
    write_results(out / RESULTS, zip(settings, outcomes))
    best = best_safe(outcomes)
    if best and isinstance(scene := grid.scenes[best[0]], Scene):
        with writing(out):
            save_scene(scene, out / BEST)
    from sim.view.plots import draw_sweep  # after the runs, which should start at once

    axes = {key: [show(value) for value in values] for key, values in grid.axes.items()}
    summaries = [None if isinstance(outcome, str) else outcome for outcome in outcomes]
    draw_sweep(axes, summaries, best[0] if best else None, out)
    return SweepResult(outcomes, best, len(earlier or {}))


def sweep_folder(grid: Grid, first: Path) -> Path:
    """Of first, first-2, first-3…, the one that holds this sweep already, or else a new one."""
    folders = (first.with_name(f"{first.name}-{n}") if n > 1 else first for n in count(1))
    return next(f for f in folders if not os.path.lexists(f) or _read_journal(grid, f) is not None)


def _plain(value: object) -> object:
    return value if isinstance(value, int | float) else show(value)


def _line(entry: tuple[int, Outcome]) -> str:
    index, outcome = entry
    return json.dumps([index, outcome if isinstance(outcome, str) else asdict(outcome)]) + "\n"


def _read_journal(grid: Grid, out: Path) -> dict[int, Outcome] | None:
    """The finished runs, if `out` holds this very sweep. Failed ones are tried again."""
    try:
        lines = complete_lines(out / _JOURNAL)
        if next(lines, "").strip() != grid.fingerprint:
            return None
        entries = map(json.loads, lines)
        return {index: summary_from(data) for index, data in entries if isinstance(data, dict)}
    except (InputError, OSError, ValueError, TypeError, RecursionError):
        return None
