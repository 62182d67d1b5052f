import pytest

from controllers.vectors import ZERO
from sim import InputError, Run, load_scene, run_scene
from sim.assembly.places import Place
from sim.humans import Grip
from sim.humans.recording import Playback, _parse_grip, hand_line
from tests.sim.record.support import interactive_run
from tests.support import column


def test_an_override_replays_the_same_push_and_wins_over_a_recorded_edit(tmp_path):
    samples = interactive_run(tmp_path / "first")
    run_scene(load_scene(tmp_path / "first", {"admittance.mass": 40}), tmp_path / "heavy")
    heavy = Run(tmp_path / "heavy")
    assert heavy.log().vectors("force_") == pytest.approx(column(samples, "wrench")[:, :2])
    assert heavy.log()["x"][300] < 0.7 * samples[300].tool[0]
    last = heavy.stage_at(2.0).scene
    assert (last.admittance.mass, last.obstacles[0].center) == ([40], [0.0, -0.06])


@pytest.mark.parametrize(
    ("key", "line"),
    [
        ("edits", '{"t": 0, "set": {"admittance' + ".a" * 5000 + '": 1}}'),
        ("edits", '{"t": 0, "set": {"admittance": ' + '{"a": ' * 600 + "1" + "}" * 602),
        ("edits", "[" * 10**5),
        ("edits", '{"t": NaN, "set": {"admittance.mass": 1}}'),
        ("edits", '{"t": 0, "set": [[1, 2]]}'),
        ("hand", "0,1,2,3,4,5,6,7,8"),
        ("hand", "nan,1,2,3,4,5,6,7,8,9"),
    ],
    ids=lambda text: text[:40],
)
def test_a_damaged_line_is_refused_by_its_number(tmp_path, key, line):
    (tmp_path / "recorded").write_text(line + "\n")
    scene = load_scene("playground", {f"recording.{key}": str(tmp_path / "recorded")})
    with pytest.raises(InputError, match="recorded, line 1: damaged"):
        Playback(scene)


def test_a_links_name_stays_one_cell_and_no_formula():
    grip = Grip(ZERO, ZERO, ZERO, ZERO, 1.0, Place("-1,=2\r\n%41", (0.1, 0.2, 0.3)))
    line = hand_line(0.5, grip)
    assert line.split(",")[14] == "%2D1%2C%3D2%0D%0A%2541"
    assert _parse_grip(line) == (0.5, grip)
