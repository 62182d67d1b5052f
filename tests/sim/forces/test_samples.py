import pytest
from hypothesis import given
from hypothesis import strategies as st

from sim.forces import formats, samples
from sim.forces.formats import text
from tests.sim.forces.support import CASES, LONG

FORCES = st.lists(st.tuples(*[st.floats(-500, 500)] * 3), min_size=3, max_size=25)


@given(FORCES, st.data(), st.sampled_from(["", "nan", "-inf", "n/a", "1.2.3", "1 2", "1,2", "[1]"]))
def test_a_damaged_cell_is_named_or_skipped(read, refusal, forces, data, damage):
    rows = [[str(step / 100), *map(repr, force)] for step, force in enumerate(forces)]
    bad = data.draw(st.integers(0, len(rows) - 1))
    rows[bad][data.draw(st.integers(0, 2))] = damage
    text = "t,fx,fy,fz\n" + "".join(",".join(row) + "\n" for row in rows)
    assert f"line {bad + 2}:" in refusal(text)
    kept = [list(force) for force in forces[:bad] + forces[bad + 1 :]]
    assert read(text, bad_rows="skip").wrench[:, :3].tolist() == kept


@pytest.mark.parametrize("cut", range(2, len("0.99,99.125,99.375\n")))
def test_a_last_line_cut_anywhere_is_left_out(read, cut):
    log = read(LONG[:-cut])
    assert log.at(log.duration)[:2] == (98.125, 98.375)
    assert log.warnings == ("my push é.csv: the last line, 101, is cut short and was left out.",)


def test_lines_are_counted_across_blocks(read, refusal, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_SIZE", 100)
    damaged = LONG.replace("0.2,", "# pause\n0.2,").replace("70.125", "nan")
    assert "line 73: fx is 'nan'" in refusal(damaged)
    log = read(damaged, bad_rows="skip")
    assert log.wrench[:, 0].tolist() == [k + 0.125 for k in range(100) if k != 70]
    assert "bad rows skipped: 1, first on line 73" in log.warnings[0]


def test_a_row_of_settings_is_named_or_skipped(read, refusal):
    content, options = (CASES / "settings_row.csv").read_text(), {"columns": "1,2,3", "rate": 200}
    assert "line 3: " in refusal(content, **options)
    assert read(content, bad_rows="skip", **options).wrench[:, 0].tolist() == [0.5, 1.5, 2.5]


def test_limits(refusal, monkeypatch):
    monkeypatch.setattr(samples, "MAX_SAMPLES", 50)
    assert "limit of 50 samples" in refusal(LONG)
    monkeypatch.setattr(formats, "MAX_FILE_BYTES", 100)
    assert "over the limit" in refusal(LONG)
