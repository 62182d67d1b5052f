"""results.csv: one row a run."""

import csv
import io
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from sim.record.output import writing
from sim.scene.saving import write_whole
from sim.studies.outcome import Outcome

RESULTS = "results.csv"
# Where the comma is the decimal mark, a spreadsheet also starts a cell after each semicolon.
_FORMULA = re.compile(r'(?:^|(?<=;))(?=[ "]*[-=+@－＝＋＠])')
_FIGURES = (
    "min_clearance",
    "min_self_clearance",
    "rms_compensation",
    "peak_compensation",
    "rms_jerk",
    "rms_torque_change",
    "max_tracking_error",
    "max_tool_speed",
    "peak_torque",
    "contacts",
    "fallback_steps",
    "realtime_factor",
    "conflict_steps",
    "margin",
    "max_tube_share",
    "rms_command_change",
    "min_clearance_link",
    "rms_force",
    "oscillation_time",
    "peak_oscillation",
    "peak_damping",
    "max_contact_share",
)


def write_results(path: Path, runs: Iterable[tuple[Mapping[str, Any], Outcome]]) -> None:
    """Each run is what set it apart from the others, and its outcome."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for number, (setting, outcome) in enumerate(runs):
        if number == 0:
            writer.writerow(
                map(_cell, [*setting, "safe", "violations", *_FIGURES, "stop", "error"])
            )
        if isinstance(outcome, str):
            values: list[Any] = [False, "", *[None] * len(_FIGURES), "", outcome]
        else:
            figures = [getattr(outcome, name) for name in _FIGURES]
            stop = outcome.stops[0].cause if outcome.stops else ""
            values = [outcome.safe, " ".join(outcome.violations), *figures, stop, ""]
        writer.writerow(map(_cell, [*setting.values(), *values]))
    with writing(path):
        write_whole(path, text.getvalue())


def _cell(value: Any) -> Any:
    """Text that a spreadsheet would take for a formula gets an apostrophe, and so stays text.

    Line ends, tabs and other characters that do not print are spelt out, as in \\r.
    """
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return _FORMULA.sub("'", "".join(c if c.isprintable() else ascii(c)[1:-1] for c in value))
    return value
