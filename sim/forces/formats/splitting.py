"""Cuts lines of text into cells."""

import csv
import re

import numpy as np
from numpy.typing import NDArray

from sim.errors import shorten
from sim.forces.numbers import Cells, looks_numeric
from sim.forces.table import Block, Column, Fault

# Neither rostopic's "%time" nor a spreadsheet's "#N/A" or "#DIV/0!" opens a comment.
COMMENT = re.compile(r"\s*(#+(?!N/A|[A-Z/0]+[!?])|%+(?!(?i:time))|//|```)")
_TRAILING_COMMENT = re.compile(r'\s#\s[^"]*$')
_SUMMARY = re.compile(r'"?(total|sum|mean|average)\b', re.I)
_WIDEST = 64  # No number is longer. Every cell of a column takes the room of its widest.
_NEWLINE, _QUOTE = b'\n"'


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of a line of data; none for a comment, an empty row or a sheet's row of totals."""
    if COMMENT.match(line):
        return []
    if "#" in line:
        line = _TRAILING_COMMENT.sub("", line)
    cells = line.split(None if delimiter == " " else delimiter)
    if '"' in line:
        text = line.strip() if delimiter == " " else line
        # No table has a cell past the csv module's limit; such a line stays split as it is.
        if len(text) < csv.field_size_limit():
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    cells = [cell.strip() for cell in cells]
    is_summary = _SUMMARY.match(line) and any(map(looks_numeric, cells))
    return cells if any(cells) and not is_summary else []


def text_columns(rows: list[list[str]], width: int) -> list[Column]:
    """Rows of `width` cells as columns. A cell too long to be a number is cut and marked."""
    return [
        np.array([shorten(row[i], _WIDEST + 1).encode() for row in rows], np.bytes_)
        for i in range(width)
    ]


class Splitter:
    """Cuts the `wanted` columns out of blocks of lines that are shaped like those of `sample`."""

    def __init__(self, delimiter: str, sample: list[list[str]], wanted: list[int]) -> None:
        self._delimiter = delimiter
        self._wanted = wanted
        self._most = len(sample[0])
        # A row may leave out remarks at its end. Without one of its numbers, it is damaged.
        filled = (list(filter(None, cells))[:5] for cells in zip(*sample))
        numeric = [i for i, cells in enumerate(filled) if any(map(looks_numeric, cells))]
        self._least = max(numeric + wanted) + 1

    def split(self, text: str, line: int) -> tuple[Block, int]:
        """Split `text`, which starts at line number `line`. Also gives the next text's number."""
        if block := self._split_grid(text, line):
            return block, line + len(block.lines)
        return self._split_lines(text, line), line + text.count("\n")

    def _split_grid(self, text: str, line: int) -> Block | None:
        """All rows at once, if they are as regular as a logger writes them.

        numpy.loadtxt takes about half as long again, and cannot name every damaged row.
        """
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
        return Block(np.arange(line, line + rows), columns)

    def _split_lines(self, text: str, first_line: int) -> Block:
        """Row by row, for comments, quoted delimiters, aligned columns and damage."""
        lines, rows, faults = [], [], []
        for line, content in enumerate(text.split("\n"), first_line):
            cells = split_line(content, self._delimiter)
            if len(cells) >= self._least and not any(cells[self._most :]):
                lines.append(line)
                rows.append([cells[i] for i in self._wanted])
            elif cells:
                reason = f"'{shorten(content)}' has {len(cells)} cells, not {self._most}"
                faults.append(Fault(line, reason, short=len(cells) < self._least))
        columns = text_columns(rows, len(self._wanted))
        open_line = None if text.endswith("\n") else line
        return Block(np.array(lines, np.int64), columns, faults, open_line)


def _gather(codes: NDArray[np.uint8], starts: NDArray[np.intp], sizes: NDArray[np.intp]) -> Cells:
    """The cells at `starts`: copy the same number of bytes from each, then blank the excess."""
    widest = max(int(sizes.max()), 1)
    windows: Cells = np.ndarray(len(codes) - widest, f"S{widest}", codes, strides=1)
    cells = windows[starts]
    letters = cells.view(np.uint8)
    letters *= np.tri(widest + 1, widest, -1, np.uint8).take(sizes, axis=0).ravel()
    return cells
