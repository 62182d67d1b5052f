"""The shape of a table, worked out from its first lines: delimiter, preamble and header."""

import csv
import re
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import NamedTuple

from sim.errors import InputError, suggest
from sim.forces.names import component, words
from sim.forces.numbers import looks_numeric
from sim.forces.options import option
from sim.forces.units import is_unit, split_unit

_HEAD_LINES = 500
_DELIMITERS = "\t;,| "  # The first wins a tie. A space stands for any run of white space.
# Neither rostopic's "%time" nor a spreadsheet's "#N/A" or "#DIV/0!" opens a comment.
_COMMENT = re.compile(r"\s*(#+(?!N/A|[A-Z/0]+[!?])|%+(?!(?i:time))|//)")
_TRAILING_COMMENT = re.compile(r"\s+#\s[^\"]*$")


class Row(NamedTuple):
    line: int  # from 1
    cells: list[str]
    comment: bool = False


@dataclass(frozen=True)
class Table:
    delimiter: str
    preamble: list[str]  # the lines above the header, without delimiters
    labels: list[str]  # one a column, empty where the file names none
    first_line: int  # where data may begin
    sample: list[list[str]]  # the first rows of data, each as wide as `labels`

    def name(self, column: int) -> str:
        return self.labels[column] or f"column {column + 1}"

    def cells(self, column: int) -> list[str]:
        """The sample's cells in one column, without the empty ones."""
        return [row[column] for row in self.sample if row[column]]

    def listing(self) -> str:
        """The columns, for a message."""
        shown = [f"{n} '{label[:60]}'" for n, label in enumerate(self.labels[:16], 1) if label]
        more = ", ..." if len(self.labels) > 16 else ""
        return f"Its {len(self.labels)} columns " + (
            f"are {', '.join(shown)}{more}." if shown else "have no names."
        )

    def find(self, wanted: int | str, field: str) -> int:
        """The index of the column that the option `field` asks for."""
        if isinstance(wanted, int):
            if wanted > len(self.labels):
                raise InputError(f"{option(field)} asks for column {wanted}. {self.listing()}")
            return wanted - 1
        for form in (str, words, lambda label: words(split_unit(label)[0])):
            found = [i for i, text in enumerate(self.labels) if text and form(text) == form(wanted)]
            if len(found) == 1:
                return found[0]
            if found:
                numbers = " and ".join(str(column + 1) for column in found)
                raise InputError(
                    f"columns {numbers} are all called '{wanted}'. Give {option(field)} a number."
                )
        named = [label for label in self.labels if label]
        hint = suggest(wanted, named) if named else self.listing()
        raise InputError(f"{option(field)} asks for '{wanted}', which is no column. {hint}")


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of a line of data; none for a comment or an empty row."""
    if _COMMENT.match(line):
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
    return cells if any(cells) else []


def find_table(head: str) -> Table:
    """Find the table in the first block of a file."""
    numbered = enumerate(head.replace("\ufeff", "").split("\n"), 1)
    lines = list(islice(((n, line) for n, line in numbered if line.strip()), _HEAD_LINES))
    if not lines:
        raise InputError("the file is empty.")
    delimiter = max(_DELIMITERS, key=lambda d: _numeric_share(lines[-40:], d))
    rows = [row for n, line in lines if (row := _row(n, line, delimiter)).cells]

    # A preamble can hold numbers too, so look for data below the names of the forces.
    top = next((i for i, row in enumerate(rows) if _names_forces(row)), 0)
    first = next((i for i in range(top, len(rows)) if _is_data(rows[i])), None)
    if first is None:
        raise InputError(
            f"no row of numbers is in the first {_HEAD_LINES} lines. A force file is a text "
            "table, such as a header 't,fx,fy,fz' and then one row a sample."
        )
    header = _header(rows[top:first], len(rows[first].cells))
    data = [row.cells for row in rows[first:] if _is_data(row)]
    labels, first_line = [""] * len(data[0]), rows[first].line
    if header:
        labels, first_line = _labels(header, delimiter), header.line + 1
        below = rows[rows.index(header) + 1]
        if _is_units(below):
            units = (cell.strip("[]()") for cell in below.cells)
            labels = [
                f"{a} [{b}]" if a and b else a for a, b in zip_longest(labels, units, fillvalue="")
            ]
            first_line = below.line + 1
    while len(labels) > 1 and not labels[-1] and not any(any(c[len(labels) - 1 :]) for c in data):
        labels.pop()  # a delimiter at the end of every line
    preamble = [" ".join(row.cells) for row in rows if row.line < (header or rows[first]).line]
    sample = [(cells + [""] * len(labels))[: len(labels)] for cells in data]
    return Table(delimiter, preamble, labels, first_line, sample)


def _row(number: int, line: str, delimiter: str) -> Row:
    # Comments are kept here, since numpy.savetxt writes the header as one.
    comment = _COMMENT.match(line)
    text = line[comment.end() :] if comment else line
    return Row(number, split_line(text, delimiter), comment is not None)


def _numeric_share(lines: list[tuple[int, str]], delimiter: str) -> float:
    rows = ([cell for cell in split_line(line, delimiter) if cell] for _, line in lines)
    return sum(sum(map(looks_numeric, row)) / len(row) for row in rows if len(row) > 1)


def _is_data(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    numbers = sum(map(looks_numeric, filled))
    return (
        not row.comment and numbers >= 2 and (looks_numeric(filled[0]) or numbers > len(filled) / 2)
    )


def _names_forces(row: Row) -> bool:
    return len({component(cell) for cell in row.cells if len(cell) < 200} - {None}) >= 2


def _is_units(row: Row) -> bool:
    units = sum(map(is_unit, row.cells))
    return units >= 2 and not any(map(looks_numeric, row.cells)) and not _names_forces(row)


def _header(above: list[Row], width: int) -> Row | None:
    """The row that names the columns, among those above data that is `width` cells wide."""
    named = [row for row in above if _names_forces(row)]
    wordy = [
        row
        for row in above
        if len(row.cells) == width and sum(map(bool, row.cells)) >= 2 and not _is_units(row)
        if not any(map(looks_numeric, row.cells))
    ]
    # A comment that mentions the forces gives way to a real header.
    return max(named or wordy, key=lambda row: (not row.comment, row.line), default=None)


def _labels(header: Row, delimiter: str) -> list[str]:
    labels: list[str] = []
    for cell in header.cells:
        if delimiter == " " and labels and cell.startswith(("[", "(")):
            labels[-1] += f" {cell}"  # "Fx [N]" is one label
        else:
            labels.append(cell[:200])
    return labels
