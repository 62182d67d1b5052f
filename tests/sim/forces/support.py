"""Pushes, and each format's own writer for them."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest
import yaml
from hypothesis import strategies as st
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_typestore
from scipy.io import savemat

from sim.errors import InputError
from sim.forces import ForceOptions
from sim.forces.formats import identify
from sim.forces.reader import read_source

DATA = Path(__file__).parent / "data"
CASES = DATA / "cases"
NAMES = ["fx", "fy", "fz", "tx", "ty", "tz"]
EPOCH = 1_700_000_000_990_000_001  # [ns]
STEP = 8_000_000  # [ns]
PUSH = np.random.default_rng(0).normal(0, 10, (30, 6))
PUSHES = st.lists(st.tuples(*[st.floats(-500, 500)] * 6), min_size=2, max_size=25).map(np.array)
DAMAGE = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 40), st.binary(max_size=4)), max_size=3)
RAMP = "t,fx,fy,fz,tx,ty,tz\n4,1,2,3,4,5,6\n6,3,2,3,4,5,6\n"

RESTING = "t,fx,fy,fz\n" + "".join(f"{k / 100},{max(k - 50, 0)},0,-30\n" for k in range(100))

TABLE = "t,fx,fy\n0,1.5,-2\n0.5,3,4\n"

LONG = "t,fx,fy\n" + "".join(f"{k / 100},{k}.125,{k}.375\n" for k in range(100))


def times(wrench):
    return np.arange(len(wrench)) * STEP / 1e9


def load(path, **options):
    """Read a file without the cost of a process of its own."""
    return read_source(identify(path), ForceOptions(**options))


def refused(path, **options):
    with pytest.raises(InputError) as error:
        load(path, **options)
    return str(error.value)


def assert_is(log, wrench):
    assert log.times.tolist() == times(wrench).tolist()
    assert log.wrench.tolist() == np.pad(wrench, ((0, 0), (0, 6 - wrench.shape[1]))).tolist()


def assert_sound(log):
    assert log.wrench.shape == (len(log.times), 6)
    assert np.isfinite(log.wrench).all()
    assert log.times[0] >= 0
    assert (np.diff(log.times) > 0).all()


def damage(path, edits):
    content = path.read_bytes()
    for place, length, debris in edits:
        at = int(place * len(content))
        # Most edits keep the length, so that the reader gets past the file's index.
        content = content[:at] + debris + content[at + (length if length > 30 else len(debris)) :]
    path.write_bytes(content)


def write_mat(folder, **variables):
    savemat(folder / "push.mat", variables, do_compression=True)
    return folder / "push.mat"


def write_npz(folder, **arrays):
    np.savez_compressed(folder / "push.npz", **arrays)
    return folder / "push.npz"


def write_npy(folder, array):
    np.save(folder / "push.npy", array)
    return folder / "push.npy"


def write_workbook(folder, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(folder / "push.xlsx")
    return folder / "push.xlsx"


def rows_of(wrench):
    return [["t", *NAMES], *np.column_stack([times(wrench), wrench]).tolist()]


def echo(wrench, ros=2):
    """What `ros2 topic echo` prints through PyYAML, or the same with the stamp of ROS 1."""
    text = ""
    for step, values in enumerate(wrench.tolist()):
        keys = ("sec", "nanosec") if ros == 2 else ("secs", "nsecs")
        stamp = dict(zip(keys, divmod(EPOCH + step * STEP, 10**9)))
        parts = {"force": dict(zip("xyz", values)), "torque": dict(zip("xyz", values[3:]))}
        message = {"header": {"stamp": stamp, "frame_id": "tool"}, "wrench": parts}
        text += yaml.dump(message, sort_keys=False) + "---\n"
    return text


def write_text(folder, text):
    (folder / "push.txt").write_text(text)
    return folder / "push.txt"


def ros_types(kind):
    return get_typestore(Stores.ROS1_NOETIC if kind == "ros1" else Stores.ROS2_HUMBLE)


TYPES = {kind: ros_types(kind) for kind in ("ros1", "sqlite3")}
TYPES["mcap"] = TYPES["sqlite3"]


def header(kind, stamp):
    types = TYPES[kind].types
    time = types["builtin_interfaces/msg/Time"](*divmod(stamp, 10**9))
    return types["std_msgs/msg/Header"](*[0] * (kind == "ros1"), time, "tool")


def wrench_messages(kind, wrench, stamp=lambda step: EPOCH + step * STEP):
    types = TYPES[kind].types
    vector, pair = types["geometry_msgs/msg/Vector3"], types["geometry_msgs/msg/Wrench"]
    return [
        types["geometry_msgs/msg/WrenchStamped"](
            header(kind, stamp(step)), pair(vector(*values[:3]), vector(*values[3:]))
        )
        for step, values in enumerate(wrench.tolist())
    ]


def write_bag(folder, kind, topics, compression=None, types=None, jitter=1000):
    """A bag of the given messages by topic. Every other one is received `jitter` [ns] late."""
    types = types or TYPES[kind]
    if kind == "ros1":
        writer, serialize = rosbag1.Writer(folder / "push.bag"), types.serialize_ros1
        if compression:
            writer.set_compression(writer.CompressionFormat[compression])
    else:
        plugin, serialize = rosbag2.StoragePlugin[kind.upper()], types.serialize_cdr
        writer = rosbag2.Writer(folder / "push", version=9, storage_plugin=plugin)
        if compression:
            mode = rosbag2.CompressionMode[compression]
            writer.set_compression(mode, rosbag2.CompressionFormat.ZSTD)
    with writer:
        for topic, messages in topics.items():
            name = messages[0].__msgtype__
            connection = writer.add_connection(topic, name, typestore=types)
            for step, message in enumerate(messages):
                time = EPOCH + step * STEP + step % 2 * jitter
                writer.write(connection, time, serialize(message, name))
    return writer.path


def write_push_bag(folder, kind, wrench, compression=None):
    return write_bag(folder, kind, {"/ft": wrench_messages(kind, wrench)}, compression)


def _columns(wrench):
    return dict(zip(["t", *NAMES], [times(wrench), *wrench.T]))


WRITERS = {
    "mat": lambda folder, w: write_mat(folder, **_columns(w)),
    "npz": lambda folder, w: write_npz(folder, t=times(w), wrench=w),
    "npy": lambda folder, w: write_npy(
        folder, np.rec.fromarrays(_columns(w).values(), names=["t", *NAMES])
    ),
    "xlsx": lambda folder, w: write_workbook(folder, Push=rows_of(w)),
    "ros1 bag": lambda folder, w: write_push_bag(folder, "ros1", w),
    "ros2 bag": lambda folder, w: write_push_bag(folder, "sqlite3", w),
    "mcap": lambda folder, w: write_push_bag(folder, "mcap", w) / "push.mcap",
    "ros1 echo": lambda folder, w: write_text(folder, echo(w, 1)),
    "ros2 echo": lambda folder, w: write_text(folder, echo(w, 2)),
}
