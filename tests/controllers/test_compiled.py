import errno
import json
import os
import runpy
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from controllers.compiled import compile_ahead, compiled, store

DOUBLE = "def double(x):\n    return 2 * x\n"


@pytest.fixture(autouse=True)
def _home(request, tmp_path, monkeypatch):
    """Small functions are compiled for a user whose home and install are in `tmp_path`."""
    if "scene" not in request.fixturenames:
        monkeypatch.setenv("HOME", str(tmp_path / "home"))
        monkeypatch.delenv("XDG_CACHE_HOME")
        monkeypatch.delenv("NUMBA_CACHE_DIR")
        monkeypatch.setattr(store, "_BESIDE_THE_SOURCE", tmp_path / "install")


def double(folder):
    """As a new process would find it."""
    folder.mkdir(exist_ok=True)
    (folder / "loops.py").write_text(DOUBLE)
    return compiled(runpy.run_path(str(folder / "loops.py"), run_name=__name__)["double"])


def entries(folder):
    return {file: file.stat().st_ino for file in folder.rglob("*.code")}


def test_a_second_checkout_finds_the_machine_code_of_the_first(tmp_path):
    assert double(tmp_path / "first")(21) == 42
    kept = entries(tmp_path / "home")
    assert double(tmp_path / "second")(21) == 42
    assert len(kept) == 1
    assert entries(tmp_path) == kept


def test_with_a_read_only_home_machine_code_is_kept_in_the_install(tmp_path):
    (tmp_path / "home").touch()  # unlike permissions, a file in the way stops root too
    assert double(tmp_path)(21) == 42
    assert entries(tmp_path / "install")


def test_a_read_only_install_runs_with_a_read_only_home(tmp_path):
    (tmp_path / "install").touch()
    (tmp_path / "home").touch()
    assert double(tmp_path)(21) == 42


def test_a_full_disk_is_done_without(tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "replace", fail)
    assert list(map(double(tmp_path), (21, 0.5))) == [42, 1.0]
    assert not entries(tmp_path)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data[:500] + bytes(500) + data[1000:],  # a whole pickle, with bad code in it
    ],
    ids=["emptied", "cut short", "zeroed"],
)
def test_damaged_machine_code_is_compiled_again(tmp_path, damage):
    double(tmp_path)(21)
    (file,) = entries(tmp_path)
    file.write_bytes(damaged := damage(file.read_bytes()))
    assert double(tmp_path)(21) == 42
    assert file.read_bytes() != damaged


def test_loops_that_are_compiled_ahead_are_then_only_loaded(tmp_path, caplog):
    ahead = double(tmp_path)
    compile_ahead(lambda: [ahead(1), ahead(2), ahead(0.5)])
    assert len(entries(tmp_path)) == 2
    caplog.clear()
    with caplog.at_level("INFO", "controllers.compiled"):
        assert list(map(double(tmp_path), (21, 0.5))) == [42, 1.0]
        assert not caplog.records
        assert double(tmp_path)(1j) == 2j
        assert len(caplog.records) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="it does without locks")
def test_a_lock_is_waited_for_but_not_for_ever(monkeypatch):
    def take():
        with store.lock("a loop"):
            pass

    with store.lock("a loop"):
        waiting = threading.Thread(target=take)
        waiting.start()
        waiting.join(0.1)
        assert waiting.is_alive()
        monkeypatch.setattr(store, "_PATIENCE", 0.05)
        take()
    waiting.join()


def test_a_numba_config_in_the_working_folder_is_not_obeyed(tmp_path):
    (tmp_path / ".numba_config.yaml").write_text("disable_jit: 1\ndump_bytecode: 1\n")
    script = f"from controllers.compiled import compiled\n@compiled\n{DOUBLE}print(double(2**62))"
    (tmp_path / "script.py").write_text(script + "\nimport yaml")
    env = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    said = subprocess.check_output(
        [sys.executable, "script.py"], cwd=tmp_path, env=env, stderr=subprocess.STDOUT, text=True
    )
    assert said == f"{-(2**63)}\n"  # only machine code overflows


def test_machine_code_is_not_reused_once_an_imported_constant_has_changed(tmp_path):
    (tmp_path / "scaled.py").write_text("def scaled(x):\n    return SCALE * x\n")
    loaded = (runpy.run_path(str(tmp_path / "scaled.py"), {"SCALE": s}, __name__) for s in (2, 3))
    assert [compiled(names["scaled"])(1) for names in loaded] == [2, 3]


STEPS_AFTER_SET_UP = """
import json, math, sys
from numba.core.dispatcher import Dispatcher
from sim import load_scene, make_controller

scene = load_scene(sys.argv[1], json.loads(sys.argv[2]))
controller, compile = make_controller(scene), Dispatcher.compile
Dispatcher.compile = lambda self, types: print(self.py_func.__name__) or compile(self, types)
q, rate = scene.robot.q0, [0] * len(scene.robot.q0)
for step in range(300):  # too strong for the motors, with missed cycles, a long gap and a fault
    wrench = (400, 300, -400, 0, 0, 5) if step != 250 else (math.nan,) * 6
    time = controller.reference.timestep * (step + step // 40 + 99 * (step > 200))
    setpoint = controller.step(q, rate, wrench, time).setpoint
    q, rate = setpoint.position, setpoint.velocity
"""


@pytest.mark.parametrize(
    ("scene", "keys"),
    [
        ("panda", {}),
        ("panda_imperfect", {"sensor": {"mass": 0.5}}),
        ("iiwa_servo", {"admittance.rotation": {"mass": 0.3, "damping": 3, "stiffness": 0}}),
        ("two_link_whole_arm", {}),
        ("realistic", {"tracker.kind": "barrier_lyapunov", "tracker.coordinates": "joint"}),
    ],
)
def test_nothing_is_left_to_compile_in_the_control_loop(scene, keys):
    command = [sys.executable, "-c", STEPS_AFTER_SET_UP, scene, json.dumps(keys)]
    assert subprocess.check_output(command, text=True) == ""
