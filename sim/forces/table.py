"""A table's columns and first rows, and how its lines split into cells."""

import csv
import re
from dataclasses import dataclass

from sim.errors import InputError, suggest
from sim.forces.names import words
from sim.forces.numbers import looks_numeric
from sim.forces.options import option
from sim.forces.units import split_unit

# Neither rostopic's "%time" nor a spreadsheet's "#N/A" or "#DIV/0!" opens a comment.
COMMENT = re.compile(r"\s*(#+(?!N/A|[A-Z/0]+[!?])|%+(?!(?i:time))|//|```)")
_TRAILING_COMMENT = re.compile(r'\s#\s[^"]*$')
_SUMMARY = re.compile(r'"?(total|sum|mean|average)\b', re.I)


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
