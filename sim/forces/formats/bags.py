"""ROS 1 bags, ROS 2 bags and MCAP files: each topic is a table, and each message a row."""

import math
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from sim.errors import InputError
from sim.files import read_small, refuse_special
from sim.forces.damage import reading
from sim.forces.formats.ros_echo import field_name, stamp_clock
from sim.forces.options import ForceOptions
from sim.forces.table import Block, Clock, Table

METADATA = "metadata.yaml"  # in the folder of a ROS 2 bag
_SAMPLE, _BLOCK = 50, 10_000  # messages
_LARGE_MESSAGE = 2**14  # [bytes] An image or a point cloud, of which one is sample enough.
_LONGEST_ARRAY = 64
_SQL_TABLES = ("messages", "topics", "schema", "metadata", "message_definitions")

Field = tuple[str | int, ...]
"""The attributes and indices that lead to a number in a message."""


def bag_files(path: Path) -> list[Path]:
    """The files of the ROS 2 bag that has this folder or metadata file; none for any other file."""
    import yaml

    folder = path.parent if path.name == METADATA else path
    if not folder.is_dir():
        return []
    if not (folder / METADATA).exists():
        inside = sorted([*folder.glob("*.mcap"), *folder.glob("*.db3"), *folder.glob("*.bag")])
        advice = f" Give a file in it, such as {inside[0].name}." if inside else ""
        raise InputError(f"this is not a file, nor a ROS 2 bag: it has no {METADATA}.{advice}")
    with reading("a ROS 2 bag"):
        metadata = yaml.load(read_small(folder / METADATA), yaml.BaseLoader)
        names = metadata["rosbag2_bagfile_information"]["relative_file_paths"]
        files = [folder / Path(name).name for name in names]
    for file in files:
        refuse_special(file)
        if not file.is_file():
            raise InputError(f"its {METADATA} names '{file.name}', which is missing.")
    return [folder / METADATA, *files]


@contextmanager
def open_ros1_bag(path: Path, options: ForceOptions) -> Iterator[list[Table]]:
    from rosbags.rosbag1 import Reader

    with reading("a ROS 1 bag", "If its recording was cut off, mend it with `rosbag reindex`."):
        reader = Reader(path)
        reader.open()
    with closing(reader):
        yield _tables("ROS 1 bag", reader, reader.connections, ros1=True)


@contextmanager
def open_ros2_bag(path: Path, options: ForceOptions) -> Iterator[list[Table]]:
    from rosbags.rosbag2 import Reader

    advice = (
        "It must hold ROS 2 messages and be named .mcap or .db3. An MCAP file whose recording was "
        "cut off can be mended with `mcap recover`."
    )
    with ExitStack() as stack:
        with reading("a ROS 2 bag", advice):
            for file in bag_files(path) or [path]:
                _refuse_views(file)
            if set("#?%") & set(str(path)):  # rosbags puts the path into a URI as it is
                suffix = "" if path.is_dir() else path.suffix
                link = Path(stack.enter_context(TemporaryDirectory()), f"bag{suffix}")
                link.symlink_to(path.absolute(), path.is_dir())
                path = link
            reader = stack.enter_context(Reader(path))
        # The connections that a folder's metadata lists find no messages if their quality of
        # service is spelt otherwise in the files. So ask for those of the files.
        files = getattr(reader.storage, "storages", [reader])
        connections = [connection for file in files for connection in file.connections]
        yield _tables("ROS 2 bag", reader, connections, ros1=False)


def _refuse_views(file: Path) -> None:
    """A view is a query that SQLite runs, which may never end. No recorder writes one."""
    if file.suffix == ".db3":
        address = f"{file.absolute().as_uri()}?immutable=1"
        with closing(sqlite3.connect(address, uri=True)) as database:
            for (name,) in database.execute(
                "SELECT name FROM sqlite_master WHERE type LIKE 'view'"
            ):
                if name.lower() in _SQL_TABLES:
                    raise InputError(
                        f"'{name}' in {file.name} is an SQL view, where a bag has a table. "
                        "Ask for the bag as it was recorded."
                    )


@dataclass(frozen=True)
class _Topic:
    reader: Any
    connections: list[Any]  # one for each publisher
    decode: Callable[[bytes, str], Any]

    def messages(self) -> Iterator[tuple[int, Any, int]]:
        """The time at which each was recorded [ns], the message, and its size [bytes]."""
        with reading("a bag"):
            for connection, time, raw in self.reader.messages(self.connections):
                yield time, self.decode(raw, connection.msgtype), len(raw)


