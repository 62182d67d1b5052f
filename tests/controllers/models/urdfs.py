"""Variations on the gantry, for the tests of reading URDFs."""

import re

from tests.support import DATA

GANTRY = (DATA / "gantry.urdf").read_text()
BOX = '<box size="0.1 0.1 0.08"/>'  # the carriage's collision geometry
TETRAHEDRON = "v 0 0 0\nv 0.1 0 0\nv 0 0.1 0\nv 0 0 0.1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"


def put(file, text):
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text, encoding="utf-8")
    return file


def write(folder, old="", new="", name="arm.urdf"):
    """The gantry, with the first match of the pattern `old` replaced."""
    assert re.search(old, GANTRY)
    return put(folder / name, re.sub(old, new, GANTRY, count=1))
