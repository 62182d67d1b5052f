"""MATLAB and NumPy files: the variables of one length are the columns of a table."""

import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from sim.errors import InputError
from sim.forces.damage import reading
from sim.forces.names import is_time, shared_length
from sim.forces.options import ForceOptions
from sim.forces.table import Block, Column, Table

_SAMPLE, _BLOCK = 50, 2**18  # rows
_FEW_CHANNELS = 16  # A matrix that is wider than this, and wider than high, has a row a channel.
_MOST_CHANNELS = 1000
# Of a table or another object, SciPy gives only the numbers by which MATLAB would look it up.
_MATLAB_OBJECTS, _MATLAB_HANDLE = ("MatlabOpaque", "MatlabFunction"), 0xDD000000


@contextmanager
def open_mat(path: Path, options: ForceOptions) -> Iterator[list[Table]]:
    from scipy.io import loadmat

    with (
        reading("a MATLAB file"),
        path.open("rb") as file,
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore")
        variables = loadmat(file, squeeze_me=True)
    named = {name: value for name, value in variables.items() if not name.startswith("__")}
    advice = (
        "A table, timetable or timeseries can only be opened by MATLAB: export it there with "
        "writetable(T, 'push.csv'). For a timetable, first run T = timetable2table(T); "
        "T.Time = seconds(T.Time). For a timeseries, run t = ts.Time; force = ts.Data; "
        "save('push.mat', 't', 'force')."
    )
    yield _tables("MATLAB", named, options.topic, advice)


@contextmanager
def open_numpy(path: Path, options: ForceOptions) -> Iterator[list[Table]]:
    variables, pickled = {}, []
    with reading("a NumPy file"), path.open("rb") as file:
        archive = file.read(2) == b"PK"
        file.seek(0)
        members = np.load(file, allow_pickle=False) if archive else None
        for name in members or [""]:
            try:
                variables[name] = members[name] if members else np.load(file, allow_pickle=False)
            except ValueError as error:
                if "allow_pickle" not in str(error):
                    raise
                pickled.append(f"'{name}'" if name else "It")
    advice = "Save arrays of numbers, with numpy.savez(FILE, t=t, force=force)."
    if pickled:
        advice = f"{pickled[0]} holds pickled objects, which could run any code. {advice}"
    yield _tables("NumPy", variables, options.topic, advice)


def _tables(kind: str, variables: Mapping[str, Any], topic: str | None, advice: str) -> list[Table]:
    arrays = dict(leaf for name, value in variables.items() for leaf in _leaves(name, value))
    lengths = {len(array) for array in arrays.values() if array.ndim == 1}
    groups: dict[int, dict[str, Column]] = defaultdict(dict)
    for name, array in arrays.items():
        array = _rows_as_samples(array, lengths)
        if array[0].size <= _MOST_CHANNELS:
            groups[len(array)][name] = array
    candidates = [group for group in groups.values() if not all(map(is_time, group))]
    if not candidates:
        raise InputError(f"it holds no vector or matrix that could be a force. {advice}")
    if topic and (named := [part for group in candidates if (part := _named(topic, group))]):
        candidates = named
    titles = [_title(list(group)) for group in candidates]
    return [
        _table(kind, title if titles.count(title) == 1 else ", ".join(group), group)
        for title, group in zip(titles, candidates)
    ]


def _named(topic: str, group: dict[str, Column]) -> dict[str, Column]:
    """The matrix or the struct that the user names, with the time that may go with it."""
    own = {
        name: array
        for name, array in group.items()
        if name.startswith(f"{topic}.") or (name == topic and array.ndim > 1)
    }
    return own and own | {name: array for name, array in group.items() if is_time(name)}


def _leaves(name: str, value: Any) -> Iterator[tuple[str, Column]]:
    """The vectors and matrices in a variable, named as in MATLAB: "trials(2).force"."""
    array = np.asarray(value).squeeze()
    if type(value).__name__ in _MATLAB_OBJECTS or _is_handle(array):
        return
    if array.dtype.names:
        if array.dtype.hasobject and array.ndim and not _are_records(array):
            for index, struct in enumerate(array.flat, 1):
                yield from _leaves(f"{name}({index})", struct)
            return
        for key in array.dtype.names:
            field = array[key].tolist() if array.dtype.hasobject else array[key]
            yield from _leaves(f"{name}.{key}" if name else key, field)
    elif array.dtype.hasobject:
        if array.ndim and all(isinstance(cell, float | int) for cell in array.flat):
            yield from _leaves(name, array.tolist())
        else:
            for index, cell in enumerate(array.flat if array.ndim else (), 1):
                yield from _leaves(f"{name}({index})", cell)
    elif array.ndim in (1, 2) and array.size:
        if array.dtype.kind in "iuf":
            yield name, array
        elif array.dtype.kind == "m":
            yield f"{name} [s]", array / np.timedelta64(1, "s")
        elif array.dtype.kind == "M":
            yield name, array.astype("datetime64[ns]").astype(np.bytes_)


def _is_handle(array: Column) -> bool:
    return array.dtype.str[1:] == "u4" and array.size > 0 and array.flat[0] == _MATLAB_HANDLE


def _are_records(structs: Column) -> bool:
    """Whether an array of structs has one struct a sample, rather than one a recording."""

    def shapes(value: Any) -> list[tuple[int, ...]]:
        array = np.asarray(value)
        if array.dtype.names and not array.ndim:
            return [shape for key in array.dtype.names for shape in shapes(array[key].tolist())]
        return [array.shape]

    first = shapes(structs.flat[0])
    small = all(shape in ((), (3,), (6,)) for shape in first) and (() in first or len(first) < 3)
    return small and all(shapes(struct) == first for struct in structs.flat)


def _rows_as_samples(array: Column, lengths: set[int]) -> Column:
    """Turn a matrix that has a column a sample. `lengths` are those of the file's vectors."""
    if array.ndim == 1:
        return array
    height, width = array.shape
    if max(height, width) > _FEW_CHANNELS:
        return (
            array.T if width > height and (width in lengths or height <= _FEW_CHANNELS) else array
        )
    return array.T if width in lengths and height not in lengths else array


def _title(names: list[str]) -> str:
    struct = names[0][: shared_length(names)].rpartition(".")[0]
    return struct or ", ".join(dict.fromkeys(name.partition(".")[0] for name in names))


def _table(kind: str, title: str, arrays: dict[str, Column]) -> Table:
    labels, columns = [], []
    for name, array in arrays.items():
        if array.ndim == 1:
            labels.append(name)
            columns.append(array)
        else:
            labels += [f"{name}[{i}]" if name else "" for i in range(array.shape[1])]
            columns += list(array.T)

    def read(wanted: list[int]) -> Iterator[Block]:
        for start in range(0, len(columns[0]), _BLOCK):
            parts = [columns[i][start : start + _BLOCK] for i in wanted]
            yield Block(np.arange(len(parts[0])) + start + 1, parts)

    cells = (column[:_SAMPLE].astype(np.str_).tolist() for column in columns)
    sample = [[cell.removesuffix(".0") for cell in row] for row in zip(*cells)]
    return Table(kind, labels, sample, read, title, "sample")
