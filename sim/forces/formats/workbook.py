"""Excel and OpenDocument workbooks. A sheet has titles, units and totals as a text table has, so
it is read as one."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any

from sim.errors import InputError
from sim.forces.damage import reading
from sim.forces.formats.header import find_table
from sim.forces.formats.loggers import recognise
from sim.forces.numbers import unambiguous
from sim.forces.options import ForceOptions
from sim.forces.table import Table

_BLOCK = 5000  # rows


@contextmanager
def open_workbook(path: Path, options: ForceOptions) -> Iterator[list[Table]]:
    from python_calamine import CalamineWorkbook

    # Given a path, the library would trust its suffix.
    with reading("a workbook"), path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    tables = []
    for name, rows in sheets.items():
        with suppress(InputError):  # a sheet of notes or charts
            table = find_table(partial(_as_text, rows), "\t")
            tables.append(replace(table, format="workbook", title=name, row_word="row"))
    if not tables:
        raise InputError(
            f"no sheet holds rows of numbers: {', '.join(map(repr, sheets))}. If they are "
            "formulas, open and save the workbook, so that it stores their values."
        )
    yield [recognise(table, options) for table in tables]


def _as_text(rows: list[list[Any]]) -> Iterator[str]:
    for start in range(0, len(rows), _BLOCK):
        yield "".join("\t".join(map(_cell, row)) + "\n" for row in rows[start : start + _BLOCK])


def _cell(value: Any) -> str:
    if isinstance(value, timedelta):
        value = value.total_seconds()
    if isinstance(value, float):
        return unambiguous(value)
    # Neither a line end nor a quote in a cell may move its neighbours.
    return " ".join(str(value).replace('"', "").split())
