import pytest

from tests.sim.forces.support import CASES

TIMED = (CASES / "labview_named_lbf.lvm").read_text().replace("Pounds", "Newtons")
UNTIMED = (CASES / "labview.lvm").read_text().replace("A\tB\tC", "Fx\tFy\tFz")
SEGMENT = UNTIMED[UNTIMED.index("\t\nChannels") :]


@pytest.mark.parametrize(
    "content",
    [
        TIMED,
        UNTIMED,
        UNTIMED.replace(".", ",").replace("0,010000", "1,000000E-2"),
        UNTIMED.replace("\t", ",").replace("Tab", "Comma"),
        UNTIMED.replace("\n", "\r\n"),
        UNTIMED.replace("Fx\tFy\tFz", "Fx (wrist)\tFy (wrist)\tFz (wrist)"),
        UNTIMED.replace("\t3.000000", SEGMENT[: SEGMENT.index("\t1.000000")] + "\t3.000000"),
    ],
    ids=["timed", "untimed", "decimal comma", "commas", "Windows", "remark", "two segments"],
)
def test_headers_give_the_clock_and_are_no_samples(read, content):
    log = read(content)
    assert log.times.tolist() == [0, 0.01, 0.02, 0.03]
    assert log.wrench[:, :3].tolist() == [[k, 0.5, 0.25] for k in (1, 2, 3, 4)]


def test_what_labview_leaves_open_is_asked_for(refusal):
    assert "'Volts', which is no force unit" in refusal(TIMED.replace("Newtons", "Volts"))
    assert "--rate" in refusal(UNTIMED.replace("0.010000", "1.000000"))
    assert "line 25: Fx [Newtons] is 'oops'" in refusal(TIMED.replace("3.000000", "oops"))
