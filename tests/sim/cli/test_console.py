import io
import json

import pytest

from sim.cli.console import print_error, say, table, warn

NAME = "a\x1b]0;b\x07\r\x9b\u202e"
SHOWN = r"a\x1b]0;b\x07\r\x9b\u202e"


@pytest.mark.parametrize("show", [say, warn, print_error, lambda text: table(["name"], [[text]])])
def test_control_characters_are_spelt_out_and_other_text_is_kept(capsys, show):
    show(f"{NAME}\udcff Säule 腕\nSafe: forged")
    printed = "".join(capsys.readouterr())
    assert rf"{SHOWN}\udcff Säule 腕" in printed
    assert "\nSafe" not in printed


@pytest.mark.parametrize(
    "arguments",
    [
        [NAME],
        [f"--{NAME}"],
        ["run", NAME],
        ["run", "playground", NAME],
        ["run", "playground", f"--{NAME}"],
        ["run", "playground", "--set", f"{NAME}=1"],
        ["replay", NAME],
    ],
)
def test_no_error_passes_them_on(pushsafe, arguments):
    printed = pushsafe(*arguments, status=2)
    assert r"a\x1b]0;b" in printed
    assert printed.replace("\n", "").isprintable()


def test_nor_does_the_report_of_a_run(pushsafe, tmp_path):
    obstacle = f"[[obstacles]]\nname = {json.dumps(NAME)}\ncenter = [0.1, 0.1]"
    (tmp_path / "named.toml").write_text(f"duration = 0.01\n{obstacle}")
    printed = pushsafe("run", "named.toml", "--out", NAME)
    assert printed.count(SHOWN) >= 2
    assert printed.replace("\n", "").isprintable()


def test_what_the_outputs_code_page_lacks_is_spelt_out(monkeypatch):
    output = io.BytesIO()
    monkeypatch.setattr("sys.stdout", io.TextIOWrapper(output, "cp1252"))
    say("Säule 腕")
    assert output.getvalue() == b"S\xe4ule \\u8155\n"
