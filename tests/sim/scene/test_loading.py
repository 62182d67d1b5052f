import math

import pytest
import tomli
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

from sim import InputError, load_scene
from sim.scene.loading import scene_data
from tests.sim.scene.support import write


def test_a_scene_extends_another_table_by_table(tmp_path):
    write(tmp_path / "a", 'extends = "paper_both"\n[admittance]\nmass = 3', "base.toml")
    scene = load_scene(
        write(
            tmp_path, 'extends = "a/base.toml"\nworkspace = false\n[admittance]\ndamping_ratio = 1'
        )
    )
    assert scene.admittance.build().damping[0] == pytest.approx(2 * math.sqrt(3 * 100))
    assert (scene.workspace, scene.obstacles[0].center) == (None, [-0.07, 0.07])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_from_windows_and_paths_with_accents_work(tmp_path, encoding):
    text = "extends = 'paper_both'\r\ndescription = 'Säule'\r\nforce.file = 'données\\push 1.csv'"
    scene = load_scene(write(tmp_path / "mes scènes", text, encoding=encoding))
    assert scene.description == "Säule"
    assert scene.force.file == str(tmp_path / "mes scènes" / "données" / "push 1.csv")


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
    written = tomli.loads(file.read_text())
    assert scene.duration == written.get("duration", 10.0)
    assert scene.safety.safe_distance == written.get("safety", {}).get("safe_distance", 0.04)


def test_a_chain_of_extends_may_have_fifty_scenes(tmp_path):
    write(tmp_path, "seed = 7", "1.toml")
    for number in range(2, 52):
        write(tmp_path, f"extends = '{number - 1}.toml'", f"{number}.toml")
    assert load_scene(tmp_path / "50.toml").seed == 7
    with pytest.raises(InputError, match=r"51\.toml: 'extends' leads through more than 50"):
        load_scene(tmp_path / "51.toml")


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("pyprojet.toml", "Built in are: .*playground"),
        ("zzz", "Built in are: .*playground"),
        ("projet", r"Did you mean 'project\.toml'\?"),
        ("Playgrond.toml", r"Did you mean 'playground'\?"),
        ("paper_obstacles", "Did you mean 'paper_obstacle' or 'paper_obstacle_force'"),
        ("runs/frist", r"Did you mean 'runs/first'\?"),
    ],
)
def test_an_unknown_name_gets_close_matches_that_are_scenes(tmp_path, monkeypatch, name, advice):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, "[project]\nname = 'mine'", "pyproject.toml")
    write(tmp_path, "not TOML", "projects.toml")
    write(tmp_path / "runs/first", "seed = 1")
    if name == "projet":
        write(tmp_path, "extends = 'panda'", "project.toml")
    with pytest.raises(InputError, match=advice) as refusal:
        load_scene(name)
    assert "pyproject" not in str(refusal.value)
