"""Work out a table's delimiter, preamble and header from its first lines."""

from collections.abc import Callable, Iterator
from itertools import islice, zip_longest
from typing import NamedTuple

from sim.errors import InputError, shorten
from sim.forces.dates import looks_dated
from sim.forces.formats.splitting import COMMENT, Splitter, split_line
from sim.forces.names import component
from sim.forces.numbers import looks_numeric
from sim.forces.table import Block, Table
from sim.forces.units import is_unit

_HEAD_LINES = 500
_DELIMITERS = "\t;,| "  # The first wins a tie. A space stands for any run of white space.
_LONGEST_LABEL = 200


class NoRowsError(InputError):
    """The text has lines, but they are no table."""


class Row(NamedTuple):
    line: int  # from 1
    cells: list[str]
    comment: bool


def find_table(texts: Callable[[], Iterator[str]], delimiters: str = _DELIMITERS) -> Table:
    """The table in a text. Each call of `texts` gives it from its start, in blocks of lines."""
    numbered = enumerate(next(texts(), "").replace("\ufeff", "").split("\n"), 1)
    lines = list(islice(((n, line) for n, line in numbered if line.strip()), _HEAD_LINES))
    if not lines:
        raise InputError("the file is empty.")
    delimiter = max(delimiters, key=lambda d: _numeric_share(lines[-40:], d))
    rows = [row for n, line in lines if (row := _row(n, line, delimiter)).cells]

    # A preamble can hold numbers too, so look for data below the names of the forces.
    top = next((i for i, row in enumerate(rows) if _names_forces(row)), 0)
    is_data = _is_data if any(map(_is_data, rows[top:])) else _is_narrow_data
    first = next((i for i in range(top, len(rows)) if is_data(rows[i])), None)
    if first is None:
        number, line = lines[len(lines) // 2]
        raise NoRowsError(
            f"no row of numbers is in the first {_HEAD_LINES} lines: line {number} is "
            f"{shorten(line.strip())!r}. Save the numbers alone, with a header 't,fx,fy,fz' and "
            "then one row a sample."
        )
    header = _header(rows[top:first], rows[first].cells, delimiter)
    data = [row.cells for row in rows[first:] if is_data(row)]
    labels, first_line = [""] * len(data[0]), rows[first].line
    if header:
        labels, first_line = _labels(header, delimiter), header.line + 1
        below = rows[rows.index(header) + 1]
        if _is_units(below):
            units = (cell.strip("[]()-") for cell in below.cells)
            labels = [
                f"{a} [{b}]" if a and b else a for a, b in zip_longest(labels, units, fillvalue="")
            ]
            first_line = below.line + 1
    while len(labels) > 1 and not labels[-1] and not any(any(c[len(labels) - 1 :]) for c in data):
        labels.pop()  # a delimiter at the end of every line
    preamble = [" ".join(row.cells) for row in rows if row.line < (header or rows[first]).line]
    sample = [(cells + [""] * len(labels))[: len(labels)] for cells in data]

    def read(wanted: list[int]) -> Iterator[Block]:
        splitter = Splitter(delimiter, sample, wanted)
        line, above = first_line, first_line - 1
        for text in texts():
            block, line = splitter.split(text.split("\n", above)[-1], line)
            above = 0
            yield block

    return Table("table", labels, sample, read, delimiter=delimiter, preamble=preamble)


def _row(number: int, line: str, delimiter: str) -> Row:
    # Comments are kept here, since numpy.savetxt writes the header as one.
    comment = COMMENT.match(line)
    text = line[comment.end() :] if comment else line
    return Row(number, split_line(text, delimiter), comment is not None)


def _numeric_share(lines: list[tuple[int, str]], delimiter: str) -> float:
    rows = ([cell for cell in split_line(line, delimiter) if cell] for _, line in lines)

    def is_value(cell: str) -> bool:
        # The space between a date and its time is no sign that spaces part the cells.
        return looks_numeric(cell) or (delimiter != " " and looks_dated(cell))

    return sum(sum(map(is_value, row)) / len(row) for row in rows if len(row) > 1)


def _is_data(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    numbers = sum(map(looks_numeric, filled))
    return (
        not row.comment and numbers >= 2 and (looks_numeric(filled[0]) or numbers > len(filled) / 2)
    )


def _is_narrow_data(row: Row) -> bool:
    """For a table with a single column of numbers, or with as many of dates and remarks."""
    others = [cell for cell in row.cells if cell and not looks_dated(cell)]
    leading = others[:2] if looks_dated(row.cells[0]) else others
    return not row.comment and bool(leading) and all(map(looks_numeric, leading))


def _names_forces(row: Row) -> bool:
    return len({component(cell) for cell in row.cells if len(cell) < _LONGEST_LABEL} - {None}) >= 2


def _is_units(row: Row) -> bool:
    blank = all(cell.strip("[]()") in ("", "-") for cell in row.cells)
    units = sum(map(is_unit, row.cells))
    return blank or (
        units > 0 and not any(map(looks_numeric, row.cells)) and not _names_forces(row)
    )


def _header(above: list[Row], data: list[str], delimiter: str) -> Row | None:
    """The row that names the columns, among those above the first row of `data`."""
    filled = max(column for column, cell in enumerate(data, 1) if cell)
    least = min(2, sum(map(bool, data)))
    named, wordy = [], []
    for row in above:
        width = len(_labels(row, delimiter))
        # Prose splits into any number of cells, so it must match the data to count as names.
        fits = width == len(data) if row.comment or delimiter == " " else width >= filled
        if _names_forces(row) and (fits or not row.comment):
            named.append(row)
        elif fits and sum(map(bool, row.cells)) >= least and not any(map(looks_numeric, row.cells)):
            wordy.append(row)
    # Below the names there may be a row of units, and a comment gives way to a real header.
    wordy = [row for row in wordy if not all(map(is_unit, filter(None, row.cells[least - 1 :])))]
    return max(named or wordy, key=lambda row: (not row.comment, row.line), default=None)


def _labels(header: Row, delimiter: str) -> list[str]:
    labels: list[str] = []
    for cell in header.cells:
        if delimiter == " " and labels and cell.startswith(("[", "(")):
            labels[-1] += f" {cell}"  # "Fx [N]" is one label
        else:
            labels.append(cell[:_LONGEST_LABEL])
    return labels
