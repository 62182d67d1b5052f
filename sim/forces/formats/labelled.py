"""Lines that repeat the same words around their numbers, as a serial monitor shows them:
"Reading: 0.2 lbs", or "t=0.01, Fx=1.5 N, Fy=0 N"."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from sim.errors import shorten
from sim.forces.formats.splitting import COMMENT, text_columns
from sim.forces.names import component
from sim.forces.table import Block, Fault, Table
from sim.forces.units import FORCE, is_unit

_HEAD_LINES, _MOST_VALUES = 500, 100
_VALUE = re.compile(
    r"(?<![\w.])(\d\d:\d\d:\d\d(?:\.\d+)?|[-+−]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"
)
_LOOSE_SIGN = re.compile(r"([:=,]\s*[-+−])\s+(?=[\d.])")  # as scales print it
_UNIT = re.compile(r"[^\W\d][\w·*./-]*(?![\w·*./-]|\s*[:=])")
# A dash or a bracket may be a sign, and a bare comma or point may lie within one number.
_UNCLEAR = re.compile(r".*[-−–(]|[,.']")

Wording = tuple[str, ...]
"""What stands before, between and after the numbers of a line."""


def labelled_table(texts: Callable[[], Iterator[str]]) -> Table | None:
    """The table in such a text, or None if most of its first lines are not worded alike."""
    head = list(islice(_lines(next(texts(), ""), 1), _HEAD_LINES))
    worded = Counter(wording for _, _, wording, values in head if values)
    wording, count = max(worded.items(), key=lambda item: item[1], default=((), 0))
    if count < 2 or 2 * count <= worded.total() or len(wording) > _MOST_VALUES:
        return None
    if any(map(_UNCLEAR.fullmatch, wording[:-1])):
        return None
    rows = [(number, values) for number, _, own, values in head if own == wording]

    def read(wanted: list[int]) -> Iterator[Block]:
        start = 1
        for text in texts():
            lines, cells, faults = [], [], []
            for number, line, own, values in _lines(text, start):
                if own == wording:
                    lines.append(number)
                    cells.append([values[i] for i in wanted])
                elif number > rows[0][0] or not _is_greeting(own, wording):
                    faults.append(Fault(number, f"'{shorten(line)}' is worded unlike the others"))
            start += text.count("\n")
            open_line = None if text.endswith("\n") else start
            yield Block(
                np.array(lines, np.int64), text_columns(cells, len(wanted)), faults, open_line
            )

    return Table("labelled values", _labels(wording), [values for _, values in rows], read)


def _lines(text: str, start: int) -> Iterator[tuple[int, str, Wording, list[str]]]:
    for number, line in enumerate(text.split("\n"), start):
        if any(map(str.isalnum, line)) and not COMMENT.match(line):
            parts = _VALUE.split(_LOOSE_SIGN.sub(r"\1", line).replace(" ,", ","))
            yield number, line, tuple(" ".join(words.split()) for words in parts[::2]), parts[1::2]


def _is_greeting(own: Wording, usual: Wording) -> bool:
    """Whether a line above the first sample is the device's own, and no sample in other words."""
    return len(own) < 2 or not usual[0] or own[0].casefold() != usual[0].casefold()


def _labels(wording: Wording) -> list[str]:
    labels, before = [], wording[0]
    for number, after in enumerate(wording[1:], 2):
        # Between two numbers, a word that is no known unit is the second one's name.
        word = _UNIT.match(after)
        unit = word[0] if word and (is_unit(word[0]) or number == len(wording)) else ""
        name = re.sub(r"^\W+|[\s:=]+$", "", before)
        if len(wording) == 2 and FORCE.unit(unit) and not component(name):
            name = f"{name} as fx".lstrip()  # a load cell has one axis
        labels.append(f"{name} [{unit}]" if unit else name)
        before = after.removeprefix(unit)
    return labels
