"""A file of any size and encoding as blocks of whole lines."""

import codecs
import io
from collections.abc import Iterator
from pathlib import Path

from sim.errors import InputError

MAX_FILE_BYTES = 16 * 10**9
# Characters in a block, and at most in a line.
BLOCK_SIZE = 2**20

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_BINARY = {
    b"PK\x03\x04": "a workbook or a zip archive. Save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook. Save the sheet as CSV",
    b"\x1f\x8b": "compressed. Unpack it first",
    b"#ROSBAG": "a ROS bag. Export the topic with `rostopic echo -b BAG -p TOPIC`",
    b"\x89MCAP": "a ROS 2 bag. Play it, and save `ros2 topic echo --csv TOPIC`",
    b"SQLite format": "a ROS 2 bag. Play it, and save `ros2 topic echo --csv TOPIC`",
}


def read_blocks(path: Path) -> Iterator[str]:
    """Yield the text with Unix line ends. Only the last block can stop short of one."""
    try:
        if not path.is_file():
            raise InputError("this is not a file." if path.exists() else "there is no such file.")
        if (size := path.stat().st_size) > MAX_FILE_BYTES:
            raise InputError(
                f"{size / 1e9:.1f} GB is over the limit of {MAX_FILE_BYTES / 1e9:g} GB. "
                "Export fewer columns or a shorter time."
            )
        with path.open("rb") as raw:
            encoding = _encoding(raw.read(2**16))
            raw.seek(0)
            # A replaced character is never a digit, so it cannot change a value unnoticed.
            stream = io.TextIOWrapper(raw, encoding, errors="replace")
            while block := stream.read(BLOCK_SIZE):
                rest = stream.readline(BLOCK_SIZE)
                if len(rest) == BLOCK_SIZE:
                    raise InputError(f"a line is longer than {BLOCK_SIZE} characters.")
                yield block + rest
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}.") from error


def _encoding(start: bytes) -> str:
    for magic, advice in _BINARY.items():
        if start.startswith(magic):
            raise InputError(f"this is {advice}.")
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
