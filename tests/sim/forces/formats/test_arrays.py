import struct

import numpy as np
import pytest
from scipy.io import savemat

from tests.sim.forces.support import (
    PUSH,
    assert_is,
    load,
    refused,
    times,
    write_mat,
    write_npy,
    write_npz,
)

T, FORCE = times(PUSH), PUSH[:, :3]


def structs(**fields):
    """A MATLAB array of structs, from a list of values for each field."""
    array = np.empty(len(next(iter(fields.values()))), [(name, object) for name in fields])
    for name, values in fields.items():
        for index, value in enumerate(values):
            array[name][index] = value
    return array


@pytest.mark.parametrize(
    "variables",
    [
        {"t": T, "force": FORCE, "rate": 125, "note": "by hand", "gains": np.eye(3)},
        {"t": T[:, None], "F": FORCE.T},
        {"time_ms": (T * 1000).round().astype(np.int32), "force": FORCE},
        {"log": {"time": T, "wrench": {"force": dict(zip("xyz", FORCE.T))}}},
        {"t": T, "data": {"Fx": FORCE[:, 0], "Fy": FORCE[:, 1], "Fz": FORCE[:, 2]}},
        {"log": structs(t=T, force=FORCE)},
        {"log": structs(t=T, force=[dict(zip("xyz", row)) for row in FORCE])},
        {"ft": {"t": T, "force": FORCE}, "joints": {"t": T + 0.5, "q": PUSH}},
    ],
)
def test_vectors_matrices_and_structs(tmp_path, variables):
    assert_is(load(write_mat(tmp_path, **variables)), FORCE)


def test_matlab_version_4(tmp_path):
    savemat(tmp_path / "old.mat", {"t": T, "force": FORCE}, format="4")
    assert_is(load(tmp_path / "old.mat"), FORCE)


@pytest.mark.parametrize("length", [20, 30])
def test_several_recordings_are_listed(tmp_path, length):
    second = -FORCE[:length]
    file = write_mat(tmp_path, trial=structs(t=[T + 1, times(second)], F=[FORCE.T, second.T]))
    assert all(part in refused(file) for part in ("trial(1)", "trial(2)", "--topic"))
    assert_is(load(file, topic="trial(2)"), second)


def test_columns_count_within_the_matrix_that_is_named(tmp_path):
    file = write_npz(tmp_path, left=-PUSH, right=PUSH, t=T)
    assert_is(load(file, topic="right", columns="1,2,3"), FORCE)


@pytest.mark.parametrize("width", [2, 3])
def test_a_force_matrix_that_starts_with_the_time_is_not_read_as_fx(tmp_path, width):
    file = write_mat(tmp_path, force=np.column_stack([T, FORCE[:, :width]]))
    assert "If column 1 is the time and columns 2,3" in refused(file)
    assert_is(load(file, time_column=1, columns=[2, 3, 4][:width]), FORCE[:, :width])


@pytest.mark.parametrize(
    "stamps",
    [
        1_700_000_000_000_000_001 + np.arange(30) * 8_000_000,
        1_700_000_000.25 + T,
        np.datetime64("2024-05-06T23:59:59.9") + np.arange(30) * np.timedelta64(8, "ms"),
        np.arange(30) * np.timedelta64(8, "ms"),
    ],
)
def test_numpy_clocks(tmp_path, stamps):
    assert_is(load(write_npz(tmp_path, time=stamps, force=FORCE, torque=PUSH[:, 3:])), PUSH)


def test_a_nan_is_named_by_its_sample(tmp_path):
    file = write_npz(tmp_path, t=T, force=np.where(T[:, None] == T[4], np.nan, FORCE))
    assert "sample 5: force[0] is 'nan'" in refused(file)
    assert len(load(file, bad_rows="skip").times) == 29


class Trap:
    def __reduce__(self):
        return pytest.fail, ("the pickle was loaded",)


def test_pickles_are_never_loaded(tmp_path):
    objects = np.array([Trap()])
    assert "pickled objects" in refused(write_npy(tmp_path, objects))
    assert "'force' holds pickled objects" in refused(write_npz(tmp_path, t=T, force=objects))
    assert_is(load(write_npz(tmp_path, t=T, force=FORCE, settings=objects)), FORCE)


def write_table(folder):
    """An object of MATLAB's class `table`, which SciPy cannot write: three names and a handle."""

    def element(kind, data):
        return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)

    def array(kind, *parts):
        return element(14, element(6, struct.pack("<II", kind, 0)) + b"".join(parts))

    handle = struct.pack("<6I", 0xDD000000, 2, 1, 1, 1, 1)
    inner = array(13, element(5, struct.pack("<II", 6, 1)), element(1, b""), element(6, handle))
    names = (element(1, name) for name in (b"T", b"MCOS", b"table"))
    path = write_mat(folder)
    path.write_bytes(path.read_bytes() + array(17, *names, inner))
    return path


def test_a_matlab_table_offers_no_column_but_says_how_to_export_it(tmp_path):
    message = refused(write_table(tmp_path))
    assert "writetable(T, 'push.csv')" in message
    assert "--columns" not in message
    assert "writetable" in refused(write_mat(tmp_path, s={"T": np.uint32([0xDD000000, 2, 1, 1])}))
    (tmp_path / "push.csv").write_text("Time,Fx,Fy\n0,0,1\n0.01,2.5,1\n")  # as writetable does
    assert load(tmp_path / "push.csv").wrench[:, 0].tolist() == [0, 2.5]
