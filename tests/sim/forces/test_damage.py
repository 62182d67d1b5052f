import sys

import numpy as np
import pytest

from controllers import isolation
from sim.errors import InputError
from sim.forces import read_force_file
from tests.sim.forces.support import write_mat, write_workbook

linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")


def test_a_refusal_comes_back_with_the_name_of_the_file(tmp_path):
    with pytest.raises(InputError, match=r"push\.mat: it holds no vector or matrix"):
        read_force_file(write_mat(tmp_path, note="hello"))


@linux
def test_a_matlab_file_that_expands_hugely_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(isolation, "BASE_BYTES", 50 * 10**6)
    file = write_mat(tmp_path, fx=np.zeros(10**8, np.uint8))
    assert file.stat().st_size < 10**6
    with pytest.raises(InputError, match="expands to"):
        read_force_file(file)


@linux
def test_a_sheet_with_a_cell_in_its_far_corner_is_refused(tmp_path):
    import openpyxl

    book = openpyxl.load_workbook(file := write_workbook(tmp_path, Push=[["t", "fx"]]))
    book.active["XFD1048576"] = 1
    book.save(file)
    with pytest.raises(InputError, match=r"expands to|cannot be read as a workbook"):
        read_force_file(file)
