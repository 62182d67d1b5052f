"""Tables as people type them and spreadsheets save them."""

import gzip

import pytest

from sim.errors import InputError
from sim.forces import read_force_file, samples, text

TABLE = "t,fx,fy\n0,1.5,-2\n0.5,3,4\n"
LONG = "t,fx,fy\n" + "".join(f"{k / 100},{k}.125,{k}.375\n" for k in range(100))


@pytest.mark.parametrize(
    "content",
    [
        *(TABLE.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        *(TABLE.replace("\n", end) for end in ("\r\n", "\r", ",\n", "\n\n,,\n")),
        *(TABLE.replace(",", delimiter) for delimiter in ("\t", ";", "|", " , ", "    ")),
        TABLE.upper().rstrip(),
        "Zeit [µs];Kraft X [N];Kraft Y [N]\n0;1,5;-2\n500000;3;4\n".encode("cp1252"),
        "# t fx fy\n0 1.5 -2 # rest\n% push\n.5 +3 4.\n",
        "# fx fy are in newtons\nt fx fy\n0 1.5 -2\n0.5 3 4\n",
        "Trial,3,2025\nt,fx,fy,note\n0,1.5,-2,start\n0.5,3,4\n",
        'time,forceX,forceY\n"0","1,5","−2"\n"0,5","3","4"\n',
        "Time,Fx,Fy\nms,kN,kN\n0,0.0015,-0.002\n500,0.003,0.004\n",
        "Time (s) Fx (N) Fy (N)\n0 1.5 -2\n0.5 3 4\n",
        "fy_N,fx_N,time_ms\n-2,1.5,0\n4,3,500\n",
        "t;fx;fy\n0.0;1,5;-2\n5.0E-01;3;4\n",
        TABLE.removeprefix("t"),
    ],
)
def test_spellings_of_one_table(read, content):
    log = read(content)
    assert log.times.tolist() == [0, 0.5]
    assert log.wrench[:, :3].tolist() == [[1.5, -2, 0], [3, 4, 0]]
    assert log.warnings == ()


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
        (gzip.compress(TABLE.encode()), {}, "Unpack it"),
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


def test_limits(refusal, monkeypatch):
    monkeypatch.setattr(samples, "MAX_SAMPLES", 50)
    assert "limit of 50 samples" in refusal(LONG)
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 100)
    assert "over the limit" in refusal(LONG)


def test_paths_that_are_no_file(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_force_file(tmp_path / "missing.csv")
    with pytest.raises(InputError, match="not a file"):
        read_force_file(tmp_path)
