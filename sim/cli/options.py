"""The arguments and flags that commands share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

UNSAFE = 3  # exit status


def _text(flag: str, metavar: str, help: str) -> Any:
    return Option(flag, metavar=metavar, help=help, show_default=False)


SceneName = Annotated[
    str,
    Argument(
        metavar="SCENE", help="A built-in name, a TOML file, a run folder, or a URDF or xacro file."
    ),
]
Out = Annotated[Path | None, _text("--out", "DIR", "Where to write; by default under runs/.")]
Overwrite = Annotated[bool, Option("--overwrite", help="Replace earlier results there.")]
Settings = Annotated[
    list[str] | None, _text("--set", "KEY=VALUE", "Override a scene key. May be repeated.")
]
Workers = Annotated[
    int | None, Option(min=1, max=256, metavar="N", help="Processes; by default one a core.")
]
Scheduler = Annotated[str | None, _text("--scheduler", "ADDRESS", "Use this Dask cluster.")]

Video = Annotated[Path | None, _text("--video", "FILE", "Write a video: .mp4 or .gif.")]
Size = Annotated[str, Option(metavar="WxH", help="Video: its size in pixels.")]
Fps = Annotated[int | None, _text("--fps", "N", "Video: frames a second.")]
From = Annotated[float, _text("--from", "S", "Video: start at this simulated time.")]
To = Annotated[float | None, _text("--to", "S", "Video: end at this simulated time.")]
SideBySide = Annotated[
    bool, Option("--side-by-side", help="Video: the same push with safety off and on.")
]

# These become keys of the scene's [force] table, which checks them.
Force = Annotated[
    Path | None,
    _text("--force", "FILE", "Replay a recorded force: a table, workbook, array or bag."),
]
Columns = Annotated[str | None, _text("--columns", "A,B,C", "Force: the columns of fx, fy, fz.")]
TimeColumn = Annotated[str | None, _text("--time-column", "NAME", "Force: the time column.")]
Topic = Annotated[str | None, _text("--topic", "NAME", "Force: a topic, sheet or variable.")]
TimeUnit = Annotated[str | None, _text("--time-unit", "UNIT", "Force: s, ms, us or ns.")]
ForceUnit = Annotated[str | None, _text("--force-unit", "UNIT", "Force: N, lbf and so on.")]
TorqueUnit = Annotated[str | None, _text("--torque-unit", "UNIT", "Force: Nm and so on.")]
Axes = Annotated[str | None, _text("--axes", "y,-x,z", "Force: map and flip its axes.")]
Scale = Annotated[str | None, _text("--scale", "X", "Force: multiply it.")]
Rate = Annotated[str | None, _text("--rate", "HZ", "Force: the rate, if it has no times.")]
Start = Annotated[str | None, _text("--force-start", "S", "Force: cut what comes before.")]
End = Annotated[str | None, _text("--force-end", "S", "Force: cut what comes after.")]
Tare = Annotated[str | None, _text("--tare", "S", "Force: subtract the mean of its start.")]
TimeOrigin = Annotated[str | None, _text("--time-origin", "first|file", "Force: where t = 0 is.")]
Decimal = Annotated[str | None, _text("--decimal", "point|comma", "Force: its decimal mark.")]
BadRows = Annotated[str | None, _text("--bad-rows", "refuse|skip", "Force: rows with a NaN.")]
Backwards = Annotated[
    str | None, _text("--backwards", "refuse|sort|skip", "Force: time that runs backwards.")
]


def overrides(settings: list[str] | None) -> dict[str, Any]:
    from sim.scene.keys import parse_value, split_assignment

    pairs = (split_assignment(text, "--set") for text in settings or [])
    return {key: parse_value(value) for key, value in pairs}
