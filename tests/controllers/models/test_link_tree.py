import pytest

from controllers.models.description import guess_tool
from tests.controllers.models.urdfs import put

KINDS = {">": "revolute", "-": "fixed", "~": "revolute"}


@pytest.mark.parametrize(
    ("branches", "tool"),
    [
        ("", "wrist"),
        ("wrist - flange - tool0, wrist - ee_link, base - mount", "tool0"),
        ("wrist - flange - hand - hand_tcp, hand > left_finger", "hand_tcp"),
        ("wrist - flange, wrist - a - b", "flange"),
        ("wrist - ee_link, wrist - a - b", "ee_link"),
        ("wrist - camera_link - lens, wrist - plate", "plate"),
        ("wrist > gripper_link > moving_jaw, gripper_link - gripper_frame", "gripper_frame"),
        ("wrist > Fixed_Jaw > Moving_Jaw", "Fixed_Jaw"),
        ("wrist - hand > finger_1 > finger_1_tip - tcp", "hand"),
        ("wrist - hand - left_finger - pad", "hand"),
        ("wrist - bar - fingers_link - ee_link, fingers_link > left_finger", "ee_link"),
        ("wrist - hand > a > a2, hand > b > b2", "hand"),
        ("wrist - hand > a, hand ~ b > b2", "hand"),
        ("upper > pan, base - a - b - c - d - e", "wrist"),
        ("wrist > roll - end, fore > rod", "end"),
    ],
)
def test_the_tool_is_guessed(tmp_path, branches, tool):
    """`>` is a moving joint, `-` a fixed one, and `~` one that mimics the joint before it."""
    links, joints = {"base"}, []
    for branch in filter(None, f"base > upper > fore > wrist, {branches}".split(", ")):
        words = branch.split()
        for parent, kind, child in zip(words[::2], words[1::2], words[2::2]):
            links.add(child)
            mimic = f'<mimic joint="j{len(joints) - 1}"/>' if kind == "~" else ""
            joints.append(
                f'<joint name="j{len(joints)}" type="{KINDS[kind]}">'
                f'<parent link="{parent}"/><child link="{child}"/>{mimic}</joint>'
            )
    for order in (False, True):
        elements = [f'<link name="{link}"/>' for link in sorted(links, reverse=order)] + joints
        assert guess_tool(put(tmp_path / "a.urdf", f"<robot>{''.join(elements)}</robot>")) == tool
