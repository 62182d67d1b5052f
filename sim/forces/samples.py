"""Read the numbers of every row, and account for each row that has none."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sim.errors import InputError
from sim.forces.checks import rows_apart
from sim.forces.dates import DateParser
from sim.forces.log import Floats
from sim.forces.numbers import NumberFormat, is_text
from sim.forces.options import ForceOptions, option
from sim.forces.table import Block, Clock, Column, Fault, Table

MAX_SAMPLES = 40_000_000
_LARGE_STAMP = 1e5  # Above this, a float in seconds is close to losing nanoseconds.
_ROWS_TO_COMPARE = 20


@dataclass(frozen=True)
class Samples:
    """The rows of a file, in its own units and order."""

    lines: NDArray[np.int64]
    origin: int  # taken off the ticks, so that a float can hold them
    ticks: Floats
    wrench: Floats
    warnings: list[str]


class SampleReader:
    """Reads the `wrench` columns, keyed by slot, and the `clock` of a table, once."""

    def __init__(
        self, table: Table, wrench: dict[int, int], clock: Clock, options: ForceOptions
    ) -> None:
        self._table, self._slots = table, list(wrench)
        self._wanted = [*wrench.values(), *clock.columns]
        self._numbers = NumberFormat(options.decimal, table.delimiter)
        self._fraction_unit = clock.fraction_unit
        self._dates = DateParser() if clock.dates else None
        self._skip, self._options = options.bad_rows == "skip", options
        self._origin: int | None = None
        self._rows = 0
        # Only the final row may be cut short, so the latest fault waits for what follows it.
        self._pending: Fault | None = None
        self._first_skipped: Fault | None = None
        self._skipped = 0

    def read(self) -> Samples:
        parts = []
        finished = True
        for block in self._table.read(self._wanted):
            finished = block.open_line is None
            lines, ticks, wrench, faults = self._parse(block)
            for fault in sorted(block.faults + faults):
                self._settle()
                self._pending = fault
            if self._pending and len(block.lines) and block.lines[-1] > self._pending.line:
                self._settle()
            parts.append((lines, ticks, wrench))
            if self._rows > MAX_SAMPLES:
                raise InputError(f"it has more than the limit of {MAX_SAMPLES:,} samples.")

        warnings, row = [], self._table.row_word
        if self._pending and (self._pending.short or not finished):
            warnings.append(f"the last {row}, {self._pending.line}, is cut short and was left out.")
        else:
            self._settle()
        lines, ticks, wrench = (np.concatenate(arrays) for arrays in zip(*parts))
        start = self._check_opening(lines, wrench, warnings)
        if first := self._first_skipped:
            warnings.append(
                f"bad rows skipped: {self._skipped}, first on {row} {first.line}: {first.reason}."
            )
        return Samples(lines[start:], self._origin or 0, ticks[start:], wrench[start:], warnings)

    def _check_opening(self, lines: NDArray[np.int64], wrench: Floats, warnings: list[str]) -> int:
        """Look for a logger's settings above the samples. Gives the first row to keep."""
        if not (count := rows_apart(wrench[:, :3])):
            return 0
        values = ", ".join(f"{wrench[count - 1, slot]:g}" for slot in self._slots[:3])
        reason = f"its force of ({values}) stands far apart from all that follow"
        filled = [sum(map(bool, row)) for row in self._table.sample]
        skipped = self._first_skipped and self._first_skipped.line < lines[0]
        if count == 1 and filled[0] not in filled[1:] and not (skipped or self._options.legacy):
            reason += ", and it has another number of cells, like a row of settings"
            self._pending, self._first_skipped = Fault(int(lines[0]), reason), None
            self._settle()
            return 1
        if not self._options.start:
            warnings.append(
                f"{self._table.row_word} {lines[count - 1]}: {reason}. If it holds settings or a "
                f"glitch, delete it, or cut it off with {option('start')}."
            )
        return 0

    def _settle(self) -> None:
        """Refuse or skip the pending row, now that it cannot be a last line cut short."""
        fault, self._pending = self._pending, None
        if fault is None:
            return
        if not self._skip:
            raise InputError(
                f"{self._table.row_word} {fault.line}: {fault.reason}. "
                f"Mend it, or leave such rows out with {option('bad_rows', 'skip')}."
            )
        self._first_skipped = self._first_skipped or fault
        self._skipped += 1

    def _parse(self, block: Block) -> tuple[NDArray[np.int64], Floats, Floats, list[Fault]]:
        # A row with no force at all belongs to another topic.
        count = len(self._slots)
        ours = np.any([_filled(column) for column in block.columns[:count]], axis=0)
        lines, columns = block.lines[ours], [cells[ours] for cells in block.columns]
        if not len(lines):
            return lines, np.zeros(0), np.zeros((0, 6)), []

        self._numbers.learn(columns[:count] if self._dates else columns, lines)
        values = [self._numbers.parse(cells) for cells in columns[:count]]
        values += self._parse_clock(columns[count:], len(lines))
        unusable = np.isnan(values)
        bad = np.logical_or.reduce(unusable)
        faults = []
        for row in np.flatnonzero(bad):
            index = unusable[:, row].argmax()
            faults.append(
                Fault(int(lines[row]), self._blame(self._wanted[index], columns[index][row]))
            )
        if lines[-1] == block.open_line and not bad[-1] and self._is_cut(columns):
            bad[-1] = True
            faults.append(Fault(int(lines[-1]), "it is cut short", short=True))

        wrench = np.zeros((len(lines), 6))
        wrench[:, self._slots] = np.transpose(values[:count])
        ticks = values[count] + self._fraction_unit * sum(values[count + 1 :])
        return lines[~bad], ticks[~bad], wrench[~bad], faults

    def _parse_clock(self, columns: list[Column], rows: int) -> list[Floats]:
        """The ticks, or the row numbers in their place, then their fraction if it is apart."""
        self._rows += rows
        if not columns:
            return [np.arange(self._rows - rows, self._rows, dtype=np.float64)]
        if self._dates:
            return [self._dates.parse(columns[0])]
        if self._origin is None:
            stamps = self._numbers.parse(columns[0])
            if (valid := stamps[~np.isnan(stamps)]).size:
                self._origin = int(valid[0]) if valid[0] > _LARGE_STAMP else 0
        ticks = self._numbers.parse(columns[0], self._origin or 0)
        return [ticks, *map(self._numbers.parse, columns[1:])]

    def _blame(self, column: int, raw: bytes | float) -> str:
        name, cell = self._table.name(column), raw.decode() if isinstance(raw, bytes) else str(raw)
        if not cell:
            return f"{name} is empty"
        if self._dates and column == self._wanted[-1]:
            return f"{name} is {cell!r}, which is not a date and time"
        reason = f"{name} is {cell!r}, which is not a usable number"
        if ("." if self._numbers.mark == "comma" else ",") in cell:
            mark = self._numbers.mark or "point"
            reason += f" (if this groups thousands, give {option('decimal', mark)})"
        return reason

    def _is_cut(self, columns: list[Column]) -> bool:
        """Whether the file stops inside a number: it has fewer decimals than all before it."""
        last = len(self._table.labels) - 1
        if last not in self._wanted or len(columns[0]) <= _ROWS_TO_COMPARE:
            return False
        recent = columns[self._wanted.index(last)][-_ROWS_TO_COMPARE - 1 :].tolist()
        *before, final = (len(cell.replace(b",", b".").partition(b".")[2]) for cell in recent)
        return final < min(before)


def _filled(column: Column) -> NDArray[np.bool_]:
    return column != b"" if is_text(column) else np.ones(len(column), np.bool_)
