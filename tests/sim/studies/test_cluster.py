import pytest

from sim import load_scene
from sim.scene.loading import scene_data
from sim.studies.cluster import _pack, _unpack_and_run
from tests.support import ROOT


def test_a_worker_needs_none_of_the_users_files(tmp_path):
    for name in ("scara.toml", "scara.urdf"):
        (tmp_path / name).write_bytes((ROOT / "examples" / name).read_bytes())
    (tmp_path / "push.csv").write_text("t,fx,fy\n0,3,4\n1,3,4\n")
    scene = load_scene(
        tmp_path / "scara.toml", {"force.file": str(tmp_path / "push.csv"), "duration": 0.1}
    )
    parcel = _pack(scene)
    for file in tmp_path.iterdir():
        file.unlink()
    assert _unpack_and_run(scene_data(scene), parcel).peak_force == pytest.approx(5)
