"""The reader gives the right values or raises InputError, and nothing else."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sim.errors import InputError

pytestmark = pytest.mark.filterwarnings("error")

HEADS = [
    b"".join(path.read_bytes().splitlines(keepends=True)[:14])
    for path in sorted((Path(__file__).parent / "data").glob("*.csv"))
]
DEBRIS = [
    *(bytes([code]) for code in b',;\t "\n\r#%.-e0\0\xff'),
    *(b"", b"nan", b"1e308", b"9" * 25, b"fx", b"[ms]", b"time"),
]
FORCES = st.lists(st.tuples(*[st.floats(-500, 500)] * 3), min_size=3, max_size=25)
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "columns": st.sampled_from(["2,3", "4,5,6", "fx,fy"]),
        "time_unit": st.sampled_from(["s", "ns"]),
        "axes": st.just("z,-y"),
        "start": st.floats(0, 0.01),
        "end": st.floats(0.011, 1),
        "tare": st.floats(0, 0.02),
        "decimal": st.sampled_from(["point", "comma"]),
        "bad_rows": st.just("skip"),
        "backwards": st.sampled_from(["sort", "skip"]),
    },
)


def check_sound_or_refused(read, content, options):
    try:
        log = read(content, **options)
    except InputError:
        return
    assert log.wrench.shape == (len(log.times), 6)
    assert np.isfinite(log.wrench).all()
    assert log.times[0] >= 0
    assert (np.diff(log.times) > 0).all()
    assert "\n" not in log.description


@settings(max_examples=150)
@given(
    forces=FORCES,
    origin=st.sampled_from([0, 5_120_400, 1_700_000_000_250]),
    delimiter=st.sampled_from([",", ";", "\t", " "]),
    mark=st.sampled_from(".,"),
    quoted=st.booleans(),
    title=st.sampled_from(["", "Trial 3\n", "# fx, fy and fz\n\n"]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_any_dialect_gives_the_exact_values(
    read, forces, origin, delimiter, mark, quoted, title, newline, encoding
):
    rows = [["t", "Fx", "Fy", "Fz"]]
    for step, force in enumerate(forces):
        seconds, milliseconds = divmod(origin + 8 * step, 1000)
        rows.append([f"{seconds}.{milliseconds:03}", *map(repr, force)])
    cell = '"{}"' if quoted or mark == delimiter else "{}"
    lines = (delimiter.join(cell.format(text.replace(".", mark)) for text in row) for row in rows)
    log = read((title + "\n".join(lines) + "\n").replace("\n", newline).encode(encoding))
    assert log.times.tolist() == [8 * step / 1000 for step in range(len(forces))]
    assert log.wrench[:, :3].tolist() == [list(force) for force in forces]


@given(FORCES, st.data(), st.sampled_from(["", "nan", "-inf", "n/a", "1.2.3", "1 2", "1,2", "[1]"]))
def test_a_damaged_cell_is_named_or_skipped(read, refusal, forces, data, damage):
    rows = [[str(step / 100), *map(repr, force)] for step, force in enumerate(forces)]
    bad = data.draw(st.integers(0, len(rows) - 1))
    rows[bad][data.draw(st.integers(0, 2))] = damage
    text = "t,fx,fy,fz\n" + "".join(",".join(row) + "\n" for row in rows)
    assert f"line {bad + 2}:" in refusal(text)
    kept = [list(force) for force in forces[:bad] + forces[bad + 1 :]]
    assert read(text, bad_rows="skip").wrench[:, :3].tolist() == kept


@settings(max_examples=400)
@given(
    st.sampled_from(HEADS),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(DEBRIS)), max_size=4),
    OPTIONS,
)
def test_damaged_samples(read, content, edits, options):
    for place, length, debris in edits:
        at = int(place * len(content))
        content = content[:at] + debris + content[at + length :]
    check_sound_or_refused(read, content, options)


@settings(max_examples=200)
@given(
    st.sampled_from([b"", b"t,fx,fy\n0,1,2\n"]),
    st.binary() | st.lists(st.sampled_from([*DEBRIS, b"1,2,3\n"])).map(b"".join),
    OPTIONS,
)
def test_arbitrary_bytes(read, start, rest, options):
    check_sound_or_refused(read, start + rest, options)
