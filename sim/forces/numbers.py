"""Cells of text as numbers, whole columns at a time."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import FailFast, TypeAdapter

from sim.errors import InputError
from sim.forces.log import Floats
from sim.forces.options import option

Cells = NDArray[np.bytes_]

# On the 17-digit values that ROS prints, pydantic's JSON parser is several times as fast as numpy.
_ARRAYS: dict[type, TypeAdapter[Any]] = {
    np.float64: TypeAdapter(Annotated[list[float], FailFast()]),
    np.int64: TypeAdapter(Annotated[list[int], FailFast()]),
}

_LARGEST = 1e30  # Beyond this a value is a logger's mark for "no reading".
_NUMBER = re.compile(r"[-+−]?(\d([\d.,'’\s]*\d)?\.?|[.,]\d+)(e[-+−]?\d+)?|[-+]?(nan|inf)", re.I)
_EITHER_MARK = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,'’\s]\d{3})+(\.\d*)?")
_PAD_WITH_SPACES = bytes.maketrans(b"\0", b" ")
_SWAP_MARKS = str.maketrans(",.", ".,")


def looks_numeric(cell: str) -> bool:
    """Whether `cell` is a number under some convention."""
    return _NUMBER.fullmatch(cell) is not None


def unambiguous(value: float) -> str:
    """`value` as a cell whose point cannot be taken for a thousands separator."""
    text = repr(value).removesuffix(".0")
    return text + "0" if _EITHER_MARK.fullmatch(text) else text


def is_text(column: NDArray[Any]) -> bool:
    return column.dtype.kind == "S"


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
        for cells in filter(is_text, columns):
            if b"." not in (letters := cells.tobytes()) and b"," not in letters:
                continue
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

    def parse(self, column: NDArray[Any], origin: int = 0) -> Floats:
        """The value of each cell less `origin`, and NaN where there is no finite number."""
        if origin:
            with suppress(ValueError, OverflowError):
                return _subtract_exactly(self._with_points(column), origin)
        with np.errstate(invalid="ignore", over="ignore"):
            values = self._floats(column) if is_text(column) else column.astype(np.float64)
        values = np.where(np.abs(values) < _LARGEST, values, np.nan)
        if not origin:
            return values
        # These stamps have been through a float: round off the digits that it could not hold.
        return (values - float(origin)).round(math.floor(-math.log10(math.ulp(origin))))

    def _floats(self, cells: Cells) -> Floats:
        plain = self._with_points(cells)
        with suppress(ValueError):
            return _convert(plain, np.float64)
        with suppress(ValueError):
            return plain.astype(np.float64)  # "+1" and ".5" are not JSON
        return np.array([self.value(cell.decode()) for cell in cells.tolist()])

    def _with_points(self, column: NDArray[Any]) -> NDArray[Any]:
        if self.mark != "comma" or not is_text(column):
            return column
        codes = np.ascontiguousarray(column).view(np.uint8)
        # The two marks are 44 and 46, so flipping one bit swaps them.
        return np.where(codes | 2 == ord("."), codes ^ 2, codes).view(column.dtype)

    def value(self, cell: str) -> float:
        """One cell, which may have a typographic minus or grouped digits; NaN if no number."""
        cell = cell.strip().replace("−", "-")
        if self.mark == "comma":
            cell = cell.translate(_SWAP_MARKS)
        # From here on, a comma stands for the mark that is not the file's decimal mark.
        if not _GROUPED.fullmatch(cell):
            cell = cell.replace(",", ".")  # It cannot group thousands, so the file mixes marks.
        elif self._given or not _EITHER_MARK.fullmatch(cell):
            cell = re.sub(r"[,'’\s]", "", cell)
        with suppress(ValueError):
            return float(cell)
        return math.nan


def _convert(cells: Cells, dtype: type[np.float64 | np.int64]) -> NDArray[Any]:
    """Parse a column as one JSON array. Raises ValueError unless each cell is a plain number."""
    letters = np.full((len(cells), cells.itemsize + 1), ord(","), np.uint8)
    letters[:, :-1] = cells[:, None].view(np.uint8)
    text = b"[" + letters.tobytes()[:-1].translate(_PAD_WITH_SPACES) + b"]"
    values = _ARRAYS[dtype].validate_json(text, strict=True)
    if len(values) != len(cells):
        raise ValueError("a cell holds a comma")
    return np.fromiter(values, dtype, len(values))


def _subtract_exactly(cells: NDArray[Any], origin: int) -> Floats:
    """Epoch stamps have more digits than a float holds, so subtract before converting."""
    if cells.dtype.kind in "iu":
        return (cells.astype(np.int64) - origin).astype(np.float64)
    if not is_text(cells):
        raise ValueError("the stamps are floats already")
    if b"." not in (letters := cells.tobytes()):
        return (_convert(cells, np.int64) - origin).astype(np.float64)
    if letters.translate(None, b"0123456789.\0"):
        raise ValueError("a stamp has a sign or an exponent")
    whole, _, fraction = np.char.partition(cells, b".").T
    fraction[fraction == b""] = b"0"
    rest = _convert(np.strings.add(b"0.", fraction), np.float64)
    return (_convert(whole, np.int64) - origin) + rest
