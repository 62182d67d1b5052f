"""Whole files: the known misreadings, one push in every format, and old run folders."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings

from sim import Run, load_scene, run_scene
from sim.errors import InputError
from sim.forces import ForceOptions, read_force_file
from sim.humans import LoggedHuman
from tests.sim.forces.support import (
    CASES,
    DAMAGE,
    PUSH,
    PUSHES,
    TABLE,
    WRITERS,
    assert_sound,
    damage,
    load,
    times,
)

POUND = 4.4482216
HUNDREDTHS = [0, 0.01, 0.02]


@pytest.mark.parametrize(
    ("name", "options", "seconds", "fx"),
    [
        ("ati_netft_demo.csv", {}, [0, 0.1, 0.2, 0.3, 0.4],
         [0.013579, 20.246813, 40.135791, 40.864202, 0.024681]),
        ("labview.lvm", {"columns": "A,B,C"}, [*HUNDREDTHS, 0.03], [1, 2, 3, 4]),
        ("labview_named_lbf.lvm", {}, [*HUNDREDTHS, 0.03], [k * POUND for k in (1, 2, 3, 4)]),
        ("bursts.csv", {}, [k / 400 for k in range(9)], [0, 1, 2, 3, 4, 50, 6, 7, 8]),
        ("datetime.csv", {}, [0, 0.002, 0.005, 0.015], [1, 2, 3, 4]),
        ("one_axis.csv", {"columns": "2"}, [0, 0.1, 0.2], [0, 5, 0]),
        ("franka_states.csv", {}, HUNDREDTHS, [-1, -2, -3]),
        ("echo_ros1.txt", {}, HUNDREDTHS, [1, 2, 3]),
        ("echo_ros2.txt", {}, HUNDREDTHS, [1, 2, 3]),
        ("push.mat", {}, HUNDREDTHS, [1, 2, 3]),
        ("push.npz", {}, HUNDREDTHS, [1, 2, 3]),
        ("push.npy", {"time_column": 1, "columns": "2,3,4"}, HUNDREDTHS, [1, 2, 3]),
    ],
)  # fmt: skip
def test_cases(name, options, seconds, fx):
    log = load(CASES / name, **options)
    assert log.times.tolist() == seconds
    assert log.wrench[:, 0] == pytest.approx(fx)
    assert len(log.warnings) == (name == "bursts.csv")


@pytest.mark.parametrize("kind", WRITERS)
def test_every_format_logs_the_same_force_and_its_run_folder_repeats(kind, tmp_path):
    file = WRITERS[kind](tmp_path, PUSH)
    scene = load_scene("paper_both", {"force.file": str(file), "duration": 0.2})
    run_scene(scene, tmp_path / "run")
    log = Run(tmp_path / "run").log()
    for column, name in enumerate(("force_x", "force_y")):
        expected = np.interp(log["t"], times(PUSH), PUSH[:, column])
        assert log[name] == pytest.approx(expected, abs=1e-6)

    file.rename(tmp_path / "gone")
    saved = load_scene((tmp_path / "run").rename(tmp_path / "moved")).force
    assert saved.legacy is False
    assert load(tmp_path / "moved" / saved.file).wrench == pytest.approx(PUSH, rel=1e-15)


@pytest.mark.parametrize("kind", WRITERS)
@settings(max_examples=12)
@given(push=PUSHES)
def test_every_format_gives_back_what_its_writer_was_given(folders, kind, push):
    log = load(WRITERS[kind](folders(), push))
    assert log.times.tolist() == times(push).tolist()
    # openpyxl writes 16 digits.
    np.testing.assert_allclose(log.wrench, push, rtol=1e-15 * (kind == "xlsx"))


@pytest.mark.parametrize("kind", WRITERS)
def test_a_damaged_file_gives_a_sound_log_or_our_error(kind, tmp_path):
    path = WRITERS[kind](tmp_path, PUSH[:6])
    file = next(path.glob("*.db3")) if path.is_dir() else path
    intact = file.read_bytes()

    @settings(max_examples=30)
    @given(DAMAGE)
    def check(edits):
        file.write_bytes(intact)
        damage(file, edits)
        with suppress(InputError):
            assert_sound(load(path))

    check()


@pytest.mark.parametrize(
    ("name", "keys", "fx"),
    [
        (
            "ati_netft_demo.csv",
            "scale = 1e6",
            [0.013579, 20.246813, 40.135791, 40.864202, 0.024681],
        ),
        ("bursts.csv", "", [3, 4, 7, 8]),
        ("labview_named_lbf.lvm", "time_column = 1", [1, 2, 3, 4]),
        ("settings_row.csv", "columns = [1, 2, 3]\nrate = 200", [200, 0.5, 1.5, 2.5]),
    ],
)
def test_a_run_folder_of_the_first_release_repeats_its_misreading_and_says_so(
    name, keys, fx, tmp_path
):
    (tmp_path / "force.csv").write_bytes((CASES / name).read_bytes())
    (tmp_path / "scene.toml").write_text(f'version = 1\n[force]\nfile = "force.csv"\n{keys}')
    assert load_scene(tmp_path).force.legacy is False  # a scene that is no run folder's
    (tmp_path / "summary.json").write_text("{}")
    log = LoggedHuman(load_scene(tmp_path).force).log
    assert log.wrench[:, 0] == pytest.approx(fx)
    assert "--set force.legacy=false" in log.warnings[-1]
    assert load_scene(tmp_path, {"force.legacy": False}).force.legacy is False


def test_an_old_run_folder_whose_file_was_read_right_gets_no_warning():
    options = ForceOptions(columns="5,6,7", legacy=True)
    log = read_force_file(CASES / "franka_states.csv", options)
    assert (log.wrench[:, 0].tolist(), log.warnings) == ([1, 2, 3], ())


@pytest.mark.parametrize(
    ("content", "expected", "options", "fx"),
    [
        ("0,1,2\n0.5,3,4\n", "--columns", {"columns": "2,3"}, [1, 3]),
        ("t,a,b\n0,1,2\n1,3,4\n", "2 'a', 3 'b'", {"columns": "B,a"}, [2, 4]),
        ("t,fx,fx\n0,1,2\n1,3,4\n", "columns 2 and 3 both hold fx", {"columns": "3,2"}, [2, 4]),
        ("fx,fy\n1,2\n3,4\n", "--rate HZ (force.rate in a scene)", {"rate": 5}, [1, 3]),
        (",fx,fy\n0,1,2\n1,3,4\n", "time or a row number", {"time_column": 1}, [1, 3]),
        ("t,time,fx\n0,5,1\n1,6,3\n", "'t', 'time'", {"time_column": "t"}, [1, 3]),
        ("t,fx\n0,1\n500,3\n", "steps of 500", {"time_unit": "ms"}, [1, 3]),
        ("t [min],fx\n0,1\n1,3\n", "'min' in 't [min]'", {"rate": 1}, [1, 3]),
        ("t,fx [V]\n0,1\n1,3\n", "--force-unit", {"force_unit": "kN"}, [1000, 3000]),
        ("t,fx [kN],tz\n0,1,1\n1,3,1\n", "--torque-unit", {"torque_unit": "Nm"}, [1000, 3000]),
        ("t;fx\n0;1,500\n1;3\n", "line 2: '1,500'", {"decimal": "comma"}, [1.5, 3]),
        ("t;fx\n0;1.500\n1;3\n", "--decimal", {"decimal": "comma"}, [1500, 3]),
        ("t;fx\n0;0,5\n1;1.500\n", "--decimal comma", {"decimal": "comma"}, [0.5, 1500]),
        ("t,fx\n0,1\n\n1,NaN\n2,3\n", "line 4: fx is 'NaN'", {"bad_rows": "skip"}, [1, 3]),
        ("t,fx\n0,1\n#N/A,2\n2,3\n", "line 3: t is '#N/A'", {"bad_rows": "skip"}, [1, 3]),
        ("t,fx\n0,1\n1,\x002\n1,?\n2,3\n", "line 3: fx is", {"bad_rows": "skip"}, [1, 3]),
        ("t,fx\n0,1\n1,true\n2,3\n", "line 3: fx is 'true'", {"bad_rows": "skip"}, [1, 3]),
        ("t,fx,fy\n0,1,0\n1,2,\n2,3,0\n", "line 3: fy is empty", {"bad_rows": "skip"}, [1, 3]),
        ("t,fx\n0,1\n1,2,5\n2,3\n", "has 3 cells, not 2", {"bad_rows": "skip"}, [1, 3]),
        ("t,fx,q\n0,1,0\n1,2\n2,3,0\n", "has 2 cells, not 3", {"bad_rows": "skip"}, [1, 3]),
        ("t,fx\n0,1\n2,2\n1,3\n", "line 4: time runs backwards", {"backwards": "sort"}, [1, 3, 2]),
        ("t,fx\n0,1\n2,2\n1,3\n", "--backwards sort|skip", {"backwards": "skip"}, [1, 2]),
    ],
)
def test_an_option_settles_each_refusal(read, refusal, content, expected, options, fx):
    assert expected in refusal(content)
    assert read(content, **options).wrench[:, 0].tolist() == fx


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("", {}, "empty"),
        ("t,fx,fy\n", {}, "no row of numbers"),
        ("t,fx,fy\n0,1,2\n", {}, "fewer than two samples"),
        ("t,fx\n0,1\n0.1,1\n0.2,1\n1700000000,1\n", {}, "over the limit of 1e+06 s"),
        (TABLE, {"columns": "fx,fyy"}, "Did you mean 'fy'?"),
        (TABLE, {"columns": "2,9"}, "column 9"),
        (TABLE, {"columns": "2,fx"}, "twice"),
        (TABLE, {"tare": 3}, "lasts 0.5 s"),
        (TABLE, {"start": 3}, "runs from 0 s to 0.5 s"),
    ],
)
def test_refusals(refusal, content, options, expected):
    assert expected in refusal(content, **options)
