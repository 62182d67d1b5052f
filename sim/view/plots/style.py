"""The look of every figure."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sim.record.output import unlinked, writing

# Okabe and Ito's colours, which stay apart under colour blindness.
BLUE, ORANGE, GREEN, RED, PURPLE = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7"
DARK, GREY, SOLID, BAND = "#222222", "#8A8F98", "#AEB4BD", "#E6E9EE"
JOINT_COLORS = (BLUE, ORANGE, GREEN, RED, PURPLE, "#56B4E9", DARK)
MAX_POINTS = 20_000  # of a log in a figure

_STYLE: Any = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "lines.linewidth": 1.2,
    "legend.frameon": False,
    "text.parse_math": False,  # names come from the user
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "path.simplify_threshold": 0.3,
}


@contextmanager
def figure(path: Path, size: tuple[float, float], pdf: bool = False) -> Iterator[Figure]:
    """A figure of `size` [inches], saved on exit to `path` as PNG, and beside it as PDF."""
    with matplotlib.rc_context(_STYLE):
        fig = Figure(size, layout="constrained")
        yield fig
        with writing(path):
            fig.savefig(unlinked(path), dpi=300 if pdf else 150)
            if pdf:
                fig.savefig(unlinked(path.with_suffix(".pdf")))


def shared_legend(fig: Figure, panels: Sequence[Axes], columns: int = 5) -> None:
    """One legend under the figure, with each label once."""
    entries: dict[str, Any] = {}
    for panel in panels:
        handles, labels = panel.get_legend_handles_labels()
        entries |= dict(zip(labels, handles))
    fig.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns)
