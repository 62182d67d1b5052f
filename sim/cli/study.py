"""The commands for many runs: paper, compare, stress and sweep."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from sim.cli import options as o

if TYPE_CHECKING:
    from sim.record import Summary
    from sim.scene import Scene


def paper(out: o.Out = None, overwrite: o.Overwrite = False, workers: o.Workers = None) -> None:
    """Run the paper's six scenes and redraw its three figures."""
    from sim.cli.console import millimetres, progress_bar, say, table
    from sim.record.output import default_folder
    from sim.studies.paper import run_paper
    from sim.studies.runner import Runner

    out = out or default_folder("paper")
    with progress_bar("Simulating") as progress:
        summaries = run_paper(out, overwrite, Runner(workers, progress=progress))
    table(
        ["scene", "clearance [mm]", "tracking [mm]", "peak torque [N·m]", "verdict"],
        [
            [
                name,
                millimetres(summary.min_clearance),
                millimetres(summary.max_tracking_error),
                f"{summary.peak_torque:.1f}",
                _verdict(summary),
            ]
            for name, summary in summaries.items()
        ],
    )
    say(f"Figures, as PNG and PDF, and run folders: {out}")


def compare(
    scene: o.SceneName,
    of: Annotated[
        Literal["safety", "admittance", "people"] | None,
        typer.Option(help="What to compare. By default people if any, or admittance for a grip."),
    ] = None,
    out: o.Out = None,
    settings: o.Settings = None,
    overwrite: o.Overwrite = False,
    workers: o.Workers = None,
) -> None:
    """Compare the ECBF-QP and the trackers with their rivals, or three admittances under a grip.

    The rivals are plain admittance, a tuned potential field, and a computed-torque PD. The
    admittances are light, heavy and adaptive. For people it compares the rules that protect them.
    """
    from sim.cli.console import say
    from sim.cli.single import load, set_up
    from sim.record.output import default_folder
    from sim.scene.tables import GRIPS

    loaded, out = load(scene, o.overrides(settings)), out or default_folder(scene, "-compare")
    set_up(loaded).close()
    usual = "people" if loaded.people else "admittance" if loaded.human.kind in GRIPS else "safety"
    ways = {"safety": _compare_safety, "admittance": _compare_admittances, "people": _compare_rules}
    ways[of or usual](loaded, out, overwrite, workers)
    say(f"Results: {out}")


def _compare_safety(scene: "Scene", out: Path, overwrite: bool, workers: int | None) -> None:
    from sim.cli.console import millimetres, progress_bar, say, table
    from sim.studies.compare import run_compare
    from sim.studies.runner import Runner

    with progress_bar("Simulating") as progress:
        summaries, field = run_compare(scene, out, overwrite, Runner(workers, progress=progress))
    table(
        [
            "method",
            "tracker",
            "clearance [mm]",
            "RMS added force [N]",
            "RMS jerk [m/s³]",
            "tracking [mm]",
            "verdict",
        ],
        [
            [
                *names,
                millimetres(summary.min_clearance),
                f"{summary.rms_compensation:.2f}",
                f"{summary.rms_jerk:.2f}",
                millimetres(summary.max_tracking_error),
                _verdict(summary),
            ]
            for names, summary in summaries.items()
        ],
        text_columns=2,
    )
    say("The field was tuned to " + ", ".join(f"{k} = {v:g}" for k, v in field.items()) + ".")


def _compare_admittances(scene: "Scene", out: Path, overwrite: bool, workers: int | None) -> None:
    from sim.cli.console import millimetres, progress_bar, say, table
    from sim.studies.admittances import run_admittances
    from sim.studies.runner import Runner

    with progress_bar("Simulating") as progress:
        trials = run_admittances(scene, out, overwrite, Runner(workers, progress=progress))
    heads = ["damping [N·s/m]", "guiding [N]", "effort [N]", "oscillation [s]", "swing [N]"]
    table(
        ["admittance", *heads, "clearance [mm]", "verdict"],
        [
            [
                name,
                f"{summary.peak_damping:.0f}",
                f"{guiding_force:.2f}",
                f"{summary.rms_force:.2f}",
                f"{summary.oscillation_time:.2f}",
                f"{summary.peak_oscillation:.0f}",
                millimetres(summary.min_clearance),
                _verdict(summary),
            ]
            for name, (summary, guiding_force) in trials.items()
        ],
    )
    say("Effort is the run's RMS force, and guiding is the same until the grip first stiffens.")
    say("Damping and swing are the largest in the run.")


def _compare_rules(scene: "Scene", out: Path, overwrite: bool, workers: int | None) -> None:
    from sim.cli.console import progress_bar, say, table
    from sim.studies.rules import run_rules
    from sim.studies.runner import Runner

    with progress_bar("Simulating") as progress:
        trials, slow = run_rules(scene, out, overwrite, Runner(workers, progress=progress))
    table(
        ["rule", "path", "on time", "touches", "hardest touch", "verdict"],
        [
            [
                rule.replace("_", " "),
                f"{path:.0%}",
                f"{on_time:.0%}",
                str(len(summary.touches)),
                f"{summary.max_contact_share:.0%}",
                _verdict(summary),
            ]
            for rule, (summary, path, on_time) in trials.items()
        ],
    )
    say("Path is the tool's, and on time its velocity at each moment, against the unprotected run.")
    say(f"A touch is a share of its permitted speed. Slow is {slow:g} m/s, which a face permits.")


