import subprocess
import sys

from tests.support import ROOT


def test_the_library_imports_no_simulator_and_nothing_heavy():
    script = (
        "import sys, controllers, controllers.models, controllers.barriers; print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "controllers.controller" in loaded
    assert not {"sim", "pybullet", "pygame", "pinocchio", "cvxpy", "numba"} & set(loaded)


def test_the_folders_of_tests_do_not_hide_the_packages_of_the_same_name():
    import controllers
    import sim

    assert (controllers.__path__, sim.__path__) == (
        [str(ROOT / "controllers")],
        [str(ROOT / "sim")],
    )
    assert __name__ == "tests.controllers.test_init"
