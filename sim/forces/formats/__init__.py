"""Tells a file's format from its first bytes. Each format opens as tables of named columns."""

import mimetypes
import re
import zipfile
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

from controllers.isolation import allowance
from sim.errors import InputError
from sim.files import refuse_special
from sim.forces.damage import reading
from sim.forces.formats.arrays import open_mat, open_numpy
from sim.forces.formats.bags import METADATA, bag_files, open_ros1_bag, open_ros2_bag
from sim.forces.formats.text import is_binary, open_text
from sim.forces.formats.workbook import open_workbook
from sim.forces.options import ForceOptions
from sim.forces.table import Table

__all__ = ["Source", "bag_files", "identify"]

MAX_FILE_BYTES = 16 * 10**9

Opener = Callable[[Path, ForceOptions], AbstractContextManager[list[Table]]]

_UNPACK = "Unpack it first"
_AS_CSV = "Export the force as CSV from the program that wrote it"
# What a file starts with, and what opens it; or else what it is, and how to export it.
_SIGNATURES: dict[bytes, Opener | str] = {
    rb"MATLAB 7\.3": "a MATLAB 7.3 file, which is HDF5. In MATLAB, load it and save it with -v7",
    rb"MATLAB 5\.0|.{124}(\0\x01IM|\x01\0MI)": open_mat,
    rb"\x93NUMPY": open_numpy,
    rb"\xd0\xcf\x11\xe0": open_workbook,
    rb"#ROSBAG": open_ros1_bag,
    rb"\x89MCAP|SQLite format": open_ros2_bag,
    rb"\x89HDF": (
        "an HDF5 file. Export its datasets in Python, with f = h5py.File(FILE) and "
        "numpy.savez('push.npz', t=f['time'], force=f['force'])"
    ),
    rb"PAR1": "a Parquet file. Export it with pandas.read_parquet(FILE).to_csv('push.csv')",
    rb"ARROW1": "an Arrow file. Export it with pandas.read_feather(FILE).to_csv('push.csv')",
    rb"TDS[mh]": (
        "a LabVIEW TDMS file. Export it with "
        "nptdms.TdmsFile.read(FILE).as_dataframe(time_index=True).to_csv('push.csv')"
    ),
    rb"\x80[\x02-\x05]|\([dl]p[01]\n|[}\]]q[\0\x01]": (
        "a Python pickle, which could run any code when it is loaded. If you trust it, load it "
        "yourself and save its arrays with numpy.savez"
    ),
    rb"\x28\xb5\x2f\xfd": f"compressed with zstd. {_UNPACK}, or for a ROS 2 bag give its folder",
    rb"\x1f\x8b": f"compressed with gzip. {_UNPACK}",
    rb"BZh\d1AY": f"compressed with bzip2. {_UNPACK}",
    rb"\xfd7zXZ": f"compressed with xz. {_UNPACK}",
    rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar": f"an archive. {_UNPACK}",
    rb"CDF[\x01\x02\x05]": f"a NetCDF file. {_AS_CSV}",
    rb"MDF {5}": f"an ASAM MDF file. {_AS_CSV}",
    rb"%PDF-": f"a PDF document. {_AS_CSV}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": f"a picture. {_AS_CSV}",
    rb"version https://git-lfs": "a Git LFS pointer. Fetch the file itself with `git lfs pull`",
}


@dataclass(frozen=True)
class Source:
    """A file, or the folder of a ROS 2 bag, whose format is known."""

    path: Path
    opener: Opener
    size: int  # [bytes]

    @property
    def binary(self) -> bool:
        return self.opener is not open_text

    def open(self, options: ForceOptions) -> AbstractContextManager[list[Table]]:
        return self.opener(self.path, options)


def identify(path: Path) -> Source:
    """Raises InputError for a format that is not read, with the way to export it."""
    refuse_special(path)
    if not path.exists():
        raise InputError("there is no such file.")
    if files := bag_files(path):
        folder = path.parent if path.name == METADATA else path
        return Source(folder, open_ros2_bag, sum(file.stat().st_size for file in files))
    size = path.stat().st_size
    opener = _opener(path, size)
    # Of a bag only one topic is read, however much video is beside it.
    if size > MAX_FILE_BYTES and opener not in (open_ros1_bag, open_ros2_bag):
        raise InputError(
            f"{size / 1e9:.1f} GB is over the limit of {MAX_FILE_BYTES / 1e9:g} GB. "
            "Export fewer columns or a shorter time."
        )
    return Source(path, opener, size)


def _opener(path: Path, size: int) -> Opener:
    with path.open("rb") as file:
        start = file.read(2**16)
    if start.startswith(b"PK\x03\x04"):
        return _zip_opener(path, size)
    for signature, opener in _SIGNATURES.items():
        if re.match(signature, start, re.DOTALL):
            if isinstance(opener, str):
                raise InputError(f"this is {opener}.")
            return opener
    if not is_binary(start):
        return open_text
    if path.suffix.lower() == ".mat":
        return open_mat  # version 4 has no signature
    kind = mimetypes.guess_type(path.name)[0] or ""
    named = f"type {kind}" if kind and not kind.startswith("text/") else "an unknown kind"
    raise InputError(f"this is a binary file of {named}. {_AS_CSV}.")


def _zip_opener(path: Path, size: int) -> Opener:
    with reading("a zip archive"), zipfile.ZipFile(path) as archive:
        names, expanded = archive.namelist(), sum(part.file_size for part in archive.infolist())
    if expanded > allowance(size).memory:
        raise InputError(
            f"this archive of {size / 1e6:.3g} MB expands to {expanded / 1e9:.3g} GB, which is too "
            "much to read. Export the force alone."
        )
    if any(name.endswith(".pkl") for name in names):
        raise InputError("this archive holds a Python pickle. Save its arrays with numpy.savez.")
    if all(name.endswith(".npy") for name in names):
        return open_numpy
    if any(name.startswith("xl/") or name == "content.xml" for name in names):
        return open_workbook
    raise InputError(f"this is a zip archive. {_UNPACK}.")
