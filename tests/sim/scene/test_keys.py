import pytest

from sim import change_scene, load_scene
from sim.scene.keys import parse_value


def test_overrides_reach_into_lists_and_replace_what_they_outdate():
    keys = {"obstacles.0.shape": "box", "obstacles.0.size": [0.1, 0.2], "path.kind": "hold"}
    scene = load_scene(
        "playground", keys | {"obstacles.1.center": [0.05, -0.06], "obstacles.1.size.0": 0.5}
    )
    assert (scene.obstacles[0].radius, scene.obstacles[0].center) == (None, [-0.17, 0.1])
    assert (scene.obstacles[1].center, scene.obstacles[1].size[0]) == ([0.05, -0.06], 0.5)
    assert change_scene(load_scene("paper_both"), {"path.kind": "hold"}).path.radius is None
    fresh = load_scene(
        "playground", {"obstacles": [{"center": [0, 0]}], "obstacles.0.radius": 0.01}
    )
    assert [(each.center, each.radius) for each in fresh.obstacles] == [([0, 0], 0.01)]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("5", 5),
        ("[0.05, -1]", [0.05, -1]),
        ("daqp", "daqp"),
        ("false", False),
        ("a b/c.csv", "a b/c.csv"),
    ],
)
def test_a_setting_is_a_toml_value_or_a_bare_word(text, value):
    assert parse_value(text) == value
