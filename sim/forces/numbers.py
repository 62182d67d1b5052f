"""Cells of text as numbers, whole columns at a time."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import FailFast, TypeAdapter, ValidationError

from sim.errors import InputError
from sim.forces.log import Floats
from sim.forces.options import option

Cells = NDArray[np.bytes_]

# On the 17-digit values that ROS prints, pydantic's parser is several times as fast as numpy's.
_FLOATS: TypeAdapter[list[float]] = TypeAdapter(Annotated[list[float], FailFast()])
_INTEGERS: TypeAdapter[list[int]] = TypeAdapter(list[int])

_LARGEST = 1e30  # Beyond this a value is a logger's mark for "no reading".
_NUMBER = re.compile(r"[-+−]?(\d([\d.,'’\s]*\d)?\.?|[.,]\d+)(e[-+−]?\d+)?|[-+]?(nan|inf)", re.I)
_EITHER_MARK = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,'’\s]\d{3})+(\.\d*)?")
_SWAP_MARKS = str.maketrans(",.", ".,")


def looks_numeric(cell: str) -> bool:
    """Whether `cell` is a number under some convention."""
    return _NUMBER.fullmatch(cell) is not None


class NumberFormat:
    """The decimal mark of one file: as the user gave it, or learnt from the first that shows."""

    def __init__(self, given: str | None, delimiter: str) -> None:
        self.mark = given
        self._given = given is not None
        self._delimiter = delimiter

    def learn(self, columns: Iterable[Cells], lines: NDArray[np.int64]) -> None:
        """Settle the mark from these cells, unless it is known or they are all integers."""
        if self.mark:
            return
        unclear = None
        for cells in columns:
            marked = (np.strings.find(cells, b".") >= 0) | (np.strings.find(cells, b",") >= 0)
            for line, raw in zip(lines[marked], cells[marked]):
                cell = raw.decode()
                if _EITHER_MARK.fullmatch(cell):
                    # Only where semicolons part the cells is a point likely to group thousands.
                    if "," in cell or self._delimiter == ";":
                        unclear = unclear or f"line {line}: '{cell}'"
                elif looks_numeric(cell) and 1 in (cell.count("."), cell.count(",")):
                    self.mark = "comma" if cell.rfind(",") > cell.rfind(".") else "point"
                    return
        if unclear:
            raise InputError(
                f"{unclear} may have three decimals or a thousands separator. "
                f"Give the decimal mark with {option('decimal', 'point|comma')}."
            )

    def parse(self, cells: Cells, origin: int = 0) -> Floats:
        """The value of each cell less `origin`, and NaN where there is no finite number."""
        plain = cells
        if self.mark == "comma":
            codes = np.ascontiguousarray(cells).view(np.uint8)
            # The two marks are 44 and 46, so flipping one bit swaps them.
            plain = np.where(codes | 2 == ord("."), codes ^ 2, codes).view(cells.dtype)
        if origin and (exact := _subtract_exactly(plain, origin)) is not None:
            return exact
        try:
            values = _floats(plain)
        except ValidationError:
            values = np.array([self.value(cell.decode()) for cell in cells.tolist()])
        return np.where(np.abs(values) < _LARGEST, values - float(origin), np.nan)

    def value(self, cell: str) -> float:
        """One cell, which may have a typographic minus or grouped digits; NaN if no number."""
        cell = cell.strip().replace("−", "-")
        if self.mark == "comma":
            cell = cell.translate(_SWAP_MARKS)
        # A lone mark of the other kind could as well be a slip of the hand.
        if _GROUPED.fullmatch(cell) and (self._given or not _EITHER_MARK.fullmatch(cell)):
            cell = re.sub(r"[,'’\s]", "", cell)
        with suppress(ValueError):
            return float(cell)
        return math.nan


def _floats(cells: Cells) -> Floats:
    return np.fromiter(_FLOATS.validate_python(cells.tolist()), np.float64, len(cells))


def _subtract_exactly(cells: Cells, origin: int) -> Floats | None:
    """Epoch stamps have more digits than a float holds, so subtract before converting."""
    whole, point, fraction = np.strings.partition(cells, b".")
    if not (np.strings.isdigit(whole) & (np.strings.isdigit(fraction) | (fraction == b""))).all():
        return None
    try:
        values = np.array(_INTEGERS.validate_python(whole.tolist()), np.int64) - origin
    except OverflowError:
        return None
    if (point == b"").all():
        return values.astype(np.float64)
    return values + _floats(np.strings.add(b"0.", fraction))
