from datetime import datetime, timedelta

import pytest

from tests.sim.forces.support import PUSH, assert_is, load, refused, rows_of, write_workbook

SHORT = PUSH[:4].round(3)


def test_titles_units_margins_and_totals(tmp_path):
    rows = [
        ["Trial\n3", 'a 5" handle'],
        [],
        [None, "Time", "Fx", "Fy", "Note"],
        [None, "ms", "kN", "kN"],
        [None, 0, 0.001, 0.002, "# one\ttwo"],
        [None, 500, "0.003", 0.004],
        ["Total", 500, 0.004, 0.006],
    ]
    log = load(write_workbook(tmp_path, Push=rows))
    assert (log.times.tolist(), log.wrench[:, :2].tolist()) == ([0, 0.5], [[1, 2], [3, 4]])


def test_the_one_sheet_with_a_force_is_found(tmp_path):
    others = {"Notes": [["pushed by hand"]], "Joints": [["t", "q"], [0, 1], [1, 2]]}
    assert_is(load(write_workbook(tmp_path, **others, Push=rows_of(SHORT))), SHORT)


def test_several_sheets_are_listed(tmp_path):
    file = write_workbook(tmp_path, **{"Trial 1": rows_of(-SHORT), "Trial 10": rows_of(SHORT)})
    assert "'Trial 1', 'Trial 10'. Pick one with --topic" in refused(file)
    assert "nothing matches 'left'" in refused(file, topic="left")
    assert_is(load(file, topic="trial 1"), -SHORT)


@pytest.mark.parametrize("start", [datetime(2024, 5, 6, 10), timedelta(0)])
def test_cells_that_hold_dates_or_durations(tmp_path, start):
    rows = [["when" if start else "time", "fx", "fy"]]
    rows += [[start + timedelta(seconds=k / 4), k, 1] for k in range(3)]
    assert load(write_workbook(tmp_path, Push=rows)).times.tolist() == [0, 0.25, 0.5]


def test_a_decimal_comma_applies_to_text_cells_only(tmp_path):
    file = write_workbook(tmp_path, Push=[["t", "fx", "fy"], [0, 1.234, "1,500"], [1, 2, "2,5"]])
    assert load(file, decimal="comma").wrench[:, :2].tolist() == [[1.234, 1.5], [2, 2.5]]


def test_a_bad_cell_is_named_by_sheet_and_row(tmp_path):
    file = write_workbook(
        tmp_path, Push=[[], ["t", "fx", "fy"], [0, 1, 2], [1, "n/a", 2], [2, 1, 2]]
    )
    assert "in 'Push', row 4: fx is 'n/a'" in refused(file)
