import pytest

from sim.forces.formats import text
from tests.sim.forces.support import PUSH, assert_is, echo

ECHO = echo(PUSH[:4])
LOST = "A message was lost!!!\n\ttotal count change:1\n\ttotal count: 1---\n"


@pytest.mark.parametrize(
    "content",
    [
        ECHO.removesuffix("---\n"),
        "---\n" + ECHO,
        ECHO.replace("\n", "\r\n").encode("utf-16"),
        "WARNING: topic [/ft] does not appear to be published yet\n" + ECHO + "^C",
        ECHO.replace("---\n", "---\n" + LOST, 1),
    ],
    ids=["no last separator", "first separator", "PowerShell", "warning", "lost message"],
)
def test_what_surrounds_the_messages_is_passed_over(read, content):
    assert_is(read(content), PUSH[:4])


def test_messages_span_blocks(read, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_SIZE", 500)
    assert_is(read(echo(PUSH)), PUSH)


def test_arrays_and_exponents_as_ros_1_prints_them(read):
    message = "header: \n  stamp: \n    secs: 5\n    nsecs: {}\nO_F_ext_hat_K: [{}, 2.0, 0]\n"
    log = read(f"{message.format('  0', '1e-05')}---\n{message.format('010', '3.0')}---\n")
    assert (log.times.tolist(), log.wrench[:, 0].tolist()) == ([0, 1e-8], [-1e-5, -3])


@pytest.mark.parametrize("cut", [6, 20, 100])
def test_a_last_message_that_is_cut_off_is_left_out(read, cut):
    log = read(ECHO[:-cut])
    assert_is(log, PUSH[:3])
    assert "cut short" in log.warnings[0]


def test_a_damaged_message_is_named_or_skipped(read, refusal):
    content = ECHO.replace(repr(PUSH[1, 0].item()), "[")
    assert "line 16: the message that starts here is not valid YAML" in refusal(content)
    assert read(content, bad_rows="skip").wrench.tolist() == PUSH[[0, 2, 3]].tolist()