def stress(
    scene: o.SceneName,
    runs: Annotated[int, typer.Option(min=1, max=100_000, metavar="N", help="How many.")] = 40,
    seed: Annotated[int, typer.Option(min=0, max=10**12, metavar="N", help="Of the humans.")] = 0,
    out: o.Out = None,
    settings: o.Settings = None,
    overwrite: o.Overwrite = False,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
) -> None:
    """Look for violations with rough, seeded humans.

    They push with up to the scene's stress.force, for stress.duration a run. The scene's people
    reach in at the worst moments.
    """
    from sim.cli.console import counted, progress_bar, say, some
    from sim.cli.single import load, set_up
    from sim.cli.verdict import report
    from sim.record.output import default_folder
    from sim.studies.runner import Runner
    from sim.studies.stress import WORST, run_stress

    changes = o.overrides(settings)
    if "duration" in changes:
        changes.setdefault("stress.duration", changes["duration"])
    loaded, out = load(scene, changes), out or default_folder(scene, "-stress")
    set_up(loaded).close()
    with progress_bar("Pushing") as progress:
        runner = Runner(workers, scheduler, progress)
        found, worst = run_stress(loaded, runs, seed, out, overwrite, runner)
    say(
        f"{found.violations} of {counted(found.runs, 'run')} of {loaded.stress.duration:g} s, "
        f"with up to {loaded.stress.force:g} N, had a violation, and {found.conflicts} had a "
        "conflict.",
        "red" if found.violations else "green" if worst.safe else "yellow",
    )
    for name, count in found.broken.items():
        say(f"  {name.replace('_', ' ')}: {counted(count, 'run')}")
    if found.never_approached:
        say(
            f"Not tested, as no run came near: {some(found.never_approached)}. If the arm can get "
            "there, raise stress.force or stress.duration, or start nearer.",
            "yellow",
        )
    if loaded.people:
        say(
            f"Of {found.touches} touches {found.touches_too_fast} were too fast, and the hardest "
            f"had {found.max_contact_share:.0%} of its permitted speed."
        )
    say(f"The worst case was run {found.worst_run} ({found.worst_human}):")
    report(worst, out / WORST)
    if found.violations:
        raise typer.Exit(o.UNSAFE)


def sweep(
    scene: o.SceneName,
    vary: Annotated[
        list[str],
        typer.Option(metavar="KEY=V1,V2,...", help="One axis of the grid. May be repeated."),
    ],
    out: o.Out = None,
    settings: o.Settings = None,
    overwrite: o.Overwrite = False,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
) -> None:
    """Run a grid of settings and name the best safe one. Run it again to resume."""
    from sim.cli.console import counted, millimetres, progress_bar, say, warn
    from sim.studies.grid import Grid, show
    from sim.studies.runner import Runner
    from sim.studies.sweep import BEST, run_sweep, sweep_folder

    grid = Grid.parse(scene, o.overrides(settings), vary)
    out = out or sweep_folder(grid, Path("runs") / f"{Path(scene).resolve().stem}-sweep")
    with progress_bar("Sweeping") as progress:
        result = run_sweep(grid, out, overwrite, Runner(workers, scheduler, progress))
    failures = [outcome for outcome in result.outcomes if isinstance(outcome, str)]
    say(
        counted(len(grid), "run")
        + (f", {result.resumed} of them from before." if result.resumed else ".")
    )
    if failures:
        warn(f"{len(failures)} failed; results.csv says why. The first: {failures[0]}")
    summaries = [outcome for outcome in result.outcomes if not isinstance(outcome, str)]
    violations = sum(bool(summary.violations) for summary in summaries)
    conflicts = sum(bool(summary.conflict_steps) for summary in summaries)
    say(f"{violations} had a violation, and {conflicts} had a conflict.")
    if result.best is None:
        say("No setting was safe.", "red")
    else:
        index, summary = result.best
        setting = ", ".join(f"{key} = {show(value)}" for key, value in grid.point(index).items())
        say(f"Best safe setting: {setting}", "green")
        say(
            f"  clearance {millimetres(summary.min_clearance)} mm, RMS added force "
            f"{summary.rms_compensation:.2f} N; saved as {out / BEST}"
        )
    say(f"Results: {out}")


def _verdict(summary: "Summary") -> str:
    """The headline of a single run, cut down for a table."""
    if summary.distance_broken or summary.touched_too_fast:
        return "UNSAFE"
    if summary.safe:
        return "safe"
    if summary.stops and not summary.violations:
        return "CAUTION: stopped"
    if summary.too_fast and not summary.violations:
        return "CAUTION: person too fast"
    if summary.oscillation_time and not summary.violations:
        return "CAUTION: oscillation"
    reason = "limit" if summary.violations else "conflict" if summary.conflict_steps else "braking"
    return f"CAUTION: {reason}"
