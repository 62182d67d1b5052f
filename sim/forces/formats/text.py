"""Text files: any size and encoding as blocks of whole lines, and the table in them."""

import codecs
import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from sim.errors import InputError
from sim.forces.formats.header import NoRowsError, find_table
from sim.forces.formats.labelled import labelled_table
from sim.forces.formats.labview import is_labview, labview_table
from sim.forces.formats.loggers import recognise
from sim.forces.formats.ros_echo import echo_table, is_echo
from sim.forces.options import ForceOptions
from sim.forces.table import Table

# Characters in a block, and at most in a line.
BLOCK_SIZE = 2**20

_CONTROL = re.compile(r"[\0-\x08\x0e-\x1a]")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


@contextmanager
def open_text(path: Path, options: ForceOptions) -> Iterator[list[Table]]:
    texts = partial(read_blocks, path)
    head = next(texts(), "")
    if is_labview(head) and not options.legacy:
        yield [labview_table(texts)]
    elif is_echo(head):
        yield [echo_table(texts)]
    else:
        yield [_plain_table(texts, options)]


def _plain_table(texts: Callable[[], Iterator[str]], options: ForceOptions) -> Table:
    try:
        return recognise(find_table(texts), options)
    except NoRowsError:
        if table := labelled_table(texts):
            return table
        raise


def read_blocks(path: Path) -> Iterator[str]:
    """Yield the text with Unix line ends. Only the last block can stop short of one."""
    with path.open("rb") as raw:
        encoding = _encoding(raw.read(2**16))
        raw.seek(0)
        # A replaced character is never a digit, so it cannot change a value unnoticed.
        with io.TextIOWrapper(raw, encoding, errors="replace") as stream:
            while block := stream.read(BLOCK_SIZE):
                rest = stream.readline(BLOCK_SIZE)
                if len(rest) == BLOCK_SIZE:
                    raise InputError(f"a line is longer than {BLOCK_SIZE} characters.")
                yield block + rest


def is_binary(start: bytes) -> bool:
    """Whether a file that starts with these bytes is no text in any encoding."""
    # A logger that lost power leaves zeros at the end of its text.
    text = start.decode(_encoding(start), errors="replace").rstrip("\0")
    return len(_CONTROL.findall(text)) > max(4, len(text) / 20)


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero byte that goes with every digit.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return "cp1252"  # Code pages agree on numbers; a wrong one only garbles names.
    return "utf-8"
