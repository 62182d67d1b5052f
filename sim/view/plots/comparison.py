"""The figures of `compare`."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator

from sim.record import Run
from sim.view.plots.panels import (
    draw_clearance,
    draw_damping,
    draw_grip,
    draw_stage,
    shade_oscillation,
)
from sim.view.plots.style import BLUE, MAX_POINTS, PURPLE, RED, figure, shared_legend

_METHODS = {
    "admittance": ("plain admittance", RED),
    "potential_field": ("potential field", PURPLE),
    "ecbf": ("ECBF-QP", BLUE),
}
_ADMITTANCES = {"light": RED, "heavy": PURPLE, "adaptive": BLUE}
_FORCE_TICKS = (-500, -150, -50, -15, -5, 0, 5, 15, 50, 150, 500)  # N
_MEASURES = {
    "min_clearance": ("Least clearance [mm]", 1e3),
    "rms_compensation": ("RMS added force [N]", 1.0),
    "rms_jerk": ("RMS jerk [m/s³]", 1.0),
    "max_tracking_error": ("Worst tracking error [mm]", 1e3),
}


def draw_comparison(runs: Mapping[tuple[str, str], Run], out: Path) -> None:
    """`runs` by method and tracker. The curves show the first tracker."""
    first = next(iter(runs))
    logs = {method: runs[method, first[1]].log(MAX_POINTS) for method in _METHODS}
    bars = {
        _METHODS[method][0] + f", {tracker.replace('_', ' ')}" * (len(runs) > len(logs)): _METHODS[
            method
        ][1]
        for method, tracker in runs
    }
    with figure(out / "comparison.png", (10.0, 6.4), pdf=True) as fig:
        rows = fig.add_gridspec(2, height_ratios=[3, 2])
        upper, lower = fig.add_subfigure(rows[0]), fig.add_subfigure(rows[1])
        panels = upper.subplot_mosaic("pc;pf", width_ratios=[2, 3])
        seen = np.vstack([log.vectors()[:, :2] for log in logs.values()])
        draw_stage(panels["p"], runs[first].stage_at(0.0), seen)
        for method, log in logs.items():
            label, color = _METHODS[method]
            panels["p"].plot(log["x"], log["y"], color=color, label=label)
            draw_clearance(panels["c"], log, color)
            panels["f"].plot(log["t"], np.linalg.norm(log.vectors("comp_"), axis=1), color=color)
        panels["c"].set_yscale("symlog", linthresh=1.0)
        panels["c"].yaxis.set_major_formatter("{x:g}")
        panels["f"].set(xlabel="time [s]", ylabel="added force [N]", xmargin=0)
        for panel, measure in zip(lower.subplots(1, len(_MEASURES), sharey=True), _MEASURES):
            title, scale = _MEASURES[measure]
            values = [scale * (getattr(run.summary, measure) or 0.0) for run in runs.values()]
            _draw_bars(panel, title, bars, values)
        shared_legend(fig, [panels["p"]])


def draw_admittances(runs: Mapping[str, Run], guiding: Mapping[str, float], out: Path) -> None:
    """`runs` by admittance, and for each the RMS force of relaxed `guiding` [N]."""
    logs = {name: run.log(MAX_POINTS) for name, run in runs.items()}
    axis = "xyz"[int(logs["heavy"].vectors("force_").std(axis=0).argmax())]  # of most guiding
    summaries = [run.summary for run in runs.values()]
    measures = {
        "RMS force, guiding [N]": list(guiding.values()),
        "RMS force, whole run [N]": [each.rms_force for each in summaries],
        "Time oscillating [s]": [each.oscillation_time for each in summaries],
        "Largest force swing [N]": [each.peak_oscillation for each in summaries],
    }
    with figure(out / "comparison.png", (10.0, 6.4), pdf=True) as fig:
        rows = fig.add_gridspec(2, height_ratios=[4, 1])
        upper, lower = fig.add_subfigure(rows[0]), fig.add_subfigure(rows[1])
        grip, force, damping = upper.subplots(3, sharex=True, height_ratios=[1, 3, 1.5])
        draw_grip(grip, logs["light"])
        for name, color in _ADMITTANCES.items():
            force.plot(
                logs[name]["t"], logs[name][f"force_{axis}"], color=color, linewidth=0.9, label=name
            )
            shade_oscillation(force, logs[name], color, f"{name} oscillates")
            draw_damping(damping, logs[name], color)
        force.set_yscale("asinh", linear_width=5.0)
        force.yaxis.set_major_locator(FixedLocator(_FORCE_TICKS))
        force.yaxis.set_major_formatter("{x:g}")
        force.minorticks_off()
        force.set(ylabel=f"human force, {axis} [N]", xmargin=0)
        damping.set_xlabel("time [s]")
        for panel, title in zip(lower.subplots(1, len(measures), sharey=True), measures):
            _draw_bars(panel, title, _ADMITTANCES, measures[title])
        shared_legend(fig, [force])


def _draw_bars(panel: Axes, title: str, colors: Mapping[str, str], values: list[float]) -> None:
    """One bar for each name in `colors`."""
    panel.barh(list(colors), values, color=list(colors.values()), height=0.7)
    for place, value in enumerate(values):
        panel.annotate(f"{value:.3g}", (max(value, 0), place), (3, -3), textcoords="offset points")
    low, high = min(*values, 0.0), max(*values, 0.0)
    panel.set(
        title=title, xlim=(low, high + (0.35 * (high - low) or 1.0)), ylim=(len(values) - 0.4, -0.6)
    )
