import errno
import json
import os
import runpy
import subprocess
import sys

import numba
import pytest

from controllers.compiled import compiled


@pytest.fixture
def double(tmp_path, monkeypatch):
    """A function from a package of its own, in `tmp_path`, for a user whose home is there too."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.delenv("XDG_CACHE_HOME")
    (tmp_path / "loops.py").write_text("def double(x):\n    return 2 * x\n")
    return compiled(runpy.run_path(str(tmp_path / "loops.py"), run_name=__name__)["double"])


def test_a_read_only_install_keeps_its_machine_code_in_the_home(double, tmp_path):
    (tmp_path / "__pycache__").touch()  # unlike permissions, a file in the way stops root too
    assert double(21) == 42
    assert list((tmp_path / "home").rglob("*.nbc"))


def test_a_read_only_install_runs_with_a_read_only_home(double, tmp_path):
    (tmp_path / "__pycache__").touch()
    (tmp_path / "home").touch()
    assert double(21) == 42


def test_a_full_disk_is_done_without(double, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "replace", fail)
    assert [double(21), double(0.5)] == [42, 1.0]
    assert not list(tmp_path.rglob("*.nbc"))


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
