"""The verdict on one run."""

from pathlib import Path

from sim.cli.console import counted, millimetres, say
from sim.record import Summary

_MOST_STOPS = 5  # that are listed; summary.json has all
_TROUBLE = {
    "recovering": "returning from outside the safe set",
    "conflict": "with barriers in conflict",
    "braking": "braking after a failed solve",
    "fault": "braking on a measurement that was not finite",
    "overpowered": "giving way to a push that was stronger than the motors",
    "off_track": "braking after the arm had left its tube",
    "late": "braking after a long gap between control cycles",
    "stopped": "holding the arm in a stop",
}


def report(summary: Summary, folder: Path) -> None:
    say(*headline(summary))
    lines = _figures(summary) | _troubles(summary)
    if summary.measured:
        lines["recorded"] = f"{summary.duration:g} s; touches of people are not judged"
    else:
        lines["simulated"] = f"{summary.duration:g} s at {summary.realtime_factor:.1f}× real time"
    lines["results"] = str(folder)
    for name, value in lines.items():
        say(f"  {name:18} {value}")


def headline(summary: Summary) -> tuple[str, str]:
    """One line and its colour. It starts with "Safe" only if nothing at all went wrong."""
    words, color = _judgement(summary)
    partly = summary.tool_only and summary.min_clearance is not None
    if summary.pushed_too_hard:
        words += f" The push reached {summary.max_push_share:.0%} of the stated one, limits.push."
    if summary.unsensed_links:
        words += f" The wrist sensor did not feel the push on {', '.join(summary.unsensed_links)}."
    words += " Only the tool was measured." * partly
    return words + " This rests on the measured joints." * summary.measured, color


def _judgement(summary: Summary) -> tuple[str, str]:
    if summary.touched_too_fast:
        return f"UNSAFE: {_hardest_touch(summary)}.", "red"
    if summary.distance_broken:
        depth, between = min(
            (summary.min_clearance or 0.0, _nearest(summary)),
            (summary.min_self_clearance or 0.0, _pair(summary)),
        )
        return f"UNSAFE: a safe distance was broken by {millimetres(-depth)} mm, {between}.", "red"
    problems = [f"the {name.replace('_', ' ')} limit was broken" for name in summary.broken_limits]
    problems += [
        f"the controller spent {counted(steps, 'step')} {meaning}"
        for status, meaning in _TROUBLE.items()
        if status != "recovering" and (steps := summary.status_steps.get(status))
    ]
    if summary.oscillation_time:
        problems.append(f"the arm oscillated for {summary.oscillation_time:.2f} s")
    if summary.too_fast:
        problems.append(f"{summary.too_fast[0]} moved faster than was assumed")
    measured = summary.min_clearance is not None
    if problems:
        kept = "every safe distance was kept, but " if measured else ""
        return f"CAUTION: {kept}{', and '.join(problems)}.", "yellow"
    if summary.people:
        kept = "every safe distance was kept, and " if measured else ""
        return f"Safe: {kept}nobody was touched faster than is permitted.", "green"
    if not measured:
        return "Done. The scene has no walls or obstacles.", "reset"
    return "Safe: every safe distance was kept.", "green"


def _hardest_touch(summary: Summary) -> str:
    touch = max(summary.touches, key=lambda touch: touch.share)
    return (
        f"{touch.link} touched {touch.part} at {max(touch.speed, 0):.2f} m/s, where "
        f"{touch.permitted:.2f} is permitted ({'clamped ' * touch.clamped}{touch.region}), at "
        f"t = {touch.time:.3f} s"
    )


def _nearest(summary: Summary) -> str:
    return f"from {summary.min_clearance_link} to {summary.min_clearance_to}"


def _pair(summary: Summary) -> str:
    return "from " + " to ".join(summary.min_self_clearance_links or [])


def _figures(summary: Summary) -> dict[str, str]:
    lines = {}
    if summary.min_clearance is not None:
        place = ", ".join(f"{round(value, 3) + 0:.3f}" for value in summary.min_clearance_at or [])
        lines["least clearance"] = (
            f"{millimetres(summary.min_clearance)} mm {_nearest(summary)}, at "
            f"t = {summary.min_clearance_time:.3f} s with the tool at ({place}) m"
        )
    if summary.min_self_clearance is not None:
        lines["between links"] = f"{millimetres(summary.min_self_clearance)} mm {_pair(summary)}"
    if summary.people:
        lines["touches"] = str(len(summary.touches) or "none")
    if summary.touches:
        lines["hardest touch"] = _hardest_touch(summary)
    if summary.too_fast:
        lines["too fast"] = f"{', '.join(summary.too_fast)}; people.N.speed assumes more"
    lines["tracking error"] = f"{millimetres(summary.max_tracking_error)} mm at most"
    if summary.max_tube_share:
        lines["tube"] = f"{summary.max_tube_share:.0%} of it used at most"
    if summary.margin is not None:
        lines["margin"] = f"{millimetres(summary.margin)} mm"
    lines["peak torque"] = f"{summary.peak_torque:.1f} N·m"
    return lines


def _troubles(summary: Summary) -> dict[str, str]:
    lines = {"contact": counted(summary.contacts, "step")} if summary.contacts else {}
    for status, meaning in _TROUBLE.items():
        if steps := summary.status_steps.get(status):
            lines[status.replace("_", " ")] = f"{counted(steps, 'step')} {meaning}"
    for number, stop in enumerate(summary.stops[:_MOST_STOPS], start=1):
        lines[f"stop {number}"] = f"at t = {stop.time:.3f} s. {stop.cause}"
    if summary.overpowered_joint:
        weakest = f"{summary.overpowered_joint} could hold only {summary.overpowered_force:.0f} N"
        lines["weakest joint"] = weakest
    if summary.oscillation_time:
        lines["oscillation"] = (
            f"the force swung by up to {summary.peak_oscillation:.0f} N; more damping, less delay "
            "or admittance.adaptive = true helps"
        )
    for limit, steps in summary.broken_limits.items():
        lines[limit.replace("_", " ")] = f"beyond its limit in {counted(steps, 'step')}"
    return lines
