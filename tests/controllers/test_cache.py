import numpy as np
import pytest

from controllers.cache import cache_folder, cached


@pytest.fixture(autouse=True)
def _empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


def get(key, value):
    return cached(key, lambda: {"value": np.array([value])})["value"].item()


def test_a_result_is_computed_once_for_each_key():
    assert [get(["ab", b"c"], 1), get(["ab", b"c"], 2), get(["a", b"bc"], 3)] == [1, 1, 3]
    assert [file.suffix for file in cache_folder().iterdir()] == [".npz", ".npz"]


@pytest.mark.parametrize(
    "damage",
    [
        lambda file: file.write_bytes(b""),
        lambda file: file.write_bytes(file.read_bytes()[:-30]),
        lambda file: file.write_bytes(file.read_bytes().replace(b"\x4d" + bytes(7), bytes(8))),
        lambda file: np.savez(file, value=np.array([{}])),
    ],
    ids=["empty", "cut", "changed", "pickle"],
)
def test_a_damaged_entry_is_computed_again(damage):
    get(["key"], 0x4D)
    damage(*cache_folder().iterdir())
    assert [get(["key"], 2), get(["key"], 3)] == [2, 2]


def test_a_folder_that_cannot_be_written_is_done_without(tmp_path):
    (tmp_path / "cache").touch()  # unlike permissions, this stops root too
    assert [get(["key"], 1), get(["key"], 2)] == [1, 2]