def _tables(kind: str, reader: Any, listed: list[Any], ros1: bool) -> list[Table]:
    topics = defaultdict(list)
    # An MCAP file need not count its messages.
    for connection in [each for each in listed if each.msgcount] or listed:
        topics[connection.topic].append(connection)

    @cache
    def standard_types() -> Any:
        from rosbags.typesys import Stores, get_typestore

        return get_typestore(Stores.ROS2_HUMBLE)

    tables = []
    for name, connections in topics.items():
        # One topic that cannot be decoded must not keep the user from another.
        try:
            with reading("a bag"):
                types = _own_types(connections[0]) or standard_types()
            if connections[0].msgtype not in types.fielddefs:
                raise InputError(
                    f"the bag does not define its type, {connections[0].msgtype}. Play the bag, "
                    f"and save the output of `ros2 topic echo {name}`."
                )
            decode = types.deserialize_ros1 if ros1 else types.deserialize_cdr
            tables.append(_table(kind, name, _Topic(reader, connections, decode)))
        except InputError as error:
            tables.append(Table(kind, [], [], lambda _: iter(()), name, problem=str(error)))
    if not tables:
        raise InputError("the bag holds no messages.")
    return tables


def _own_types(connection: Any) -> Any:
    """The types as the bag defines them. ROS 2 bags up to Humble's may hold no definitions."""
    from rosbags.typesys import Stores, get_types_from_idl, get_types_from_msg, get_typestore

    if not (text := connection.msgdef.data):
        return None
    types = get_typestore(Stores.EMPTY)
    if connection.msgdef.format.name == "MSG":
        types.register(get_types_from_msg(text, connection.msgtype))
    else:
        for part in filter(str.strip, text.split("=" * 80)):
            idl = part.strip().partition("\n")[2] if part.strip().startswith("IDL:") else part
            types.register(get_types_from_idl(idl))
    return types


def _table(kind: str, name: str, topic: _Topic) -> Table:
    first = []
    for time, message, size in islice(topic.messages(), _SAMPLE):
        first.append((time, message))
        if size > _LARGE_MESSAGE:
            break
    if not first:
        raise InputError("there are no messages.")
    paths = list(_fields(first[0][1], ()))
    labels = [field_name(path) for path in paths] + ["receive time [ns]"]

    def row(time: int, message: Any, wanted: list[int]) -> list[float]:
        return [_value(message, paths[i]) if i < len(paths) else time for i in wanted]

    def read(wanted: list[int]) -> Iterator[Block]:
        rows, start = (row(time, message, wanted) for time, message, _ in topic.messages()), 1
        while batch := list(islice(rows, _BLOCK)):
            yield Block(np.arange(len(batch)) + start, [np.array(c) for c in zip(*batch)])
            start += len(batch)

    sample = [row(time, message, list(range(len(labels)))) for time, message in first]
    cells = [list(map(str, values)) for values in sample]
    return Table(kind, labels, cells, read, name, "message", clock=_clock(labels, sample))


def _clock(labels: list[str], sample: list[list[float]]) -> Clock:
    """The sensor's stamp is free of transport jitter, but some drivers leave it zero or frozen."""
    if clock := stamp_clock(labels):
        stamps = [tuple(row[i] for i in clock.columns) for row in sample]
        if len(set(stamps)) > len(stamps) / 2 and (0, 0) not in stamps:
            return clock
    return Clock(len(labels) - 1, unit="ns", device=True)


def _fields(value: Any, path: Field) -> Iterator[Field]:
    if is_dataclass(value):
        for field in fields(value):
            yield from _fields(getattr(value, field.name), (*path, field.name))
    elif isinstance(value, list | np.ndarray):
        for index, item in enumerate(value if len(value) <= _LONGEST_ARRAY else ()):
            yield from _fields(item, (*path, index))
    elif isinstance(value, int | float | np.number) and not isinstance(value, bool):
        yield path


def _value(message: Any, path: Field) -> float:
    with suppress(IndexError):  # an array may be shorter than in the first message
        for key in path:
            message = message[key] if isinstance(key, int) else getattr(message, key)
        return message
    return math.nan
