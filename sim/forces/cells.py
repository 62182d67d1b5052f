"""Cut the wanted columns out of a block of lines."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.forces.numbers import Cells, looks_numeric
from sim.forces.table import Table, split_line

_WIDEST = 64  # No number is longer. Every cell of a column takes the room of its widest.
_NEWLINE, _QUOTE = b'\n"'


class Fault(NamedTuple):
    """A row that cannot be used."""

    line: int
    reason: str
    short: bool = False


@dataclass(frozen=True)
class Block:
    lines: NDArray[np.int64]  # the line number of each row
    columns: list[Cells]
    next_line: int
    faults: list[Fault] = field(default_factory=list)


class Splitter:
    def __init__(self, table: Table, wanted: list[int]) -> None:
        self._delimiter = table.delimiter
        self._wanted = wanted
        self._most = len(table.labels)
        # A row may leave out remarks at its end. Without one of its numbers, it is damaged.
        numeric = [i for i in range(self._most) if any(map(looks_numeric, table.cells(i)[:5]))]
        self._least = max(numeric + wanted) + 1

    def split(self, text: str, line: int) -> Block:
        """Split `text`, which starts at line number `line`."""
        return self._split_grid(text, line) or self._split_lines(text, line)

    def _split_grid(self, text: str, line: int) -> Block | None:
        """All rows at once, if they are as regular as a logger writes them."""
        if "#" in text or not text.endswith("\n"):
            return None
        if not split_line(text[text.rfind("\n", 0, -1) + 1 : -1], self._delimiter):
            return None  # A row of totals would pass for a sample.
        codes = np.frombuffer(text.encode() + bytes(_WIDEST), np.uint8)
        newline = codes == _NEWLINE
        ends = np.flatnonzero(newline | (codes == ord(self._delimiter)))
        rows = int(np.count_nonzero(newline))
        width, ragged = divmod(len(ends), rows)
        if ragged or width < self._least or not newline[ends[width - 1 :: width]].all():
            return None
        sizes = np.diff(ends, prepend=-1).reshape(rows, width) - 1
        starts = ends.reshape(rows, width) - sizes
        if (
            sizes[:, self._most :].any()
            or sizes[:, self._wanted].max() > _WIDEST
            or (self._delimiter == " " and not sizes[:, : self._most].all())
            or np.isin(codes[starts[:, 0]], list(b"%/")).any()
        ):
            return None
        columns = []
        for column in self._wanted:
            start, size = starts[:, column], sizes[:, column]
            opens, closes = codes[start], codes[start + size - 1]
            if ((opens == _QUOTE) & (closes == _QUOTE) & (size > 1)).all():
                start, size = start + 1, size - 2
            cells = _gather(codes, start, size)
            if b'"' in (letters := cells.tobytes()):
                return None
            columns.append(np.strings.strip(cells) if b" " in letters else cells)
        return Block(np.arange(line, line + rows), columns, line + rows)

    def _split_lines(self, text: str, first_line: int) -> Block:
        """Row by row, for comments, quoted delimiters, aligned columns and damage."""
        lines, rows, faults = [], [], []
        for line, content in enumerate(text.split("\n"), first_line):
            cells = split_line(content, self._delimiter)
            if len(cells) >= self._least and not any(cells[self._most :]):
                lines.append(line)
                rows.append([cells[i] for i in self._wanted])
            elif cells:
                reason = f"'{_shorten(content)}' has {len(cells)} cells, not {self._most}"
                faults.append(Fault(line, reason, short=len(cells) < self._least))
        columns = [
            np.array([_shorten(row[i]).encode() for row in rows], np.bytes_)
            for i in range(len(self._wanted))
        ]
        return Block(np.array(lines, np.int64), columns, line, faults)


def _gather(codes: NDArray[np.uint8], starts: NDArray[np.intp], sizes: NDArray[np.intp]) -> Cells:
    """The cells at `starts`: copy the same number of bytes from each, then blank the excess."""
    widest = max(int(sizes.max()), 1)
    windows: Cells = np.ndarray(len(codes) - widest, f"S{widest}", codes, strides=1)
    cells = windows[starts]
    letters = cells.view(np.uint8)
    letters *= np.tri(widest + 1, widest, -1, np.uint8).take(sizes, axis=0).ravel()
    return cells


def _shorten(text: str) -> str:
    return text if len(text) <= _WIDEST else text[:_WIDEST] + "…"
