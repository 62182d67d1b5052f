import errno
import os
import runpy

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
