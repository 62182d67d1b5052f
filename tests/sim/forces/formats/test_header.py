import pytest

from tests.sim.forces.support import TABLE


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


def test_yaml_above_a_table_is_a_preamble(read):
    assert read("---\nsensor: ft\nrate: 2\nunit: N\n---\n" + TABLE).at(0)[:2] == (1.5, -2)


def test_two_forces_may_stand_between_a_date_and_a_remark(read):
    rows = "".join(f"2024-03-14 10:15:0{k},{k + 0.5},-1,checked\n" for k in range(3))
    log = read("Timestamp,Fx,Fy,Remarks\n" + rows)
    assert (log.times.tolist(), log.wrench[:, 0].tolist()) == ([0, 1, 2], [0.5, 1.5, 2.5])
