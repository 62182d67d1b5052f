"""Named columns: what every format gives, and all that the rest of the reader sees of a file."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.errors import InputError, shorten, suggest
from sim.forces.names import words
from sim.forces.options import option
from sim.forces.units import split_unit

Column = NDArray[Any]
"""(rows,) numbers, or bytes that are still to be parsed."""


class Fault(NamedTuple):
    """A row that cannot be used."""

    line: int
    reason: str
    short: bool = False  # whether it may be the end of a file that was cut off


@dataclass(frozen=True)
class Block:
    """Some consecutive rows of the wanted columns."""

    lines: NDArray[np.int64]  # the number of each row in its file, from 1
    columns: list[Column]
    faults: list[Fault] = field(default_factory=list)
    open_line: int | None = None  # the line in which the file stops, if it has no line end


@dataclass(frozen=True)
class Clock:
    """Where a table's time comes from."""

    column: int | None = None  # None counts the rows
    fraction: int | None = None  # a second column, added to the first
    unit: str | None = None
    rate: float | None = None  # [Hz], if the column counts samples
    device: bool = False  # whether its zero has nothing to do with the push
    dates: bool = False  # whether it holds dates or times of day
    fraction_unit: float = 1e-9  # [s]

    @property
    def columns(self) -> list[int]:
        return [column for column in (self.column, self.fraction) if column is not None]


@dataclass(frozen=True)
class Table:
    """A text table, a sheet, a topic, or some variables of one length."""

    format: str  # as the description names it
    labels: list[str]  # one a column, empty where the file names none
    sample: list[list[str]]  # the first rows of data as text, each as wide as `labels`
    read: Callable[[list[int]], Iterator[Block]]  # all rows of the given columns
    title: str = ""  # tells it from the file's other tables
    row_word: str = "line"  # what messages call a row
    problem: str = ""  # why it cannot be read, which matters only if it is chosen
    delimiter: str = ""
    preamble: Sequence[str] = ()  # the lines above the header, without delimiters
    # What the tool that wrote the file leaves unsaid in the labels:
    clock: Clock | None = None
    units: tuple[str | None, str | None] = (None, None)  # of force and torque
    counts: tuple[float, float] = (1.0, 1.0)  # per unit of each, if the rows hold counts

    def name(self, column: int) -> str:
        return self.labels[column] or f"column {column + 1}"

    def cells(self, column: int) -> list[str]:
        """The sample's cells in one column, without the empty ones."""
        return [row[column] for row in self.sample if row[column]]

    def listing(self) -> str:
        """The columns, for a message."""
        if len(self.labels) == 1:
            label = shorten(self.labels[0])
            return f"Its only column is '{label}'." if label else "Its only column has no name."
        shown = [f"{n} '{shorten(label)}'" for n, label in enumerate(self.labels[:16], 1) if label]
        more = ", ..." if len(self.labels) > 16 else ""
        return f"Its {len(self.labels)} columns " + (
            f"are {', '.join(shown)}{more}." if shown else "have no names."
        )

    def called(self, name: str) -> list[int]:
        """The columns of this name: as spelt, else in any case, else with any unit."""
        for form in (str, words, lambda label: words(split_unit(label)[0])):
            found = [i for i, text in enumerate(self.labels) if text and form(text) == form(name)]
            if found:
                return found
        return []

    def find(self, wanted: int | str, key: str) -> int:
        """The index of the column that the option `key` asks for."""
        if isinstance(wanted, int):
            if wanted > len(self.labels):
                raise InputError(f"{option(key)} asks for column {wanted}. {self.listing()}")
            return wanted - 1
        found = self.called(wanted)
        if len(found) == 1:
            return found[0]
        if found:
            numbers = " and ".join(str(column + 1) for column in found)
            raise InputError(
                f"columns {numbers} are all called '{wanted}'. Give {option(key)} a number."
            )
        named = [label for label in self.labels if label]
        hint = suggest(wanted, named) if named else self.listing()
        raise InputError(f"{option(key)} asks for '{wanted}', which is no column. {hint}")
