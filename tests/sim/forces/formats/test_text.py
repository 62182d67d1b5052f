"""Any text gives the right values or raises InputError, and nothing else."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sim.errors import InputError
from tests.sim.forces.support import CASES, DATA, assert_sound

pytestmark = pytest.mark.filterwarnings("error")


HEADS = [
    b"".join(path.read_bytes().splitlines(keepends=True)[: 14 if path.suffix == ".csv" else None])
    for path in sorted([*DATA.glob("*.csv"), *CASES.glob("*.csv"), *CASES.glob("*.lvm")])
]

DEBRIS = [
    *(bytes([code]) for code in b',;\t "\n\r#%.-e0\0\xff'),
    *(b"", b"nan", b"1e308", b"9" * 25, b"fx", b"[ms]", b"time"),
]

FORCES = st.lists(st.tuples(*[st.floats(-500, 500)] * 3), min_size=3, max_size=25)

OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "columns": st.sampled_from(["2", "2,3", "4,5,6", "fx,fy"]),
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
    assert_sound(log)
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
