import pytest

from sim import InputError, load_scene
from tests.sim.scene.support import write


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("duration =\u00a01", "a no-break space"),
        ("description = “mine”", "a left double quotation mark"),
        ("seed = −1", "a minus sign"),
        ("```toml", "Markdown fences"),
        (r'force.file = "C:\Users\push.csv"', "forward slashes"),
    ],
)
def test_a_syntax_error_names_its_cause_and_quotes_its_line(tmp_path, line, cause):
    with pytest.raises(InputError, match=f"line 2.*{cause}") as refusal:
        load_scene(write(tmp_path, f"extends = 'playground'\r\n{line}\r\n"))
    assert str(refusal.value).endswith(f"\n{line}")
