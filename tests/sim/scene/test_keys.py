import pytest

from sim import InputError, change_scene, load_scene
from sim.scene.keys import parse_toml, parse_value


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


LONG = ".".join("a" * 50_000)


@pytest.mark.parametrize(
    "text",
    [
        f"{LONG} = 1",
        f"[{LONG}]",
        f"[[{LONG}]]",
        f"a = {{{LONG} = 1}}",
        """'#' . "\\"".""" * 25_000 + "a = 1",
        'a = """\n\'"""\n' + f"b{LONG} = 1",
        "a = " + "[" * 100 + "]" * 100,
        "a = " + "{a = " * 5000 + "1" + "}" * 5000,
    ],
    ids=lambda text: text[:12],
)
def test_toml_that_is_too_deep_is_refused(text):
    with pytest.raises(InputError, match="more than 32 parts"):
        parse_toml(text)


@pytest.mark.parametrize("quote", ["'", '"', "'''", '"""'])
def test_dots_in_strings_comments_and_numbers_are_not_a_key(quote):
    text = f"a = {quote}{LONG}{quote} # {LONG}\nb = {[0.5] * 100}"
    assert parse_toml(text) == {"a": LONG, "b": [0.5] * 100}


def test_a_setting_that_is_too_deep_is_refused_in_a_short_message():
    with pytest.raises(InputError, match=r"^.{,100}more than 32 parts"):
        load_scene("playground", {LONG: 1})
    with pytest.raises(InputError, match=r"^.{,100}more than 32 parts"):
        parse_value(f"{{{LONG} = 1}}")


def test_the_further_lines_of_a_setting_are_not_dropped():
    assert parse_value("1\nseed = 2") == "1\nseed = 2"
