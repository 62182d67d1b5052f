import pytest

from tests.sim.forces.support import CASES, LONG

TWO_TOPICS = (
    "__time,/ft/wrench/force/x,/ft/wrench/force/y,/ft_raw/wrench/force/x,/ft_raw/wrench/force/y\n"
    "10.0,1,2,,\n10.1,,,5,6\n10.2,3,4,,\n10.4,,,7,8\n"
)


def test_two_wrenches_need_a_topic(read, refusal):
    message = refusal(TWO_TOPICS)
    assert all(part in message for part in ("'ft/wrench'", "'ft/raw/wrench'", "--topic"))
    assert read(TWO_TOPICS, topic="/ft").wrench[:, 0].tolist() == [1, 3]
    raw = read(TWO_TOPICS, topic="/ft_raw")
    assert (raw.times.tolist(), raw.wrench[:, 0].tolist()) == ([0, 0.3], [5, 7])
    assert "no wrench matches 'left'" in refusal(TWO_TOPICS, topic="left")


@pytest.mark.parametrize("nothing", ["", "nan"])
def test_an_empty_fz_is_zero(read, nothing):
    log = read(f"t,fx,fy,fz\n0,1,2,{nothing}\n1,3,4,{nothing}\n")
    assert log.wrench[:, :3].tolist() == [[1, 2, 0], [3, 4, 0]]
    assert "empty, so zero: fz" in log.description


def test_an_fz_that_starts_late_is_not_taken_for_empty(refusal):
    text = "t,fx,fy,fz\n" + "".join(f"{k},1,2,\n" for k in range(600)) + "600,1,2,30\n"
    assert "line 2: fz is empty" in refusal(text)


def test_a_single_column_is_fx(read):
    log = read(LONG, columns="fy")
    assert (log.at(0.01)[:3], log.warnings) == ((1.375, 0, 0), ())


def test_frankas_sign_is_turned_unless_the_columns_are_picked_by_hand(read):
    text = (CASES / "franka_states.csv").read_text()
    assert "sign turned" in read(text).description
    assert read(text, columns="5,6,7").wrench[:, 0].tolist() == [1, 2, 3]


def test_frankas_whole_state_gives_the_wrench_in_the_base_frame(read):
    arrays = {"F_x_Cee": 3, "K_F_ext_hat_K": 6, "O_F_ext_hat_K": 6, "F_x_Cload": 3}
    names = [f"field.{name}{i}" for name, size in arrays.items() for i in range(size)]
    values = ",".join(map(str, range(len(names))))
    text = f"%time,{','.join(names)},field.time\n5,{values},7\n6,{values},8\n"
    assert read(text).at(0) == (-9, -10, -11, -12, -13, -14)
    assert read(text, topic="K_F_ext_hat_K").at(0) == (-3, -4, -5, -6, -7, -8)


def test_frankas_wrench_topic_gets_a_warning(read):
    topic = "/franka_state_controller/F_ext/wrench/force"
    text = f"__time,{topic}/x,{topic}/y\n0,1,2\n1,3,4\n"
    assert "--scale -1" in read(text).warnings[0]
    assert read(text, scale=-1).warnings == ()
