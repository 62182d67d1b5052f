import ctypes
import os
import re
import select
import subprocess
import sys
import tempfile
import threading
import time
from functools import partial
from pathlib import Path

import pytest

from controllers import ModelError, isolation
from controllers.isolation import LimitError, allowance, read_isolated
from controllers.models.urdf_file import UrdfFile
from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has all the limits")


@pytest.fixture(params=["fork", "spawn"])
def _either_start(request, monkeypatch):
    if request.param == "spawn":
        monkeypatch.setattr(isolation, "_fork", lambda job: None)


@pytest.mark.usefixtures("_either_start")
@pytest.mark.parametrize(
    ("read", "kind", "message"),
    [
        (partial(UrdfFile, Path("gone.urdf")), ModelError, "gone.urdf: cannot read"),
        (partial(ctypes.string_at, 0), LimitError, "it is damaged"),
        (partial(bytearray, 11 * 10**8), LimitError, "^it expands to more than the limit of 1 GB"),
    ],
    ids=["refusal", "crash", "memory"],
)
def test_a_failure_comes_back_as_an_error(read, kind, message):
    with pytest.raises(kind, match=message):
        read_isolated(read, 0)


@pytest.mark.usefixtures("_either_start")
def test_the_result_comes_back_and_temporary_files_go():
    assert not Path(read_isolated(tempfile.mkdtemp, 0)).exists()


LOCK = threading.Lock()


def take_the_lock():
    with LOCK:
        return "taken"


def test_a_lock_that_the_parent_holds_does_not_stop_the_reading(monkeypatch):
    monkeypatch.setattr(isolation, "_IDLE", 0.05)
    with LOCK:
        assert read_isolated(take_the_lock, 0) == "taken"


def test_a_loop_that_never_returns_to_python_is_stopped(monkeypatch):
    monkeypatch.setattr(isolation, "BASE_SECONDS", 1)
    with pytest.raises(LimitError, match="more than the limit of 1 s"):
        read_isolated(partial(re.match, "(a+)+b", "a" * 99), 0)


def test_a_wait_that_never_ends_is_stopped(monkeypatch):
    monkeypatch.setattr(isolation, "_PATIENCE", 0.01)
    with pytest.raises(LimitError, match="takes more than"):
        read_isolated(partial(time.sleep, 60), 0)


def test_the_allowance_is_as_documented():
    assert [allowance(size) for size in (0, 5 * 10**6, 10**12)] == [
        (10, 1e9),
        (60, 1.5e9),
        (3600, 8e9),
    ]


@pytest.mark.parametrize("start", ["_fork", "_spawn"])
def test_the_reading_process_ends_with_its_parent(tmp_path, start):
    os.mkfifo(pipe := tmp_path / "pipe")
    read = f"import re; held = open({str(pipe)!r}, 'w'); re.match('(a+)+b', 'a' * 99)"
    program = (
        "from functools import partial; from controllers import isolation; "
        f"isolation.{start}((partial(exec, {read!r}), isolation.allowance(0), '.'))"
    )
    with subprocess.Popen([sys.executable, "-c", program], cwd=ROOT) as parent, pipe.open() as held:
        parent.kill()
        assert select.select([held], [], [], 8)[0], "the reading process still holds the pipe"
