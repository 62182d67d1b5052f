import pytest

from sim import InputError, Run, load_scene, run_scene
from tests.sim.record.support import interactive_run


def test_nothing_is_overwritten_unasked_and_strangers_files_never(tmp_path):
    scene = load_scene("playground", {"duration": 0.01})
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match=r"not empty.*--overwrite"):
        run_scene(scene, tmp_path)
    for _ in range(2):
        run_scene(scene, tmp_path, overwrite=True)
    assert ((tmp_path / "notes.txt").read_text(), len(Run(tmp_path).log())) == ("mine", 10)
    with pytest.raises(InputError, match="cannot write there"):
        run_scene(scene, tmp_path / "notes.txt" / "run")


def test_a_recording_is_not_overwritten_by_its_own_replay(tmp_path):
    interactive_run(tmp_path)
    with pytest.raises(InputError, match="which this run reads"):
        run_scene(load_scene(tmp_path), tmp_path, overwrite=True)
    assert len(Run(tmp_path).log()) == 1200
