"""The YAML that `rostopic echo` and `ros2 topic echo` print: each message is a row."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from sim.errors import InputError
from sim.forces.formats.splitting import text_columns
from sim.forces.names import words
from sim.forces.table import Block, Clock, Fault, Table

_SEPARATOR = re.compile(r"^---[ \t]*(?:\n|\Z)", re.MULTILINE)
_YAML_LINE = re.compile(r"---|\s*(- .*|\w+:( .*)?)")
# The commands print these among the messages, the last of them with no line end.
_NOTICE = re.compile(
    r"^(WARNING: .*|Is /clock being .*|\[(INFO|WARN)\].*|A message was lost.*|\^C.*"
    r"|\ttotal count change:.*|\ttotal count: ?\d+(---)?)",
    re.MULTILINE,
)
_SAMPLE, _BLOCK = 50, 10_000  # messages
_LONGEST, _DEEPEST = 2**21, 20  # of a message, in characters and in levels


class Message(NamedTuple):
    line: int  # where it starts
    fields: dict[str, str]  # by dotted name; empty if it is not valid YAML
    closed: bool  # whether a separator follows it


def is_echo(head: str) -> bool:
    # Look past the start, since a table may have YAML above its header.
    lines = [line.rstrip() for line in _NOTICE.sub("", head[-2000:]).split("\n") if line.strip()]
    fitting = [_YAML_LINE.fullmatch(line) is not None for line in lines[-10:]]
    return fitting.count(False) <= 1 and len(fitting) > 3 and "\n---" in head


def echo_table(texts: Callable[[], Iterator[str]]) -> Table:
    """The table in a text for which `is_echo` holds."""
    first = [message.fields for message in islice(_messages(texts), _SAMPLE)]
    if not (labels := list(max(first, key=len, default=()))):
        raise InputError("it looks like the output of `rostopic echo`, but holds no message.")

    def read(wanted: list[int]) -> Iterator[Block]:
        messages, names = _messages(texts), [labels[column] for column in wanted]
        while batch := list(islice(messages, _BLOCK)):
            yield _block(batch, names)

    sample = [[fields.get(label, "") for label in labels] for fields in first]
    return Table("ROS topic echo", labels, sample, read, clock=stamp_clock(labels))


def field_name(path: Iterable[str | int | None]) -> str:
    """The keys and indices that lead to a field of a ROS message, as in "wrenches[0].force.x"."""
    return "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in path)[1:]


def stamp_clock(labels: list[str]) -> Clock | None:
    """The first stamp among the fields of a ROS message."""
    for column, label in enumerate(labels[:-1]):
        if re.fullmatch(r"(.* )?stamp secs?", words(label)):
            return Clock(column, column + 1, "s", device=True)
    return None


def _block(messages: list[Message], names: list[str]) -> Block:
    lines, rows, faults = [], [], []
    for line, fields, closed in messages:
        if missing := [name for name in names if not fields.get(name)]:
            reason = f"has no {missing[0]}" if fields else "is not valid YAML"
            faults.append(Fault(line, f"the message that starts here {reason}", short=not closed))
        else:
            lines.append(line)
            rows.append([fields[name] for name in names])
    return Block(np.array(lines, np.int64), text_columns(rows, len(names)), faults)


def _messages(texts: Callable[[], Iterator[str]]) -> Iterator[Message]:
    line, rest = 1, ""
    for text in texts():
        *documents, rest = _SEPARATOR.split(rest + _NOTICE.sub("", text))
        for document in documents:
            if document.strip():
                yield Message(line, _fields(document), True)
            line += document.count("\n") + 1
        if len(rest) > _LONGEST:
            raise InputError(f"line {line}: a message is longer than {_LONGEST} characters.")
    if rest.strip("\n -"):
        # A last line with no end may stop inside its number.
        yield Message(line, _fields(rest[: rest.rfind("\n") + 1]), False)


def _fields(document: str) -> dict[str, str]:
    """The scalars of a message, as they are spelt.

    PyYAML's events build no objects and follow no aliases, and leave "1e-05" for us to read,
    which YAML 1.1 takes for a word.
    """
    import yaml

    fields = {}
    path: list[str | int | None] = []  # at each level a key, an index, or None if a key is due
    try:
        for event in yaml.parse(document, getattr(yaml, "CBaseLoader", yaml.BaseLoader)):
            if isinstance(event, yaml.CollectionStartEvent):
                path.append(0 if isinstance(event, yaml.SequenceStartEvent) else None)
                if len(path) > _DEEPEST:
                    return {}
                continue
            if isinstance(event, yaml.CollectionEndEvent):
                path.pop()
            elif isinstance(event, yaml.ScalarEvent) and path:
                if path[-1] is None:
                    path[-1] = event.value
                    continue
                name = field_name(path)
                if name in fields:
                    return {}  # a separator is missing
                fields[name] = event.value
            if path:
                path[-1] = path[-1] + 1 if isinstance(path[-1], int) else None
    except yaml.YAMLError:
        return {}
    return fields
