"""Looks for violations with rough humans."""

import json
import math
from collections import Counter
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from sim.assembly import Stage
from sim.record import Run, Summary, run_scene
from sim.record.output import claim_folder, writing
from sim.record.recorder import claim_run_subfolder
from sim.record.summary import VERSION
from sim.scene import Scene, change_scene
from sim.scene.saving import write_whole
from sim.scene.tables import GRIPS, ROUGH_HUMANS
from sim.studies.results import RESULTS, write_results
from sim.studies.runner import Runner
from sim.view.plots import draw_run

WORST = "worst"
_SEEDS_APART = 1_000_000  # more than there can be runs, so that two seeds share none


@dataclass(frozen=True)
class Findings:
    runs: int
    violations: int  # runs that broke a safe distance or a limit
    broken: dict[str, int]  # those runs, by what they broke
    min_clearance: float | None
    fallback_steps: int
    worst_run: int
    worst_human: str
    conflicts: int  # runs in which barriers were in conflict, or the motors were overpowered
    conflict_steps: int
    never_approached: list[str]  # the walls and obstacles that no run came near
    touches: int
    touches_too_fast: int
    max_contact_share: float
    version: int = VERSION


def rough_scene(scene: Scene, seed: int, run: int) -> Scene:
    """The scene with the rough human, and the noise, of one run. A grip becomes a random one."""
    human = {"kind": _human(scene, run), "peak": scene.stress.force, "enabled": True}
    changes = {"human": human, "duration": scene.stress.duration, "seed": seed * _SEEDS_APART + run}
    changes |= {"force": False, "recording": False, "people": _intruders(scene)}
    return change_scene(scene, changes)


def _human(scene: Scene, run: int) -> str:
    """They take turns. On a whole arm `weak_spot` finds the most, so it has every third."""
    if scene.human.kind in GRIPS and not scene.people:
        return "random_grip"
    kinds = list(ROUGH_HUMANS)
    if scene.safety.protect == "arm":
        if run % 3 == 2:
            return "weak_spot"
        kinds.remove("weak_spot")
        run -= run // 3
    return kinds[run % len(kinds)]


def _intruders(scene: Scene) -> list[dict[str, object]]:
    """The scene's people, of whom all but the guides now reach in at the worst moments. If all
    are guides, somebody joins them."""
    own_motion = {"motion", "file", "target", "start", "unit", "up", "subject"}
    people = [
        person.model_dump(exclude_none=True, exclude=own_motion)
        | {"motion": "guide" if person.motion == "guide" else "intrude"}
        for person in scene.people
    ]
    if people and all(person["motion"] == "guide" for person in people):
        people.append({"motion": "intrude", "enforce": scene.people[0].enforce})
    return people


def run_stress(
    scene: Scene, runs: int, seed: int, out: Path, overwrite: bool, runner: Runner
) -> tuple[Findings, Summary]:
    """Also gives the summary of the worst run, which is saved as a run folder."""
    scenes = {run: rough_scene(scene, seed, run) for run in range(runs)}
    claim_folder(out, overwrite, [RESULTS, "summary.json"])
    claim_run_subfolder(scenes[0], out / WORST)
    summaries = runner.summaries(scenes)
    worst = min(summaries, key=lambda run: _safety(summaries[run]))
    clearances = [s.min_clearance for s in summaries.values() if s.min_clearance is not None]
    approached = {name for summary in summaries.values() for name in summary.approached}
    shares = [touch.share for summary in summaries.values() for touch in summary.touches]
    findings = Findings(
        runs,
        sum(bool(summary.violations) for summary in summaries.values()),
        dict(Counter(name for summary in summaries.values() for name in summary.violations)),
        min(clearances, default=None),
        sum(summary.fallback_steps for summary in summaries.values()),
        worst,
        scenes[worst].human.kind,
        sum(bool(summary.conflict_steps) for summary in summaries.values()),
        sum(summary.conflict_steps for summary in summaries.values()),
        [each.name for each in Stage.of(scene).boundaries if each.name not in approached],
        len(shares),
        sum(share > 1 for share in shares),
        max(shares, default=0.0),
    )
    settings = (
        {"run": n, "human": each.human.kind, "seed": each.seed} for n, each in scenes.items()
    )
    write_results(out / RESULTS, zip(settings, summaries.values()))
    with writing(out):
        write_whole(out / "summary.json", json.dumps(asdict(findings), indent=2) + "\n")
    summary = run_scene(scenes[worst], out / WORST, overwrite=True)
    draw_run(Run(out / WORST))
    return findings, summary


def _safety(summary: Summary) -> tuple[bool, bool, bool, float, float]:
    """Least for the worst run."""
    clearances = (summary.min_clearance, summary.min_self_clearance)
    least = min((value for value in clearances if value is not None), default=math.inf)
    untroubled = replace(summary, oscillation_time=0.0).safe  # an adversary's steering can ring
    unsafe = summary.distance_broken or summary.touched_too_fast
    return not unsafe, not summary.violations, untroubled, -summary.max_contact_share, least
