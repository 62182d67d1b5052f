"""LabVIEW measurement files (.lvm): a table under headers that give its units and its clock."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from sim.forces.formats.header import find_table
from sim.forces.numbers import NumberFormat
from sim.forces.table import Clock, Table
from sim.forces.units import is_unit, split_unit

_NAMES = re.compile(r"^X_Value.*", re.MULTILINE)
# A header may come again before each segment of the data.
_HEADER_LINE = re.compile(
    r"^(\*\*\*\w+\*\*\*|Channels|Samples|Date|Time|X0|Delta_X|Notes|(X|Y|Test|UUT)_[\w/]+).*",
    re.MULTILINE,
)


def is_labview(head: str) -> bool:
    return head.lstrip().startswith("LabVIEW Measurement") and _NAMES.search(head) is not None


def labview_table(texts: Callable[[], Iterator[str]]) -> Table:
    """The table in a text for which `is_labview` holds."""
    header, names = next(texts()).split("\nX_Value", 1)
    delimiter = names[:1] if names[:1] in ("\t", ",", ";") else "\t"
    table = find_table(partial(_without_headers, texts), delimiter)
    # Each line of the header has its values above the columns that they describe.
    rows = ([cell.strip() for cell in line.split(delimiter)] for line in header.split("\n"))
    settings = {row[0]: dict(enumerate(row[1:], 1)) for row in rows}
    units = settings.get("Y_Unit_Label", {})
    labels = [_with_unit(label, units.get(i)) for i, label in enumerate(table.labels)]
    return replace(table, format="LabVIEW", labels=labels, clock=_clock(table, settings))


def _with_unit(label: str, unit: str | None) -> str:
    stated = is_unit(split_unit(label)[1] or "")
    return f"{label} [{unit}]" if label and unit and not stated else label


def _without_headers(texts: Callable[[], Iterator[str]]) -> Iterator[str]:
    """The text with each line of a header left empty, but for the first row of names."""
    for index, text in enumerate(texts()):
        names = _NAMES.search(text) if index == 0 else None
        start = "\n" * text.count("\n", 0, names.start()) + names[0] if names else ""
        yield start + _HEADER_LINE.sub("", text[names.end() if names else 0 :])


def _clock(table: Table, settings: dict[str, dict[int, str]]) -> Clock | None:
    def values(key: str) -> set[str]:
        lengths = settings.get("Samples", {})
        return {cell for i, cell in settings.get(key, {}).items() if cell and lengths.get(i) != "0"}

    steps = values("Delta_X")
    if values("X_Dimension") - {"Time"} or len(steps) > 1:
        return None
    if table.cells(0):
        return Clock(0, unit="s", device=True)
    step = NumberFormat(None, table.delimiter).value("".join(steps))
    # LabVIEW writes a step of 1 for data that carries no timing.
    return Clock(rate=1 / step, device=True) if 1e-7 <= step <= 1e3 and step != 1 else None
