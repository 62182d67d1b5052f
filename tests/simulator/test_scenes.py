import math
import tomllib

import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

from sim import InputError, change_scene, load_scene, save_scene
from sim.scene import builtin_scenes
from sim.scene.keys import lookup, parse_value
from sim.scene.loading import scene_data
from tests.support import scene_keys


def write(folder, text, name="scene.toml", encoding="utf-8"):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name


@pytest.mark.parametrize("name", builtin_scenes())
def test_every_builtin_scene_is_described_and_survives_saving(name, tmp_path):
    scene = load_scene(name)
    save_scene(scene, tmp_path / "saved.toml")
    assert scene.description
    assert load_scene(tmp_path / "saved.toml") == scene


def test_a_scene_extends_another_table_by_table(tmp_path):
    write(tmp_path / "a", 'extends = "paper_both"\n[admittance]\nmass = 3', "base.toml")
    scene = load_scene(
        write(
            tmp_path, 'extends = "a/base.toml"\nworkspace = false\n[admittance]\ndamping_ratio = 1'
        )
    )
    assert scene.admittance.build().damping[0] == pytest.approx(2 * math.sqrt(3 * 100))
    assert (scene.workspace, scene.obstacles[0].center) == (None, [-0.07, 0.07])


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


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_from_windows_and_paths_with_accents_work(tmp_path, encoding):
    text = "extends = 'paper_both'\r\ndescription = 'Säule'\r\nforce.file = 'données\\push 1.csv'"
    scene = load_scene(write(tmp_path / "mes scènes", text, encoding=encoding))
    assert scene.description == "Säule"
    assert scene.force.file == str(tmp_path / "mes scènes" / "données" / "push 1.csv")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[admitance]\nmass = 1", "unknown key 'admitance'. Did you mean 'admittance'"),
        ("[safety]\nmargn = 1", "unknown key 'safety.margn'. Did you mean 'margin'"),
        ("safe_distance = 0.1", "Did you mean 'safety.safe_distance'"),
        ("[safety]\nduration = 3", "'duration' belongs at the top"),
        ("[admittance]\nmass = 'heavy'", "admittance.mass = 'heavy': must be a number"),
        ("[admittance]\nmass = true", "admittance.mass = true: must be a number"),
        ("[admittance]\nmass = -1", "admittance.mass = -1: must be above 0"),
        (
            "[admittance]\nmass = [1, 2, 3]",
            r"admittance.mass = \[1, 2, 3\]: needs one number, or 2",
        ),
        ("[admittance]\nmass = 0.001", "too light.*at least 0.0202"),
        ("duration = nan", "duration = nan: must be a finite number"),
        ("duration = 1e6", "duration = .*limit is 100,000,000"),
        ("solver = 'osqp'", "solver = 'osqp': must be 'daqp', 'clarabel' or 'cvxpy'"),
        ("[workspace]\nmin = [0.2, 0]", "workspace is empty"),
        ("[workspace]\nmax = [-0.06, 0.13]", "workspace is empty: no point is 0.0402 m"),
        ("[workspace]\npolygon = [[0, 0], [0.1, 0], [0, 0.1]]", "workspace is empty"),
        ("[workspace]\ngains = [500, 10]", r"workspace.gains = \[500, 10\]: .*complex roots.*Try"),
        ("[workspace]\ngains = [500, 900]", "workspace.gains.*too fast.*Try"),
        ("[[obstacles]]\ncenter = [0, 0, 0]", "obstacles.0.center.*needs 2 numbers"),
        ("[[obstacles]]\nradius = 1", "'obstacles.0.center' is missing"),
        (
            "[[obstacles]]\ncenter = [0, 0]\nsize = [1, 1]",
            "'size' does not apply to shape 'sphere'",
        ),
        ("[obstacles]\ncenter = [0, 0]", r"obstacles: .*\[\[obstacles\]\]"),
        ("[[obstacles]]\ncenter = [0, 0]\n" * 2001, "obstacles.*at most 2000"),
        ("[plant]\ndelay = 0.0015", "multiple of 0.001"),
        ("version = 2", "version = 2 is a newer scene format"),
        ("duration = 1,5", "not valid TOML.*line 2"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_scene_is_refused_by_file_key_and_fix(tmp_path, text, message):
    with pytest.raises(InputError, match=f"scene.toml: .*{message}"):
        load_scene(write(tmp_path, f'extends = "paper_both"\n{text}'))


def test_the_message_blames_the_layer_that_set_the_value(tmp_path):
    write(tmp_path, "duration = -1", "base.toml")
    with pytest.raises(InputError, match=r"base\.toml: duration = -1"):
        load_scene(write(tmp_path, 'extends = "base.toml"'))
    with pytest.raises(InputError, match=r"^--set: unknown key 'admittance\.mas'"):
        load_scene("paper_both", {"admittance.mas": 1})
    with pytest.raises(InputError, match=r"obstacles\.3: 'obstacles' has 1 item"):
        load_scene("paper_both", {"obstacles.3.radius": 1})


def test_cycles_misspelt_names_and_old_code_pages_are_refused(tmp_path):
    write(tmp_path, 'extends = "b.toml"', "a.toml")
    with pytest.raises(InputError, match=r"cycle: .*b\.toml → .*a\.toml → .*b\.toml"):
        load_scene(write(tmp_path, 'extends = "a.toml"', "b.toml"))
    with pytest.raises(InputError, match="Did you mean 'paper_both'"):
        load_scene("paper_bth")
    with pytest.raises(InputError, match="line 2: this is not UTF-8"):
        load_scene(write(tmp_path, "duration = 1\ndescription = 'Säule'", encoding="cp1252"))


scalars = st.booleans() | st.integers() | st.floats() | st.floats(0, 2) | st.text(max_size=8)
values = st.recursive(
    scalars | st.dates(),
    lambda inner: (
        st.lists(inner, max_size=4)
        | st.dictionaries(st.sampled_from(["kind", "center", "0", "x"]), inner, max_size=2)
    ),
    max_leaves=6,
)
keys = st.sampled_from([key.replace(".N.", ".0.") for key, _ in scene_keys(tables=True)])


@settings(max_examples=600)
@given(key=keys, value=values, name=st.sampled_from(["paper_both", "panda", "moving_obstacle"]))
def test_any_value_is_taken_as_it_is_or_refused_with_our_error(key, value, name):
    try:
        scene = load_scene(name, {key: value})
    except InputError as error:
        assert key.split(".")[0] in str(error) or "--set" in str(error) or "toml" in str(error)
        return
    if isinstance(value, int | float) and value is not False and not key.startswith("force"):
        assert lookup(scene_data(scene), key.split(".")) in (value, [value])


@settings(max_examples=300)
@given(place=st.integers(0, 10**6), length=st.integers(0, 12), noise=st.binary(max_size=4))
def test_a_damaged_file_is_read_right_or_refused_with_our_error(
    tmp_path_factory, place, length, noise
):
    whole = tomli_w.dumps(scene_data(load_scene("paper_both"))).encode()
    place %= len(whole)
    file = tmp_path_factory.getbasetemp() / "damaged.toml"
    file.write_bytes(whole[:place] + noise + whole[place + length :])
    try:
        scene = load_scene(file)
    except InputError as error:
        assert "damaged.toml" in str(error) or "null" in str(error)
        return
    written = tomllib.loads(file.read_text())
    assert scene.duration == written.get("duration", 10.0)
    assert scene.safety.safe_distance == written.get("safety", {}).get("safe_distance", 0.04)
