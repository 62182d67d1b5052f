import bz2
import gzip
import io
import os
import pickle
import zipfile

import numpy as np
import pytest

from controllers import isolation
from sim.errors import InputError
from sim.forces import read_force_file
from tests.sim.forces.support import (
    CASES,
    PUSH,
    TABLE,
    WRITERS,
    assert_is,
    load,
    refused,
    write_npz,
)


def zipped(name):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr(name, TABLE)
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ((CASES / "push.h5").read_bytes(), "an HDF5 file. Export its datasets"),
        ((CASES / "push.parquet").read_bytes(), "a Parquet file. Export it with pandas"),
        (b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF", "save it with -v7"),
        (b"TDSm\x0e\0\0\0", "a LabVIEW TDMS file"),
        *((pickle.dumps({"fx": [1]}, protocol), "a Python pickle") for protocol in range(6)),
        (zipped("model/data.pkl"), "a Python pickle"),
        (zipped("push.csv"), "a zip archive. Unpack it"),
        (zipped("push.csv")[:40], "cannot be read as a zip archive"),
        (gzip.compress(b"", mtime=0), "gzip. Unpack it"),
        (bz2.compress(TABLE.encode()), "bzip2. Unpack it"),
        (PUSH.tobytes(), "a binary file of an unknown kind. Export the force as CSV"),
        (b"version https://git-lfs.github.com/spec/v1\nsize 12\n", "git lfs pull"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_named_for_what_they_are(refusal, content, expected):
    assert expected in refusal(content)


@pytest.mark.parametrize("kind", ["mat", "npz", "npy", "xlsx", "ros1 bag"])
def test_the_content_tells_the_format_whatever_the_suffix(kind, tmp_path):
    push = PUSH.round(3)
    assert_is(load(WRITERS[kind](tmp_path, push).rename(tmp_path / "push.csv")), push)


def test_an_archive_that_expands_hugely_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr(isolation, "BASE_BYTES", 10**5)
    assert "expands to 0.008 GB" in refused(write_npz(tmp_path, fx=np.zeros(10**6)))


def test_paths_that_are_no_file(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_force_file(tmp_path / "missing.csv")
    with pytest.raises(InputError, match="not a file"):
        read_force_file(tmp_path)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_refused_without_waiting_for_it(tmp_path):
    os.mkfifo(tmp_path / "push.csv")
    assert "a device or a pipe" in refused(tmp_path / "push.csv")
